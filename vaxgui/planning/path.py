"""What the program changes when its plan is a path, to be corrected as deliveries are seen."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats
from vaxgui.planning.constraints import workload_changes
from vaxgui.planning.costs import unserved_cost
from vaxgui.planning.decisions import Decisions
from vaxgui.planning.hinges import Hinges
from vaxgui.planning.moments import Supply, lots_of
from vaxgui.planning.schedules import open_periods
from vaxgui.scenario.model import Costs, Scenario

_USUAL = Costs()
_WELL_BE_LATE = 0.02
_MARGIN = 0.5  # standard deviations, which bring the path near what the guard will allow
# In weeks of waiting. A fall costs little, or a campaign with ample stock would be held back to avoid it.
_FALL, _RISE, _SLOT = 0.14, 0.7, 0.03
_AT_ALL = 0.95
# The scale at which half of the time gained counts. By day the worst queue is overrated more, so it is lower.
_HALF_SCALE = {"week": 0.287, "day": 0.2}


@dataclass(frozen=True, eq=False)
class PathCosts:
    """`invitation_gain` is by wave. Workload changes cost `swings` · doses + `owed_swings`, if positive."""

    invitation_gain: Floats
    slot: float
    swings: sparse.csr_array
    owed_swings: Floats

    def levelling(self, decisions: Decisions, doses: Floats) -> float:
        swings = np.maximum(self.swings @ doses + self.owed_swings, 0).sum()
        return float(swings + self.slot * (decisions.first @ doses).sum())


def path_costs(decisions: Decisions) -> PathCosts:
    """Where second doses begin only after the first ones have ended, levelling would just put them off."""
    scenario = decisions.scenario
    week = 7 / scenario.period_days
    overlap = any(
        vaccine.gaps and vaccine.gaps[0] < scenario.first_dose_periods for vaccine in scenario.vaccines
    )
    until = scenario.periods if overlap else scenario.first_dose_periods
    rows = max(0, np.count_nonzero(open_periods(scenario)[:until]) - 1)
    change, owed = (week * part[:rows] for part in workload_changes(decisions))
    swings = sparse.vstack([-_FALL * change, _RISE * change], format="csr")
    return PathCosts(_invitation_gain(scenario), _SLOT * week, swings, np.append(-_FALL * owed, _RISE * owed))


def _invitation_gain(scenario: Scenario) -> Floats:
    """For each person who responds: nearly the cost of going unserved, and a share of the time gained on the
    last wave. That is always less than never being served costs, so such people are left uninvited."""
    weight, periods = scenario.costs.invitation, scenario.first_dose_periods
    scale = weight.scale if weight.form == "linear" else _USUAL.invitation.scale
    curve = np.array(scenario.booking_curve.shares) / sum(scenario.booking_curve.shares)
    offsets = [scenario.period_of(wave.date) for wave in scenario.waves]
    left = (periods - np.clip(np.add.outer(offsets, np.arange(len(curve))), 0, periods - 1)) @ curve
    least = left.min(initial=periods)
    each = scale / (scale + _HALF_SCALE[scenario.period]) * (left - least) + _AT_ALL * (
        least + unserved_cost(scenario)
    )
    return np.asarray([wave.response for wave in scenario.waves] * each)


def path_hinges(scenario: Scenario, index: int, supply: Supply) -> Hinges:
    """Shortage counts at the end of each stretch between arrivals, times its length. Only deliveries that
    come too late to act on are uncertain, and those count from their late date."""
    vaccine, costs = scenario.vaccines[index], scenario.costs
    lots, periods = lots_of(scenario, vaccine), np.arange(scenario.periods)[:, None]
    unseen = lots.on_time >= np.minimum(periods, scenario.first_dose_periods - 1) - scenario.notice
    late_chance = np.where(unseen & (lots.late_chance >= _WELL_BE_LATE), 1, lots.late_chance)
    share = np.where(periods >= lots.late, 1, (periods >= lots.on_time) * (1 - late_chance))
    come = (1 - vaccine.wastage) * share
    arrived = come @ lots.doses
    ends = np.flatnonzero(np.diff(arrived, append=np.inf) > 0)
    last = scenario.first_dose_periods - 1
    # Once first doses are over, a dose short stands against one person not served, however long the stretch.
    after = np.minimum(np.diff(np.maximum(ends, last), prepend=last), unserved_cost(scenario))
    lengths = np.diff(np.minimum(ends, last), prepend=-1) + after
    shortage = (_USUAL.shortage or 0.0) if costs.shortage is None else costs.shortage
    # An expired dose that is not written off hides a shortage, so it must cost no less.
    expiring = np.flatnonzero(supply.expired > 0)
    expiry = max(costs.expiry, shortage) if costs.expiry else 0.0
    slope = np.concatenate([shortage * lengths, np.full(len(expiring), -expiry)])
    noise = np.vstack([(come * unseen)[ends], np.zeros((len(expiring), len(lots.doses)))])
    covariance = noise @ lots.covariance @ noise.T
    margin = _MARGIN * np.sqrt(np.maximum(np.diag(covariance), 0))
    hinges = Hinges(
        rows=index * scenario.periods + np.concatenate([ends, expiring]),
        slope=slope,
        offset=-slope * (np.concatenate([arrived[ends], supply.expired[expiring]]) - margin),
        covariance=covariance * np.outer(slope, slope),
    )
    return hinges.only(np.flatnonzero(slope))
