"""Safety stock: how much of the deliveries still to come a plan counts on."""

import numpy as np
from scipy import special

from vaxgui.arrays import Floats, Ints, running
from vaxgui.campaign.lots import moments
from vaxgui.engine.futures import Deliveries, Sampler, Stream
from vaxgui.ledger.sharing import DUST
from vaxgui.planning.plan import Caution

_MOST_SAMPLES, _FEWEST_SAMPLES, _SAMPLE_CELLS = 8_000, 1_000, 1_000_000
# Quantiles are kept at these normal scores. Beyond the last, the margin grows in proportion.
_SCORES = np.linspace(0, 3, 25)


class Margins:
    """Low estimates of one vaccine's cumulative deliveries, allowing for lateness, before wastage.

    For a share let down the estimate is mean − k·σ, where k is `Caution.safety`. For a risk it is a low
    quantile, set by `Caution.correction`. With both, the lower one counts.
    """

    def __init__(self, sampler: Sampler, vaccine: int) -> None:
        self._lots = sampler.campaign.vaccines[vaccine].lots
        self._quantiles = _Quantiles(sampler, vaccine) if sampler.campaign.risk else None
        self._moments: dict[tuple[bytes, int | None], tuple[Ints, Floats, Floats]] = {}

    def arrived(self, lots: Ints, periods: Ints, caution: Caution, overdue: int | None = None) -> Floats:
        """The doses counted on from these lots by the end of each period. `overdue` is one more lot, which is
        known to come on its late date."""
        found = []
        if caution.safety is not None:
            dates, mean, sd = self._running_totals(lots, overdue)
            found.append((dates, mean - caution.safety * sd))
        if self._quantiles and caution.correction:
            found.append(self._quantiles.low(lots, overdue, caution.correction))
        counted = [
            np.maximum.accumulate(np.append(0, low))[np.searchsorted(dates, periods, side="right")]
            for dates, low in found
        ]
        return np.asarray(np.min(counted, axis=0))

    def _running_totals(self, chosen: Ints, overdue: int | None) -> tuple[Ints, Floats, Floats]:
        """The dates that may bring a lot, and the mean and standard deviation of the total by each."""
        if (key := (chosen.tobytes(), overdue)) not in self._moments:
            lots, among = self._lots, np.zeros(len(self._lots.doses), dtype=bool)
            among[chosen], on_time = True, lots.on_time.copy()
            if overdue is not None:
                among[overdue], on_time[overdue] = True, lots.late[overdue]
            dates = np.union1d(on_time[among], lots.late[among])
            come = [
                among & (when <= np.minimum(dates[:, None], lots.last_usable))
                for when in (on_time, lots.late)
            ]
            mean, covariance = moments(lots, *come)
            self._moments[key] = dates, mean, np.sqrt(np.diag(covariance).clip(0))
        return self._moments[key]

    def assumed(self, caution: Caution) -> Deliveries:
        """One future in which the running total of all deliveries is just what is counted on."""
        every = self._lots
        lots, coming = every.at_means(), np.flatnonzero(~every.in_hand | (every.sd > 0))
        dates, date = np.unique(lots.on_time, return_inverse=True)
        unsure = lots.doses * (~lots.in_hand | (lots.sd > 0)) * (lots.on_time <= lots.last_usable)
        counted = np.diff(self.arrived(coming, dates, caution), prepend=0)
        share = unsure / np.maximum(np.bincount(date, unsure)[date], 1e-300)
        doses = np.where(lots.in_hand & (lots.sd == 0), lots.doses, counted[date] * share)
        return Deliveries(lots, lots.in_hand, np.floor(doses + DUST)[:, None], lots.on_time[:, None])


class _Quantiles:
    """Low quantiles of simulated cumulative deliveries. A total falls short of its quantile with the chance

        min(1, correction × spread / population) × risk,

    where the spread is (median − quantile at −3σ) / 3. Sharing out the risk in proportion to the spreads
    takes the least safety stock.
    """

    def __init__(self, sampler: Sampler, vaccine: int) -> None:
        campaign = sampler.campaign
        cells = max(1, len(campaign.vaccines[vaccine].lots.doses) * len(campaign.vaccines))
        runs = int(np.clip(_SAMPLE_CELLS // cells, _FEWEST_SAMPLES, _MOST_SAMPLES))
        self._sample = sampler.deliveries(vaccine, runs, Stream.MARGINS)
        self._ranks = (special.ndtr(-_SCORES) * runs).astype(int)
        self._risk, self._population = campaign.risk or 0.0, campaign.population
        self._known: dict[tuple[bytes, int | None], tuple[Ints, Floats, Floats]] = {}

    def low(self, lots: Ints, overdue: int | None, correction: float) -> tuple[Ints, Floats]:
        if (key := (lots.tobytes(), overdue)) not in self._known:
            self._known[key] = self._sorted(lots, overdue)
        dates, quantiles, spread = self._known[key]
        chance = np.clip(self._risk * correction * spread / self._population, 1e-300, self._risk)
        return dates, _at(quantiles, chance)

    def _sorted(self, chosen: Ints, overdue: int | None) -> tuple[Ints, Floats, Floats]:
        sample, lots = self._sample, self._sample.lots
        parts = [
            (lot, period, sample.arrival[lot] == period)
            for lot in chosen.tolist()
            for period in {int(lots.on_time[lot]), int(lots.late[lot])}
        ]
        parts += [] if overdue is None else [(overdue, int(lots.late[overdue]), np.True_)]
        dates = np.unique([period for _, period, _ in parts]).astype(np.int64)
        totals = np.zeros((len(dates), sample.doses.shape[1]))
        for lot, period, comes in parts:
            if period <= lots.last_usable[lot]:
                totals[np.searchsorted(dates, period)] += sample.doses[lot] * comes
        totals = running(totals)
        totals.sort(axis=1)
        quantiles = totals[:, self._ranks]
        return dates, quantiles, (quantiles[:, 0] - quantiles[:, -1]) / _SCORES[-1]


def _at(quantiles: Floats, chance: Floats) -> Floats:
    """Each row's quantile for its chance, interpolated between the normal scores."""
    place, last = np.maximum(-special.ndtri(chance), 0) / _SCORES[1], len(_SCORES) - 1
    rows, below = np.arange(len(place)), np.minimum(place.astype(int), last - 1)
    within = quantiles[rows, below] + (place - below) * (quantiles[rows, below + 1] - quantiles[rows, below])
    beyond = quantiles[:, 0] - (quantiles[:, 0] - quantiles[:, -1]) * place / last
    return np.asarray(np.maximum(np.where(place <= last, within, beyond), 0))
