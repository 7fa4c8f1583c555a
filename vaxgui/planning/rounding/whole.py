"""From a solver's iterate to whole people, with every hard constraint holding exactly."""

from collections.abc import Mapping

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.errors import SolverError
from vaxgui.ledger.sharing import DUST
from vaxgui.planning.formulation.constraints import COMMITMENT, Constraint
from vaxgui.planning.formulation.hinges import scarf
from vaxgui.planning.formulation.problem import Choice, PlanningProblem
from vaxgui.planning.rounding.dealing import DUST_OF_POSSIBLE, Dealing
from vaxgui.planning.rounding.integer_repair import nearest_whole
from vaxgui.task import Task
from vaxgui.text.translation import tr

_DUST_OF_WAVES, _DUST_OF_WRITE_OFFS = 1e-4, 5e-4
_NEARLY_EVERYONE = 1e-3


def in_whole_people(problem: PlanningProblem, choice: Choice, task: Task, lean: float = 0.0) -> Choice:
    """Rounds running totals to the nearest whole number after adding `lean`. If that breaks a constraint it
    rounds down, and if that does too, HiGHS finds a nearby whole schedule."""
    try:
        return _whole(problem, choice, task, lean, _DUST_OF_WAVES)
    except SolverError:  # a wave that passed for dust may be one that a hard limit needs
        return _whole(problem, choice, task, lean, 0)


def _whole(problem: PlanningProblem, choice: Choice, task: Task, lean: float, dust: float) -> Choice:
    invitations = (
        choice.invitations
        if problem.invitations is not None
        else _invitations(problem, choice.invitations, dust).astype(float)
    )
    constraints = {name: constraint.given(invitations) for name, constraint in problem.constraints.items()}
    demand = problem.demand
    dealing = Dealing(problem.decisions, constraints, invitations, demand.is_certain)
    first, second, write_off = problem.decisions.counts(np.maximum(choice.doses, 0))
    for leaning in dict.fromkeys([lean, -0.49]):
        doses = _with_write_offs(problem, *dealing.deal(first, second, leaning), write_off, leaning)
        if _all_hold(constraints, doses):
            break
    else:
        doses = nearest_whole(doses, constraints, task)
        if not _all_hold(constraints, doses):
            raise SolverError(tr("The schedule in whole people broke a hard limit, and was discarded."))
    return Choice(invitations, doses.astype(float))


def _all_hold(constraints: Mapping[str, Constraint], doses: Ints) -> bool:
    return all(constraint.holds(doses) for constraint in constraints.values())


def _invitations(problem: PlanningProblem, wanted: Floats, dust: float) -> Ints:
    demand = problem.demand
    filled = demand.filled_in_order().astype(np.int64)
    least, most, to_invite = (
        np.minimum(demand.least[demand.date], filled),
        demand.most[demand.date],
        filled.sum(),
    )
    campaign, offsets = problem.campaign, demand.offsets[demand.own]
    # A small wave is solver noise, unless it is a fair part of the doses that can be given before the next.
    stock = np.maximum.accumulate(np.sum([stock.in_date for stock in problem.decisions.stocks], axis=0))
    possible = np.minimum(stock, np.cumsum(campaign.capacity))
    until = [offsets[offsets > offset].min(initial=campaign.first_periods) - 1 for offset in offsets]
    room = np.minimum(possible[until], most)
    real = (wanted >= dust * wanted.max(initial=0)) | ((wanted >= DUST_OF_POSSIBLE * room) & (room > 0))
    totals = np.rint(np.cumsum(np.clip(wanted * real, least, most))).astype(np.int64)
    people = np.clip(np.diff(totals, prepend=0), least, most)
    everyone = not problem.path or people.sum() >= (1 - _NEARLY_EVERYONE) * to_invite
    for wave in np.argsort(-people, kind="stable") if everyone else ():
        missing = to_invite - people.sum()
        people[wave] = np.clip(people[wave] + missing, least[wave], most[wave])
    return np.asarray(people)


def _with_write_offs(
    problem: PlanningProblem, first: Ints, second: Ints, wanted: Floats, lean: float
) -> Ints:
    """The write-offs nearest to those wanted that keep U between its hard limits."""
    decisions, commitment = problem.decisions, problem.constraints[COMMITMENT]
    used = commitment.value(decisions.vector(first, second))
    most = np.floor(commitment.upper - used + DUST).reshape(wanted.shape)
    most = np.minimum.accumulate(most[:, ::-1], axis=1)[:, ::-1]
    least = np.maximum(np.ceil(commitment.lower - used - DUST), 0).reshape(wanted.shape)

    def within(total: Floats) -> Floats:
        return np.maximum.accumulate(np.maximum(np.minimum(np.rint(total), most), least), axis=1)

    def cost(total: Floats, vaccine: int) -> float:
        hinges = problem.hinges[vaccine]
        return float(scarf(hinges.mean(used + problem.owed_commitment + total.ravel()), hinges.sd).sum())

    dust = _DUST_OF_WRITE_OFFS * np.maximum(problem.campaign.first_by_vaccine(first), wanted).max(
        axis=1, keepdims=True
    )
    total = within(np.cumsum(wanted * (wanted >= dust), axis=1) + lean)
    # Running totals miss what expires in a lot that overtakes another, and a small lot would pass for dust.
    use = decisions.drawn(first, second)
    expired = np.array(
        [stock.after(doses)[1] for stock, doses in zip(problem.decisions.stocks, use, strict=True)]
    )
    all_expired = within(np.maximum(total, expired * decisions.may_write_off))
    for vaccine in range(len(total)):
        if cost(all_expired, vaccine) <= cost(total, vaccine) + DUST:
            total[vaccine] = all_expired[vaccine]
    return decisions.vector(first, second, np.diff(total, axis=1, prepend=0).astype(np.int64))
