"""The two usual ways to solve the model, timed as ours are: from a scenario to a plan."""

import time
import warnings

import cvxpy as cp
import numpy as np
from scipy import sparse

from tests.planning.textbook import TextbookModel
from vaxgui.campaign.compiling import compiled
from vaxgui.engine.futures import Sampler, Stream
from vaxgui.planning.formulation.problem import Choice, problem_of
from vaxgui.planning.plan import Cost, Plan
from vaxgui.planning.rounding.whole import in_whole_people
from vaxgui.planning.solving.fast import FastBacklog, add_scarf_hinges
from vaxgui.planning.solving.noise import noise_columns
from vaxgui.planning.solving.polytopes import Inequality
from vaxgui.planning.solving.program import Program
from vaxgui.planning.solving.proof import Certificate, Window, prove
from vaxgui.planning.solving.solvers import run_clarabel
from vaxgui.task import Task

FUTURES = 300


def textbook_sdp(scenario, cap):
    """Unscaled, on the 0/1 box, with cvxpy and SCS at their defaults. We prove its own multipliers."""
    started = time.perf_counter()
    model = TextbookModel(scenario)
    with warnings.catch_warnings(action="ignore"):  # at the cap, cvxpy warns that the answer is inaccurate
        model.minimise(model.sdp_cost(), solver=cp.SCS, time_limit_secs=cap)
    seconds = time.perf_counter() - started
    if model.invitations.value is None:
        return {"seconds": seconds}
    problem = _problem(scenario)
    *supply, backlog = (_inequality(*block) for block in model.products)
    windows = tuple(_window(problem, vaccine, inequality) for vaccine, inequality in enumerate(supply))
    choice = _choice(problem, model)
    cost, _ = prove(
        problem,
        in_whole_people(problem, choice, Task()),
        choice,
        Certificate((backlog,), (), windows),
        Task(),
    )
    return {"seconds": seconds} | ({"cost": cost.total} if np.isfinite(cost.total) else {})


def _problem(scenario):
    campaign = compiled(scenario)
    return problem_of(campaign, campaign.owed[0])


def _inequality(polytope, products):
    square = polytope.T @ np.maximum(products.value, 0) @ polytope
    return Inequality(square[0, 0], 2 * square[0, 1:], -square[1:, 1:])


def _window(problem, vaccine, inequality):
    """The inequality on the 0/1 box, on our ±1 box, with the hinges that we do not bound together at 0."""
    hinges, periods = problem.hinges[vaccine], problem.campaign.periods
    random = np.flatnonzero(hinges.sd > 0)
    kept = hinges.rows[random] % periods + periods * (hinges.slope[random] < 0)
    g, curvature = inequality.g[kept], inequality.H[np.ix_(kept, kept)]
    shifted = Inequality(
        inequality.h + g.sum() / 2 - curvature.sum() / 4, (g - curvature.sum(axis=1)) / 2, curvature / 4
    )
    return Window(vaccine, random, shifted)


def sample_average(scenario, cap):
    """The linear program over sampled futures, on HiGHS. Its plan gets the best fast bound that it allows."""
    started = time.perf_counter()
    model = TextbookModel(scenario, unit=scenario.capacity[0].doses)
    futures = list(Sampler(compiled(scenario)).batches(FUTURES, seed=0, stream=Stream.TUNING))
    first = _as_variable(model, model.first)
    per_invitation = np.concatenate([_bookings_per_invitation(batch) for batch in futures], axis=1)
    bookings = sparse.csr_array(per_invitation.reshape(-1, len(scenario.waves))) @ model.invitations
    cost = model.average_backlog(cp.reshape(bookings, (first.size, FUTURES), order="C") - first[:, None])
    for vaccine, committed in enumerate(model.commitments):
        committed = _as_variable(model, committed)[:, None]
        arrived, expired = (
            np.concatenate([_supply(scenario, batch.deliveries[vaccine]) for batch in futures], axis=2)
            / model.unit
        )
        cost += scenario.costs.shortage * cp.sum(cp.pos(committed - arrived)) / FUTURES
        if (expiring := np.flatnonzero(expired.any(axis=1))).size:
            cost += scenario.costs.expiry * cp.sum(cp.pos(expired[expiring] - committed[expiring])) / FUTURES
    with warnings.catch_warnings(action="ignore"):
        model.minimise(cost, solver=cp.HIGHS, time_limit=cap)
    seconds = time.perf_counter() - started
    if model.status != cp.OPTIMAL:
        return {"seconds": seconds}
    problem = _problem(scenario)
    whole = in_whole_people(problem, _choice(problem, model), Task())
    return {"seconds": seconds, "cost": _fast_bound(problem, whole), "plan": _plan(scenario, problem, whole)}


def _as_variable(model, expression):
    """So that a long sum stands in the program once, and not once for each future."""
    variable = cp.Variable(expression.shape)
    model.constraints.append(variable == expression)
    return variable


def _bookings_per_invitation(futures):
    """Period × future × wave."""
    return futures.demand.spread(futures.curve).transpose(0, 2, 1) * futures.response.T


def _supply(scenario, deliveries):
    periods = np.arange(scenario.periods)[:, None, None]
    gone = np.maximum(deliveries.arrival, deliveries.lots.last_usable[:, None])
    return np.array(
        [(deliveries.doses * (when <= periods)).sum(axis=1) for when in (deliveries.arrival, gone)]
    )


def _choice(problem, model):
    decisions = problem.decisions
    counts = np.array([[part.value for part in doses] for doses in model.doses]).swapaxes(0, 1)
    possible = np.array([decisions.may_start, decisions.may_finish, decisions.may_write_off])
    return Choice(model.invitations.value * model.unit, counts[possible] * model.unit)


def _fast_bound(problem, whole):
    program = Program(problem)
    backlog = FastBacklog(program, 0, noise_columns(problem.demand))
    add_scarf_hinges(program, list(problem.hinges))
    program.constraints.append(program.excess(0) == problem.excess(whole)[0] / program.unit)
    run_clarabel(program.conic, Task())
    return prove(problem, whole, whole, Certificate((backlog.inequality(),)), Task())[0].total


def _plan(scenario, problem, whole):
    return Plan(scenario, "expected", "solved", Cost(np.nan, np.nan, np.nan), problem.schedule(whole))
