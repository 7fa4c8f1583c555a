"""Who may be invited when, and the means and covariances of their bookings in closed form."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints


def factor(covariance: Floats) -> Floats:
    """F with F Fᵀ = covariance, its largest columns first and none for a direction without variance."""
    if not covariance.any():
        return np.zeros((len(covariance), 0))
    values, vectors = np.linalg.eigh(covariance)
    kept = np.flatnonzero(values > 1e-14 * np.abs(values).max())[::-1]
    return np.asarray(vectors[:, kept] * np.sqrt(values[kept]))


@dataclass(frozen=True, eq=False)
class Demand:
    """A wave is one `group` invited on one date. First come those `sent` before the start that have bookings
    to come. The others are the plan's to choose, and are in order of date and priority if taken by `order`.
    Each has the `date` of one of the scenario's waves, which invites from `least` to `most` in all.

    A wave's response is one `draw` of an uncertain share. Its people book by the `curve`, unless it has a
    `pace`. Groups join the queues `queue_of`, in which some are `waiting` already."""

    periods: int
    waiting: Floats
    queue_of: Ints
    uninvited: Ints
    sent: Ints
    least: Ints
    most: Ints
    date: Ints
    order: Ints
    group: Ints
    offsets: Ints
    pace: Floats
    counted: Flags
    draw: Ints
    draw_mean: Floats
    draw_covariance: Floats
    curve: Floats
    curve_covariance: Floats
    concentration: float | None

    @property
    def own(self) -> slice:
        """The waves that the plan chooses."""
        return slice(len(self.sent), None)

    @cached_property
    def response(self) -> Floats:
        return self.draw_mean[self.draw] * self.counted

    @cached_property
    def response_covariance(self) -> Floats:
        return np.asarray(
            self.draw_covariance[np.ix_(self.draw, self.draw)] * np.outer(self.counted, self.counted)
        )

    @cached_property
    def queues(self) -> tuple["Demand", ...]:
        each = np.eye(len(self.waiting), dtype=bool)
        return tuple(self.of_queues(own) for own in each) if len(each) > 1 else (self,)

    def of_queues(self, chosen: Flags) -> "Demand":
        """The same waves, of which only those of these queues respond."""
        return replace(self, waiting=self.waiting * chosen, counted=chosen[self.queue_of[self.group]])

    def by_date(self, invitations: Floats) -> Floats:
        """Summed for each of the scenario's waves, along the last axis."""
        return np.asarray(invitations @ (self.date[:, None] == np.arange(len(self.least))))

    def by_priority(self, people: Floats | Ints) -> Floats:
        """So many on each date, as far as there are any, going down the list of groups."""
        invitations, people, left = (
            np.zeros(len(self.date)),
            people.astype(float),
            self.uninvited.astype(float),
        )
        for wave in self.order.tolist():
            date, group = self.date[wave], self.group[self.own][wave]
            invitations[wave] = min(people[date], left[group])
            people[date] -= invitations[wave]
            left[group] -= invitations[wave]
        return invitations

    def filled_in_order(self, latest: bool = False) -> Floats:
        """Everybody invited as early, or as late, as the waves' bounds allow."""
        dates, people = (
            list(dict.fromkeys(self.date[self.order].tolist()))[:: -1 if latest else 1],
            self.least.copy(),
        )
        spare = max(0, self.uninvited.sum() - self.least[dates].sum())
        for date in dates:
            before, people[date] = people[date], min(self.most[date], people[date] + spare)
            people[date] = (
                max(before, self.by_date(self.by_priority(people))[date]) if self.in_groups else people[date]
            )
            spare -= people[date] - before
        return self.by_priority(people)

    @property
    def in_groups(self) -> bool:
        return len(self.queue_of) > 1

    def spread(self, curves: Floats) -> Floats:
        """Lay curves (delay × column) out as period × wave × column, for the waves without a pace. Bookings
        after the last period count in it; those before the start have already happened."""
        laid_out = np.zeros((self.periods, len(self.offsets), curves.shape[1]))
        for wave in np.flatnonzero(self.pace == 0):
            wanted = self.offsets[wave] + np.arange(len(curves))
            ahead = wanted >= 0
            np.add.at(laid_out[:, wave], np.minimum(wanted[ahead], self.periods - 1), curves[ahead])
        return laid_out

    @cached_property
    def timing(self) -> Floats:
        """Period × wave: the mean share of those who respond that book then. At a pace p it is p(1 − p)ᵈ
        after d periods, and whoever has not come by the end never does."""
        delay = np.arange(self.periods)[:, None] - self.offsets
        paced = (delay >= 0) * self.pace * (1 - self.pace) ** delay.clip(0)
        return np.asarray(self.spread(self.curve[:, None])[:, :, 0] + paced)

    @cached_property
    def per_invitation(self) -> Floats:
        """Mean bookings in each period for one invitation in each wave."""
        return self.timing * self.response

    def mean(self, invitations: Floats | Ints) -> Floats:
        """m(n): mean bookings in each period. People already waiting count in the first."""
        bookings = self.per_invitation @ np.concatenate([self.sent, invitations])
        bookings[0] += self.waiting.sum()
        return np.asarray(bookings)

    @property
    def response_moment(self) -> Floats:
        """E[rrᵀ]. Cov(r⊗d) = Cov r ⊗ d̄d̄ᵀ + E[rrᵀ] ⊗ Cov d."""
        return self.response_covariance + np.outer(self.response, self.response)

    @property
    def is_certain(self) -> bool:
        # Timing cannot matter where every booking falls in the last period.
        timing = (
            self.curve_covariance.any()
            and self.response[self.pace == 0].any()
            and not self._only_totals_matter
        )
        return not self.response_covariance.any() and not timing

    @property
    def _only_totals_matter(self) -> bool:
        adds_up = abs(self.curve_covariance.sum()) <= 1e-12 * np.trace(self.curve_covariance)
        return bool(adds_up and np.all(self.offsets[self.response > 0] == self.periods - 1))

    def covariance(self, invitations: Floats | Ints) -> Floats:
        """B(n) B(n)ᵀ."""
        people = np.concatenate([self.sent, invitations]).astype(float)
        by_wave = self.timing * people
        covariance = by_wave @ self.response_covariance @ by_wave.T + self._timing_covariance(
            people * (self.pace == 0)
        )
        # Timing that cancels out leaves only the transform's rounding error, of either sign.
        noise = (
            1e-12
            * people.sum() ** 2
            * np.abs(self.curve_covariance).max()
            * self.response.max(initial=0) ** 2
        )
        return np.asarray(covariance * (np.diag(covariance).max() > noise))

    def _timing_covariance(self, people: Floats) -> Floats:
        """Each pair of waves adds a shifted copy of Cov d. That is a convolution, quick for any size."""
        if not people.any() or not self.curve_covariance.any():
            return np.zeros((self.periods, self.periods))
        past = max(0, -int(self.offsets.min()))
        shape = (past + self.periods + len(self.curve),) * 2
        pairs = np.zeros(shape)
        np.add.at(
            pairs,
            np.ix_(self.offsets + past, self.offsets + past),
            self.response_moment * np.outer(people, people),
        )
        timing = np.fft.irfft2(np.fft.rfft2(pairs) * np.fft.rfft2(self.curve_covariance, shape), shape)[
            past:, past:
        ]
        periods = np.arange(self.periods)  # the last one sums all from there on
        return np.asarray(np.add.reduceat(np.add.reduceat(timing, periods, axis=0), periods, axis=1))
