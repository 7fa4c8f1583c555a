"""Running the solvers, and turning what they find into proven candidates."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import dataclass

from vaxgui.errors import SolverError
from vaxgui.planning.campaign import Campaign, Choice
from vaxgui.planning.expected import add_certain_backlog, add_expected_costs
from vaxgui.planning.fast import FastBacklog, add_scarf_hinges
from vaxgui.planning.noise import noise_columns
from vaxgui.planning.plan import Cost, Method
from vaxgui.planning.polytopes import Inequality
from vaxgui.planning.program import Program
from vaxgui.planning.proof import Certificate, average_cost, prove
from vaxgui.planning.rounding import in_whole_people
from vaxgui.planning.sdp import Sdp
from vaxgui.planning.solvers import ScsRuns, run_clarabel
from vaxgui.task import Task

_SHORTEST_RUN, _LONGEST_RUN = 100, 400
# The search ends when its later half has gained less than this share of the uncertain cost.
_STALLED = 2e-3
# Early iterates can stand still far from the optimum; then the proof and the solver's objective differ.
_AGREEMENT = 2e-2
_PATIENCE = 4_000


@dataclass(frozen=True, eq=False)
class Candidate:
    """A plan in whole people, the iterate that it came from, and the backlog inequality in its proof."""

    whole: Choice
    unrounded: Choice
    cost: Cost
    inequality: Inequality | None = None


def solved_program(campaign: Campaign, method: Method, task: Task) -> tuple[Program, Inequality | None]:
    """The optimum of the linear program for `expected`, and otherwise of the fast bound."""
    program, backlog = Program(campaign), None
    if method == "expected":
        add_expected_costs(program)
    else:
        if campaign.demand.is_certain:
            add_certain_backlog(program)
        else:
            backlog = FastBacklog(program, noise_columns(campaign.demand))
        add_scarf_hinges(program, list(campaign.hinges))
    run_clarabel(program.problem(), task)
    return program, backlog.inequality() if backlog else None


def first_candidate(campaign: Campaign, method: Method, task: Task) -> Candidate:
    program, inequality = solved_program(campaign, method, task)
    if method != "expected":
        return _proven(campaign, program.choice(), Certificate(inequality), task)
    whole = in_whole_people(campaign, program.choice(), task)
    return Candidate(whole, program.choice(), average_cost(campaign, whole))


def _proven(campaign: Campaign, unrounded: Choice, certificate: Certificate, task: Task) -> Candidate:
    whole = in_whole_people(campaign, unrounded, task)
    return Candidate(whole, unrounded, *prove(campaign, whole, unrounded, certificate, task))


def sdp_candidates(campaign: Campaign, fast: Candidate, task: Task) -> Iterator[Candidate | None]:
    """A candidate after each run of SCS (None if it gave none), until the proven cost stalls."""
    sdp = Sdp(campaign, fast.whole, fast.inequality, task)
    if not sdp.block_sizes:
        return  # nothing is uncertain enough for the fast bound to be loose
    problem = sdp.program.problem()
    runs = ScsRuns(problem, task)
    uncertain = fast.cost.backlog + fast.cost.supply
    history: list[tuple[int, float]] = []
    iterations = _first_run(sdp.block_sizes)
    while not runs.finished:
        started, candidate = time.monotonic(), None
        if runs.run(iterations):
            with contextlib.suppress(SolverError):  # a rough iterate may not round; a later one will
                candidate = _proven(campaign, sdp.program.choice(), sdp.certificate(), task)
        yield candidate
        if candidate:
            history.append((runs.iterations, candidate.cost.total))
            agrees = abs(candidate.cost.total - sdp.program.objective(problem)) <= _AGREEMENT * uncertain
            if _later_gain(history) <= _STALLED * uncertain and (agrees or runs.iterations >= _PATIENCE):
                return
        # Runs grow, since SCS rescales itself only within a run, and the last one ends in time.
        in_time = 0.8 * task.seconds_left * iterations / max(time.monotonic() - started, 1e-3)
        wanted = min(max(_SHORTEST_RUN, runs.iterations // 2), _LONGEST_RUN, 4 * iterations)
        iterations = max(10, int(min(wanted, in_time)))


def _first_run(block_sizes: list[int]) -> int:
    """An iteration's time goes with the cubes of the blocks' sizes."""
    return max(10, min(_SHORTEST_RUN, int(2e9 / sum(size**3 for size in block_sizes))))


def _later_gain(history: list[tuple[int, float]]) -> float:
    """How much the later half of the iterations improved on the earlier."""
    earlier = [cost for iterations, cost in history if _SHORTEST_RUN <= iterations <= history[-1][0] / 2]
    return min(earlier, default=float("inf")) - min(cost for _, cost in history)
