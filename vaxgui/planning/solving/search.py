"""Running the solvers, and turning what they find into proven candidates."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.errors import SolverError
from vaxgui.planning.formulation.constraints import Constraint
from vaxgui.planning.formulation.problem import Choice, PlanningProblem
from vaxgui.planning.plan import Cost, Method
from vaxgui.planning.rounding.whole import in_whole_people
from vaxgui.planning.solving.expected import add_certain_backlog, add_expected_costs, add_preferences
from vaxgui.planning.solving.fast import FastBacklog, add_scarf_hinges
from vaxgui.planning.solving.noise import NoiseColumns, columns_near, noise_columns
from vaxgui.planning.solving.program import Program
from vaxgui.planning.solving.proof import ByQueue, Certificate, average_cost, prove
from vaxgui.planning.solving.sdp import Sdp
from vaxgui.planning.solving.solvers import ScsRuns, run_clarabel
from vaxgui.task import Stopped, Task

_WORTH_ANOTHER_TRY = 5e-4  # of the total cost
_NOISY_CELLS = 6_000  # periods × waves
_SHORTEST_RUN, _LONGEST_RUN = 100, 400
# The search ends when its later half has gained less than this share of the uncertain cost.
_STALLED = 2e-3
# Early iterates can stand still far from the optimum; then the proof and the solver's objective differ.
_AGREEMENT = 2e-2
_PATIENCE = 4_000
# Work that nobody waits for, in iterations × the cubes of the blocks' sizes. No search ends before it.
_MOMENT = 300_000_000
# A stopped run goes on unheard until it ends, so none may be long.
_MOMENTS_IN_A_RUN = 12
_FEWEST_ITERATIONS = 20


@dataclass(frozen=True, eq=False)
class Candidate:
    """A plan in whole people, its cost, and the backlog inequalities in its proof."""

    whole: Choice
    cost: Cost
    inequalities: ByQueue = ()
    certificate: Certificate | None = None


def solved_program(
    problem: PlanningProblem,
    method: Method,
    task: Task,
    noise: NoiseColumns | None = None,
    rescaled: bool = False,
) -> tuple[Program, ByQueue]:
    """The optimum of the linear program for `expected`, and otherwise of the fast bound."""
    program, backlogs = Program(problem), list[FastBacklog | None]()
    if method == "expected":
        add_expected_costs(program)
    else:
        # Where so many waves are still to be put in order, their noise would cost more time than it is worth.
        rough = (
            problem.demand.in_groups
            and problem.invitations is None
            and problem.demand.timing.size > _NOISY_CELLS
        )
        for queue, demand in enumerate(problem.queues):
            if certain := demand.is_certain or rough:
                add_certain_backlog(program, queue)
            backlogs.append(None if certain else FastBacklog(program, queue, noise or noise_columns(demand)))
        add_scarf_hinges(program, list(problem.hinges))
    add_preferences(program)
    run_clarabel(program.conic, task, rescaled)
    return program, tuple(backlog.inequality() if backlog else None for backlog in backlogs)


def first_candidate(problem: PlanningProblem, method: Method, task: Task) -> Candidate:
    def rounded(program: Program, inequalities: ByQueue) -> Candidate:
        certificate = None if method == "expected" else Certificate(inequalities)
        return _rounded(problem, program.choice(), certificate, task)

    program, inequalities = solved_program(problem, method, task)
    try:
        best = rounded(program, inequalities)
    except SolverError:  # with costs in the millions, the answer can be too rough to mend
        program, inequalities = solved_program(problem, method, task.silent(), rescaled=True)
        best = rounded(program, inequalities)
    # Where the proof and the objective differ, the few columns misjudged the demand: solve again with better.
    # Between queues they also differ by who gets the slots.
    if (
        len(problem.queues) == 1
        and abs(program.objective() - best.cost.total) > _WORTH_ANOTHER_TRY * best.cost.total
    ):
        (inequality,) = best.inequalities or (None,)
        if inequality and (noise := columns_near(problem.queues[0], best.whole.invitations, inequality.H)):
            with contextlib.suppress(SolverError):
                program, inequalities = solved_program(problem, method, task.silent(), noise)
                best = min(
                    best, _rounded(problem, program.choice(), Certificate(inequalities), task), key=_total
                )
    return best


def with_doses(
    problem: PlanningProblem, candidate: Candidate, first: Floats, second: Floats, firm: int, task: Task
) -> Candidate:
    decisions = problem.decisions
    doses = decisions.vector(first, second, decisions.counts(candidate.whole.doses)[2])
    choice = Choice(candidate.whole.invitations, doses.astype(float))
    rows = np.flatnonzero(np.arange(first.size) % decisions.periods < firm)
    most = Constraint(
        decisions.first_by_link[rows], np.full(len(rows), -np.inf), first.ravel()[rows].astype(float)
    )
    try:
        capped = replace(problem, constraints=problem.constraints | {"firm limits": most})
        return _rounded(capped, choice, candidate.certificate, task)
    except SolverError:
        return _rounded(problem, choice, candidate.certificate, task)


def _total(candidate: Candidate) -> float:
    return candidate.cost.total


def _rounded(
    problem: PlanningProblem, unrounded: Choice, certificate: Certificate | None, task: Task
) -> Candidate:
    """With its proven cost, or its cost at the means if there is no certificate."""

    def leaning(lean: float) -> Candidate:
        whole = in_whole_people(problem, unrounded, task, lean)
        if certificate is None:
            return Candidate(whole, average_cost(problem, whole))
        return Candidate(whole, *prove(problem, whole, unrounded, certificate, task), certificate)

    best = leaning(0)
    one_person = problem.waiting_weights.sum() + sum(np.abs(hinges.slope).sum() for hinges in problem.hinges)
    if one_person > _WORTH_ANOTHER_TRY * best.cost.total:
        for lean in (0.49, -0.49):
            with contextlib.suppress(SolverError):  # a rounding that fails must not lose the one in hand
                best = min(best, leaning(lean), key=_total)
    return best


def sdp_candidates(problem: PlanningProblem, fast: Candidate, task: Task) -> Iterator[Candidate | None]:
    """A candidate after each run of SCS (None if it gave none), until the proven cost stalls.

    Raises `Stopped` if the task is stopped, or has no time left for another run.
    """
    sdp = Sdp(problem, fast.whole, fast.inequalities, task)
    if not sdp.block_sizes:
        return  # nothing is uncertain enough for the fast bound to be loose
    runs = ScsRuns(sdp.program.conic, task)
    uncertain = fast.cost.backlog + fast.cost.supply
    history: list[tuple[int, float]] = []
    work = sum(size**3 for size in sdp.block_sizes)
    longest = max(_FEWEST_ITERATIONS, min(_LONGEST_RUN, _MOMENTS_IN_A_RUN * _MOMENT // work))
    iterations = min(_SHORTEST_RUN, longest)
    while not runs.finished:
        started, candidate = time.monotonic(), None
        if runs.run(iterations):
            with contextlib.suppress(SolverError):  # a rough iterate may not round; a later one will
                candidate = _rounded(problem, sdp.program.choice(), sdp.certificate(), task)
        yield candidate
        if candidate:
            history.append((runs.iterations, candidate.cost.total))
            enough = min(_PATIENCE, _MOMENT // work)
            agrees = abs(candidate.cost.total - sdp.program.objective()) <= _AGREEMENT * uncertain
            if _later_gain(history) <= _STALLED * uncertain and runs.iterations >= (
                enough if agrees else _PATIENCE
            ):
                return
        # Runs grow, since SCS rescales itself only within a run, and the last one ends in time.
        in_time = 0.8 * task.seconds_left * iterations / max(time.monotonic() - started, 1e-3)
        wanted = min(max(_SHORTEST_RUN, runs.iterations // 2), longest)
        iterations = int(max(1, min(wanted, in_time)))
        if iterations < min(wanted, _FEWEST_ITERATIONS):
            raise Stopped


def _later_gain(history: list[tuple[int, float]]) -> float:
    """How much the later half of the iterations improved on the earlier."""
    earlier = [cost for iterations, cost in history if _SHORTEST_RUN <= iterations <= history[-1][0] / 2]
    return min(earlier, default=float("inf")) - min(cost for _, cost in history)
