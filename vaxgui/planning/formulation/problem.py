"""A pooled campaign as the numbers that every method works on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.demand import Demand
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule, paired
from vaxgui.planning.formulation.commitment import second_dose_commitment
from vaxgui.planning.formulation.constraints import COMMITMENT, SHORTEST, Constraint, hard_constraints
from vaxgui.planning.formulation.costs import excess_of, invitation_weights, waiting_weights
from vaxgui.planning.formulation.decisions import Decisions
from vaxgui.planning.formulation.hinges import Hinges
from vaxgui.planning.formulation.path import PathCosts, path_costs, supply_hinges


@dataclass(frozen=True, eq=False)
class Choice:
    """Invitations by wave and the vector of `Decisions`, in people: whole or not. A solver also says how
    it shares the first doses `by_queue`; otherwise the queues take them in order of priority."""

    invitations: Floats
    doses: Floats
    by_queue: Floats | None = None


@dataclass(frozen=True, eq=False)
class PlanningProblem:
    """Its `invitations` are settled already if it has any."""

    campaign: Campaign
    hinges: tuple[Hinges, ...]
    decisions: Decisions
    constraints: dict[str, Constraint]
    invitations: Floats | None = None

    @property
    def demand(self) -> Demand:
        return self.campaign.demand

    @cached_property
    def queues(self) -> tuple[Demand, ...]:
        """Waves that are settled to invite nobody add no uncertainty."""
        if self.invitations is None:
            return self.demand.queues
        used = np.append(self.demand.sent, self.invitations) > 0
        return tuple(replace(queue, counted=queue.counted & used) for queue in self.demand.queues)

    @cached_property
    def waiting_weights(self) -> Floats:
        return waiting_weights(self.campaign)

    @cached_property
    def path(self) -> PathCosts | None:
        return path_costs(self.decisions) if self.campaign.adapts else None

    @cached_property
    def invitation_weights(self) -> Floats:
        return invitation_weights(self.campaign)

    @cached_property
    def owed_commitment(self) -> Floats:
        return second_dose_commitment(self.campaign, self.decisions.owed).ravel()

    def schedule(self, whole: Choice) -> Schedule:
        first, second, write_off = self.decisions.counts(whole.doses)
        owed, invitations = self.decisions.owed[None], whole.invitations[None]
        return replace(
            paired(self.campaign, first, second), owed=owed, invitations=invitations, write_off=write_off
        )

    def commitments(self, choice: Choice) -> Floats:
        """U for all vaccines, laid end to end."""
        return self.constraints[COMMITMENT].value(choice.doses) + self.owed_commitment

    def excess(self, choice: Choice) -> Floats:
        """c = m(n) − x: mean bookings beyond the first-dose limit, as queue × period."""
        if choice.by_queue is not None:
            return np.array([queue.mean(choice.invitations) for queue in self.queues]) - choice.by_queue
        return excess_of(self.campaign, self.decisions.counts(choice.doses)[0], choice.invitations)

    def certain_cost(self, choice: Choice) -> float:
        costs = self.campaign.costs
        doses = choice.doses.sum() + self.decisions.owed.sum()
        # The people past their shortest interval, summed over the periods, are the whole delay.
        delay = self.constraints[SHORTEST].value(choice.doses).sum() if SHORTEST in self.constraints else 0
        cost = costs.dose * doses + costs.late_second_dose * delay
        if self.path is None:
            return float(cost + self.invitation_weights @ choice.invitations)
        gain = self.path.invitation_gain
        forgone = gain.max(initial=0) * self.campaign.to_invite - gain @ choice.invitations
        return float(cost + forgone + self.path.levelling(self.decisions, choice.doses))


def problem_of(campaign: Campaign, owed: Floats, tied_up: Floats | float = 0.0) -> PlanningProblem:
    hinges = tuple(supply_hinges(campaign, index) for index in range(len(campaign.vaccines)))
    decisions = Decisions(campaign, owed, tied_up)
    return PlanningProblem(campaign, hinges, decisions, hard_constraints(decisions))
