"""Who may be invited when, and the means and covariances of their bookings in closed form."""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.scenario.model import Scenario


def factor(covariance: Floats) -> Floats:
    """F with F Fᵀ = covariance, its largest columns first and none for a direction without variance."""
    if not covariance.any():
        return np.zeros((len(covariance), 0))
    values, vectors = np.linalg.eigh(covariance)
    kept = np.flatnonzero(values > 1e-14 * np.abs(values).max())[::-1]
    return np.asarray(vectors[:, kept] * np.sqrt(values[kept]))


@dataclass(frozen=True, eq=False)
class Demand:
    """The waves are those sent before the start that have bookings to come, then the scenario's own. The
    former invited `sent` people each, and are the columns `earlier` of a place's. The latter invite from
    `least` to `most`, and are in date order if taken by `order`. Each wave's people join its `queue`."""

    periods: int
    waiting: int
    sent: Ints
    earlier: Ints
    least: Ints
    most: Ints
    order: Ints
    queue: Ints
    offsets: Ints
    response: Floats
    response_covariance: Floats
    curve: Floats
    curve_covariance: Floats
    concentration: float | None

    def filled_in_order(self, people: int, order: Ints) -> Ints:
        """So many invitations, with each wave in turn as full as the waves' bounds allow."""
        invitations = self.least.copy()
        filled = np.minimum(np.cumsum((self.most - self.least)[order]), people - self.least.sum())
        invitations[order] += np.diff(filled, prepend=0)
        return invitations

    def spread(self, curves: Floats) -> Floats:
        """Lay curves (delay × column) out as period × wave × column. Bookings after the last period count in
        it; those before the start have already happened."""
        laid_out = np.zeros((self.periods, len(self.offsets), curves.shape[1]))
        for wave, offset in enumerate(self.offsets):
            wanted = offset + np.arange(len(curves))
            ahead = wanted >= 0
            np.add.at(laid_out[:, wave], np.minimum(wanted[ahead], self.periods - 1), curves[ahead])
        return laid_out

    def per_invitation(self) -> Floats:
        """Mean bookings in each period for one invitation in each wave."""
        return self.spread(self.curve[:, None])[:, :, 0] * self.response

    def mean(self, invitations: Floats | Ints) -> Floats:
        """m(n): mean bookings in each period. People already waiting count in the first."""
        bookings = self.per_invitation() @ np.concatenate([self.sent, invitations])
        bookings[0] += self.waiting
        return np.asarray(bookings)

    @property
    def response_moment(self) -> Floats:
        """E[rrᵀ]. Cov(r⊗d) = Cov r ⊗ d̄d̄ᵀ + E[rrᵀ] ⊗ Cov d."""
        return self.response_covariance + np.outer(self.response, self.response)

    @property
    def is_certain(self) -> bool:
        # Timing cannot matter where every booking falls in the last period.
        timing = self.curve_covariance.any() and self.response.any() and not self._only_totals_matter
        return not self.response_covariance.any() and not timing

    @property
    def _only_totals_matter(self) -> bool:
        adds_up = abs(self.curve_covariance.sum()) <= 1e-12 * np.trace(self.curve_covariance)
        return bool(adds_up and np.all(self.offsets[self.response > 0] == self.periods - 1))

    def covariance(self, invitations: Floats | Ints) -> Floats:
        """B(n) B(n)ᵀ."""
        people = np.concatenate([self.sent, invitations]).astype(float)
        by_wave = self.spread(self.curve[:, None])[:, :, 0] * people
        covariance = by_wave @ self.response_covariance @ by_wave.T + self._timing_covariance(people)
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
        if not len(people) or not self.curve_covariance.any():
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


def demand_of(scenario: Scenario) -> Demand:
    shares = np.array(scenario.booking_curve.shares)
    curve = shares / shares.sum()
    before, own, everyone = scenario.opening.invitations, scenario.waves, scenario.to_invite
    earlier = [row for row, wave in enumerate(before) if scenario.period_of(wave.date) + len(curve) > 0]
    sent, booking = [before[row] for row in earlier], scenario.booking_curve
    waves = [(wave.date, wave.response, wave.response_sd) for wave in sent]
    waves += [(wave.date, wave.response, wave.response_sd) for wave in own]
    deviation = np.array([sd for _, _, sd in waves], dtype=float)
    return Demand(
        periods=scenario.first_dose_periods,
        waiting=scenario.opening.waiting,
        sent=np.array([wave.people for wave in sent], dtype=np.int64),
        earlier=np.array(earlier, dtype=np.int64),
        least=np.array([wave.least for wave in own], dtype=np.int64),
        most=np.array([everyone if w.most is None else min(w.most, everyone) for w in own], dtype=np.int64),
        order=np.argsort([wave.date.toordinal() for wave in own], kind="stable"),
        queue=np.zeros(len(waves), dtype=np.int64),
        offsets=np.array([scenario.period_of(date) for date, _, _ in waves], dtype=np.int64),
        response=np.array([response for _, response, _ in waves], dtype=float),
        response_covariance=_response_correlation(scenario, len(sent)) * np.outer(deviation, deviation),
        curve=curve,
        curve_covariance=_curve_covariance(scenario, curve),
        concentration=booking.concentration if booking.covariance is None else None,
    )


def _response_correlation(scenario: Scenario, sent: int) -> Floats:
    """Waves already sent share a positive ρ. A matrix or a negative ρ was checked for the scenario's own
    waves alone, so there they are independent."""
    given = scenario.response_correlation
    correlation = np.zeros((sent + len(scenario.waves),) * 2)
    if isinstance(given, tuple) or given < 0:
        correlation[sent:, sent:] = given if scenario.waves else 0
    else:
        correlation[:] = given
    np.fill_diagonal(correlation, 1)
    return correlation


def _curve_covariance(scenario: Scenario, curve: Floats) -> Floats:
    booking = scenario.booking_curve
    if booking.covariance is not None:
        return np.array(booking.covariance, dtype=float)
    if booking.concentration is None:
        return np.zeros((len(curve), len(curve)))
    return np.asarray((np.diag(curve) - np.outer(curve, curve)) / (booking.concentration + 1))
