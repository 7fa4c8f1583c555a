"""From batches of futures to outcomes, in bounded memory.

Means, errors, chances and milestones count every future. Percentiles come from the first ones, which are as
random as any.
"""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.engine.running import Run
from vaxgui.planning.shortfalls import Shortfall, harmed_beyond
from vaxgui.scenario.groups import groups_of
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.groups import first_doses_by_group
from vaxgui.simulation.outcomes import (
    CURVES,
    MEASURES,
    Chance,
    Estimate,
    Fan,
    GroupCoverage,
    Milestone,
    Outcomes,
)
from vaxgui.task import Task

MILESTONES = (0.25, 0.5, 0.7, 0.8, 0.9)
_COVERAGE: dict[Literal["first", "full"], str] = {"first": "with_first_dose", "full": "fully_vaccinated"}
_KEPT_TOTALS = 100_000
_KEPT_CURVE_CELLS = 4_000_000
_KEPT_CURVES = 2_000
_QUANTILES = 100


def chance(hits: int, runs: int) -> Chance:
    z = 1.96
    centre = (hits + z**2 / 2) / (runs + z**2)
    half = z * math.sqrt(hits * (runs - hits) / runs + z**2 / 4) / (runs + z**2)
    return Chance(hits / runs, centre - half if hits else 0.0, centre + half if hits < runs else 1.0)


class _Series:
    """Rows of values by future: their running mean and spread, and the first `keep` futures."""

    def __init__(self, rows: int, keep: int) -> None:
        self.count = 0
        self._sum, self._squares = np.zeros((2, rows))
        self._keep = keep
        self._kept: list[Floats] = []

    @property
    def room(self) -> int:
        return max(0, self._keep - self.count)

    @property
    def mean(self) -> Floats:
        return np.asarray(self._sum / max(self.count, 1))

    @property
    def error(self) -> Floats:
        return np.asarray(np.sqrt(self._squares / max(self.count - 1, 1) / self.count))

    def add(self, values: Floats) -> None:
        runs, mean = values.shape[1], values.mean(axis=1)
        if self.room:
            self._kept.append(values[:, : self.room].copy())
        between = (mean - self.mean) ** 2 * self.count * runs / (self.count + runs)
        self._squares += values.var(axis=1) * runs + between
        self._sum += values.sum(axis=1)
        self.count += runs

    def sample(self) -> Floats:
        return np.concatenate(self._kept, axis=1)

    def quantiles(self) -> Floats:
        return np.quantile(self.sample(), (np.arange(_QUANTILES) + 0.5) / _QUANTILES, 1, method="nearest").T

    def fan(self) -> Fan:
        ordered = np.sort(self.sample(), axis=1)
        places = np.ceil(np.array([5, 25, 50, 75, 95]) * ordered.shape[1] / 100).astype(int) - 1
        return Fan(self.mean, *ordered[:, places].T)


