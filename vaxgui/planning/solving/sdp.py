"""The doubly non-negative approximation of both worst cases, jointly with the plan."""

from dataclasses import replace

import cvxpy as cp
import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.demand import factor
from vaxgui.planning.formulation.constraints import PEOPLE
from vaxgui.planning.formulation.hinges import Hinges, scarf
from vaxgui.planning.formulation.problem import Choice, PlanningProblem
from vaxgui.planning.solving.expected import add_certain_backlog, add_preferences
from vaxgui.planning.solving.fast import FastBacklog, add_scarf_hinges
from vaxgui.planning.solving.noise import columns_along, leading_directions, noise_columns
from vaxgui.planning.solving.polytopes import BacklogPolytope, Inequality, box_products, pairs_of
from vaxgui.planning.solving.program import Program
from vaxgui.planning.solving.proof import ByQueue, Certificate, Window
from vaxgui.planning.solving.semidefinite import Block, Guess
from vaxgui.task import Task

# Bands and windows are chosen by size. Any choice gives a valid bound; these lose about 0.1% of the cost.
_BACKLOG_PAIRS = 3_000  # periods × reach
_LEAST_REACH = 6
_WINDOW = 64
_BOX_REACH = 32
_MOST_WINDOWS = 24
_COLUMNS_THAT_FOLLOW_INVITATIONS = 8
_FAR_BELOW = 0.75  # of the limit on slots for each person


class Sdp:
    """Built around the fast plan `start` and the backlog inequalities that proved it."""

    def __init__(self, problem: PlanningProblem, start: Choice, fast: ByQueue, task: Task) -> None:
        self.program = program = Program(_relaxed(problem, start))
        self._fast = fast
        self._backlogs = [
            _backlog_block(program, queue, start, own) if own else None for queue, own in enumerate(fast)
        ]
        for queue, demand in enumerate(problem.queues):
            if not fast[queue] and demand.is_certain:
                add_certain_backlog(program, queue)
            elif not fast[queue]:  # the fast plan's own waves happen to be certain, but others are not
                FastBacklog(program, queue, noise_columns(demand))
        add_preferences(program)
        commitments = problem.commitments(start)
        self._windows: list[tuple[int, Ints, Block]] = []
        alone = [np.arange(len(hinges)) for hinges in problem.hinges]
        for vaccine, chosen in _windows(problem, commitments):
            task.raise_if_stopped()
            block = _supply_block(program, problem.hinges[vaccine].only(chosen), commitments)
            self._windows.append((vaccine, chosen, block))
            alone[vaccine] = np.setdiff1d(alone[vaccine], chosen)
        add_scarf_hinges(
            program, [hinges.only(rest) for hinges, rest in zip(problem.hinges, alone, strict=True)]
        )

    @property
    def block_sizes(self) -> list[int]:
        return [block.size for block in [*self._backlogs, *(block for _, _, block in self._windows)] if block]

    def certificate(self) -> Certificate:
        windows = tuple(
            Window(vaccine, chosen, block.inequality()) for vaccine, chosen, block in self._windows
        )
        return Certificate(
            tuple(block.inequality() if block else None for block in self._backlogs), self._fast, windows
        )


def _relaxed(problem: PlanningProblem, start: Choice) -> PlanningProblem:
    """The limit on slots for each person slows SCS even where it is far off. Rounding still keeps it."""
    people = problem.constraints[PEOPLE].given(start.invitations.astype(np.int64))
    if np.any(people.value(start.doses) > _FAR_BELOW * people.upper):
        return problem
    return replace(
        problem, constraints={name: c for name, c in problem.constraints.items() if name != PEOPLE}
    )


def _backlog_block(program: Program, queue: int, start: Choice, fast: Inequality) -> Block:
    problem, unit = program.problem, program.unit
    polytope = BacklogPolytope(problem.waiting_weights)
    covariance = problem.queues[queue].covariance(start.invitations)
    directions = leading_directions(factor(covariance), fast.H)
    at_start = covariance @ directions / unit
    following = directions[:, :_COLUMNS_THAT_FOLLOW_INVITATIONS]
    noise = program.demand_columns(columns_along(problem.queues[queue], start.invitations, following))
    if directions.shape[1] > following.shape[1]:
        noise = cp.hstack([noise, at_start[:, following.shape[1] :]])
    centre = np.clip(np.linalg.solve(fast.H, problem.excess(start)[queue] + fast.g) / 2, 0, polytope.top)
    reach = max(_LEAST_REACH, _BACKLOG_PAIRS // polytope.periods)
    products = pairs_of(polytope.forms, *polytope.pairs_within(reach))
    return Block(
        program,
        products,
        program.excess(queue),
        noise,
        Guess(fast.H / unit, at_start, centre, polytope.top / 2),
    )


def _windows(problem: PlanningProblem, commitments: Floats) -> list[tuple[int, Ints]]:
    """The runs of hinges with most to gain. Hinges on the same deliveries move together, so they are
    ordered by the supply that they count, which puts a lot's arrival beside its expiry."""
    found = []
    for vaccine, hinges in enumerate(problem.hinges):
        random = np.flatnonzero(hinges.sd > 0)
        if len(random) < 2:
            continue  # Scarf's bound is exact for one hinge
        mean = hinges.mean(commitments)
        cost_of_variance = scarf(mean, hinges.sd) - np.maximum(mean, 0)
        in_order = random[np.argsort(np.abs(hinges.offset / hinges.slope)[random], kind="stable")]
        for chosen in np.array_split(in_order, -(-len(random) // _WINDOW)):
            found.append((cost_of_variance[chosen].sum(), vaccine, chosen))
    found.sort(key=lambda window: -window[0])
    return [(vaccine, chosen) for _, vaccine, chosen in found[:_MOST_WINDOWS]]


def _supply_block(program: Program, hinges: Hinges, commitments: Floats) -> Block:
    """Σ (e)⁺ = Σ e/2 + max over the box of aᵀe/2."""
    at_start = hinges.mean(commitments) / program.unit
    covariance = hinges.covariance / program.unit**2
    root = np.hypot(at_start, hinges.sd / program.unit)
    noise = factor(covariance / np.sqrt(np.outer(root, root))) * np.sqrt(root)[:, None] / 2
    mean = program.hinge_means(hinges.rows, hinges.slope / 2, hinges.offset / 2)
    program.costs.append(cp.sum(mean))
    guess = Guess(np.diag(root / 4), noise, at_start / root, np.ones(len(hinges)))
    return Block(program, box_products(len(hinges), _BOX_REACH), mean, noise, guess)
