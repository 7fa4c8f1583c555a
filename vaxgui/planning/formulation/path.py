"""What the program changes when its plan is a path, to be corrected as deliveries are seen."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.formulation.constraints import workload_changes
from vaxgui.planning.formulation.costs import unserved_cost
from vaxgui.planning.formulation.decisions import Decisions
from vaxgui.planning.formulation.hinges import Hinges, hinges_of
from vaxgui.scenario.costs import Costs

_USUAL = Costs()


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
    campaign, week = decisions.campaign, decisions.campaign.week
    overlap = any(link.gaps and link.gaps[0] < campaign.first_periods for link in campaign.links)
    early = max(0, np.count_nonzero(campaign.working[: campaign.first_periods]) - 1)
    change, owed = workload_changes(campaign, decisions.workload, decisions.owed.sum(axis=0))
    rows = len(owed) if overlap else early
    own = 0 if campaign.risk else CONSTANTS.first_dose_rise_cost
    costs = -CONSTANTS.workload_fall_cost, CONSTANTS.workload_rise_cost - own
    weighed = [(cost, change[:rows], owed[:rows]) for cost in costs]
    if own:
        first = decisions.summed(decisions.first_by_link)
        change, none = workload_changes(campaign, first, np.zeros(campaign.periods))
        weighed.append((own, change[:early], none[:early]))
    return PathCosts(
        _invitation_gain(campaign),
        CONSTANTS.slot_cost * week,
        sparse.vstack([week * cost * change for cost, change, _ in weighed], format="csr"),
        np.concatenate([week * cost * owed for cost, _, owed in weighed]),
    )


def _invitation_gain(campaign: Campaign) -> Floats:
    """For each person who responds: nearly the cost of going unserved, and a share of the time gained on the
    last wave. That is always less than never being served costs, so such people are left uninvited."""
    weight, periods, demand = campaign.costs.invitation, campaign.first_periods, campaign.demand
    scale = weight.scale if weight.form == "linear" else _USUAL.invitation.scale
    timing = demand.timing[:, demand.own]
    left = (periods - np.arange(periods)) @ timing / timing.sum(axis=0)
    least = left.min(initial=periods)
    sooner = scale / (scale + CONSTANTS.half_gain_scale.of(campaign.period_days)) * (left - least)
    return np.asarray(
        demand.per_invitation[:, demand.own].sum(axis=0)
        * (sooner + CONSTANTS.invitation_gain * (least + unserved_cost(campaign)))
    )


def path_hinges(campaign: Campaign, index: int) -> Hinges:
    """Shortage counts at the end of each stretch between arrivals, times its length. Only deliveries that
    come too late to act on are uncertain."""
    vaccine, supply, costs = campaign.vaccines[index], campaign.supplies[index], campaign.costs
    lots, periods = vaccine.lots, np.arange(campaign.periods)[:, None]
    unseen = lots.on_time >= np.minimum(periods, campaign.first_periods - 1) - campaign.notice
    # For a risk, one late lot spoils the future. With a limit on change, a cut also lowers its neighbours.
    wary = bool(campaign.risk) or campaign.max_workload_change is not None
    late_chance = np.where(
        wary & unseen & (lots.late_chance >= CONSTANTS.path_late_chance), 1, lots.late_chance
    )
    come = vaccine.usable * np.where(periods >= lots.late, 1, (periods >= lots.on_time) * (1 - late_chance))
    arrived = come @ lots.doses
    ends = np.flatnonzero(np.diff(arrived, append=np.inf) > 0)
    last = campaign.first_periods - 1
    # Once first doses are over, a dose short stands against one person not served, however long the stretch.
    after = np.minimum(np.diff(np.maximum(ends, last), prepend=last), unserved_cost(campaign))
    lengths = np.diff(np.minimum(ends, last), prepend=-1) + after
    shortage = (_USUAL.shortage or 0.0) if costs.shortage is None else costs.shortage
    # An expired dose that is not written off hides a shortage, so it must cost no less.
    expiring = np.flatnonzero(supply.expired > 0)
    expiry = max(costs.expiry, shortage) if costs.expiry else 0.0
    slope = np.concatenate([shortage * lengths, np.full(len(expiring), -expiry)])
    noise = lots.of_promises(np.vstack([(come * unseen)[ends], np.zeros((len(expiring), len(lots.doses)))]))
    covariance = noise @ lots.promises.covariance @ noise.T
    margin = CONSTANTS.path_margin * np.sqrt(np.maximum(np.diag(covariance), 0))
    hinges = Hinges(
        rows=index * campaign.periods + np.concatenate([ends, expiring]),
        slope=slope,
        offset=-slope * (np.concatenate([arrived[ends], supply.expired[expiring]]) - margin),
        covariance=covariance * np.outer(slope, slope),
    )
    return hinges.only(np.flatnonzero(slope))


def supply_hinges(campaign: Campaign, index: int) -> Hinges:
    """Of a path, or of a fixed plan."""
    return (
        path_hinges(campaign, index)
        if campaign.adapts
        else hinges_of(campaign.supplies[index], campaign.costs, index)
    )