class Summary:
    """Without `curves` it skips fans and groups, which searches have no use for."""

    def __init__(
        self,
        scenario: Scenario,
        foreseen: Sequence[Shortfall] = (),
        *,
        curves: bool = True,
        slots: bool = False,
    ) -> None:
        self._scenario, self._foreseen = scenario, foreseen
        periods = scenario.periods
        self._totals = _Series(len(MEASURES), _KEPT_TOTALS)
        self._unforeseen = _Series(1, _KEPT_TOTALS)
        self._hits = np.zeros(4, dtype=np.int64)
        groups = groups_of(scenario)
        self._groups = list(zip(groups.names, groups.sizes.tolist(), strict=True)) if curves else []
        keep = min(_KEPT_CURVES, _KEPT_CURVE_CELLS // (periods * (len(CURVES) + len(self._groups))))
        self._curves = {name: _Series(periods, keep) for name in CURVES} if curves else {}
        self._covered = [_Series(periods, keep) for _ in self._groups]
        parts = (len(scenario.vaccines) + (len(scenario.vaccines) > 1)) * slots
        keep = min(_KEPT_CURVES, _KEPT_CURVE_CELLS // (periods * max(parts, 1)))
        self._slots, self._slots_in_all = [_Series(periods, keep) for _ in range(parts)], np.zeros(1)
        self._reached = {
            (doses, share): np.zeros(periods + 1, dtype=np.int64)
            for doses, curve in _COVERAGE.items()
            for share in MILESTONES
            if getattr(scenario.opening, curve) < share * scenario.population
        }

    def add(self, run: Run) -> None:
        self._totals.add(np.array([run.totals[name] for name in MEASURES]))
        unforeseen = harmed_beyond(run, self._foreseen)
        self._unforeseen.add(unforeseen[None])
        harms = (run.totals["cancelled"], run.totals["late_second_doses"], run.harmed, unforeseen)
        self._hits += np.count_nonzero(harms, axis=1)
        for name, series in self._curves.items():
            series.add(run.curves[name])
        if self._slots:
            engine, campaign = run.engine, run.engine.campaign
            first, second = (
                np.array([getattr(lane, name) for lane in engine.lanes]) for name in ("limits", "due")
            )
            boosters = np.zeros(first.shape[:-1])
            boosters[: len(engine.boosters)] = engine.boosters.sum(axis=3)
            self._slots_in_all = self._slots_in_all + np.array(
                [first.sum(axis=3), second.sum(axis=3), boosters]
            )
            first, second = (slots.sum(axis=2).transpose(2, 0, 1) for slots in (first, second))
            published = (campaign.first_by_vaccine(first) + campaign.second_by_vaccine(second)).transpose(
                1, 2, 0
            )
            published[: len(engine.boosters)] += engine.boosters.sum(axis=2)
            for series, values in zip(self._slots, [*published, np.sum(published, axis=0)], strict=False):
                series.add(values)
        for (doses, share), counts in self._reached.items():
            short = run.curves[_COVERAGE[doses]] < share * self._scenario.population - 1e-6
            counts += np.bincount(short.sum(axis=0), minlength=len(counts))
        if self._covered and self._covered[0].room:
            covered = first_doses_by_group(self._scenario, run.engine, self._covered[0].room)
            for series, people in zip(self._covered, covered, strict=True):
                series.add(people)

    @property
    def mean_slots(self) -> Floats:
        """As (first, second, booster) × class × link × period. Link v has the boosters of vaccine v."""
        return self._slots_in_all.transpose(0, 3, 1, 2) / self._totals.count

    def outcomes(self, seed: int, notes: tuple[str, ...], task: Task) -> Outcomes:
        runs, spread, errors = self._totals.count, self._totals.fan(), self._totals.error
        estimates = np.array([spread.mean, errors, spread.low, spread.median, spread.high]).T
        cancellation, late_second_dose, risk, further_risk = (chance(int(hits), runs) for hits in self._hits)
        fans = {}
        for name, series in self._curves.items():
            task.raise_if_stopped()
            fans[name] = series.fan()
        slots = tuple(series.fan() for series in self._slots)
        return Outcomes(
            runs=runs,
            seed=seed,
            totals={name: Estimate(*row) for name, row in zip(MEASURES, estimates.tolist(), strict=True)},
            cancellation=cancellation,
            late_second_dose=late_second_dose,
            risk=risk,
            samples=dict(zip(MEASURES, self._totals.sample(), strict=True))
            | {"unforeseen": self._unforeseen.sample()[0]},
            fans=fans,
            milestones=tuple(self._milestone(doses, share) for doses, share in self._reached),
            groups=tuple(
                GroupCoverage(name, size, series.fan())
                for (name, size), series in zip(self._groups, self._covered, strict=True)
            ),
            notes=notes,
            further_risk=further_risk,
            slots=slots[: len(self._scenario.vaccines)],
            all_slots=slots[-1] if slots else None,
            fully_vaccinated=self._curves["fully_vaccinated"].quantiles() if self._curves else None,
        )

    def _milestone(self, doses: Literal["first", "full"], share: float) -> Milestone:
        by_then = np.cumsum(self._reached[doses, share][:-1]) / self._totals.count
        early, median, late = (
            int(np.argmax(by_then >= level)) if by_then[-1] >= level else None for level in (0.05, 0.5, 0.95)
        )
        return Milestone(doses, share, float(by_then[-1]), early, median, late)
