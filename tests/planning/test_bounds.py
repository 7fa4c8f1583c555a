"""The proven bounds against vertex enumeration, published values and closed forms."""

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.planning import textbook
from tests.planning.cases import costs_at, random_data, random_scenario
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.demand import factor
from vaxgui.planning.formulation.commitment import commitment
from vaxgui.planning.formulation.costs import backlog, waiting_weights
from vaxgui.planning.formulation.hinges import hinges_of, scarf
from vaxgui.planning.planner import plan_for
from vaxgui.planning.solving.polytopes import BacklogPolytope, box_products, pairs_of
from vaxgui.planning.solving.proof import backlog_bound, bound, hinges_bound
from vaxgui.planning.solving.tightness import best_backlog_vertices, tightness
from vaxgui.scenario.validation.checks import validate
from vaxgui.task import Task

MEAN = np.array([0.2, -0.3, 0.1, -0.4, -0.1])
COVARIANCE = 0.25 * 0.5 ** np.abs(np.subtract.outer(range(5), range(5)))


def best_inequality(products, mean, noise):
    """The products' best multipliers, by an interior-point method on the plain semidefinite program."""
    each = [products.inequality(row) for row in np.eye(len(products))]
    multipliers = cp.Variable(len(each), nonneg=True)
    g = np.array([one.g for one in each]).T @ multipliers
    curvature = cp.reshape(
        np.array([one.H.ravel() for one in each]).T @ multipliers, each[0].H.shape, order="C"
    )
    side = cp.hstack([(mean + g)[:, None], noise]) / 2
    corner = cp.Variable((side.shape[1],) * 2, symmetric=True)
    cost = np.array([one.h for one in each]) @ multipliers + cp.trace(corner)
    cp.Problem(cp.Minimize(cost), [cp.bmat([[curvature, side], [side.T, corner]]) >> 0]).solve(cp.CLARABEL)
    return products.inequality(multipliers.value)


@pytest.mark.parametrize(("unserved", "exact", "sdp"), [(0, 2.9266, 2.9337), (3, 5.4934, 5.5029)])
def test_backlog_reference_values(unserved, exact, sdp):
    weights = np.array([1, 1, 1, 1, 1.0 + unserved])
    assert textbook.exact_worst_case(MEAN, COVARIANCE, textbook.backlog_vertices(weights)) == pytest.approx(
        exact, abs=1e-4
    )
    polytope, noise = BacklogPolytope(weights), factor(COVARIANCE)
    inequality = best_inequality(pairs_of(polytope.forms, *polytope.pairs_within(5)), MEAN, noise)
    assert backlog_bound(polytope, inequality, None, MEAN, noise, Task())[0] == pytest.approx(sdp, abs=1e-4)


def test_hinge_reference_values():
    inequality = best_inequality(box_products(5, 5), MEAN / 2, factor(COVARIANCE) / 2)
    assert hinges_bound(inequality, MEAN, COVARIANCE, Task()) == pytest.approx(1.1394, abs=1e-4)
    assert scarf(MEAN, np.full(5, 0.5)).sum() == pytest.approx(1.1409, abs=1e-4)


@given(st.integers(0, 10_000), st.integers(1, 6))
def test_any_multipliers_give_an_inequality_that_holds_at_every_vertex(seed, periods):
    random = np.random.default_rng(seed)
    weights = random.uniform(0.5, 4, periods)
    polytope = BacklogPolytope(weights)
    for products, vertices in (
        (pairs_of(polytope.forms, *polytope.pairs_within(2)), textbook.backlog_vertices(weights)),
        (box_products(periods, 2), 2 * textbook.box_vertices(periods) - 1),
    ):
        one = products.inequality(random.normal(size=len(products)))
        assert all(a @ one.H @ a <= one.h + one.g @ a + 1e-9 for a in vertices)


def test_an_inequality_that_is_not_definite_proves_nothing():
    assert bound(-1.0 * BacklogPolytope(np.ones(5)).definite(), MEAN, factor(COVARIANCE)) == np.inf


@given(st.integers(0, 10_000), st.integers(1, 7))
def test_the_backlog_is_the_best_vertex(seed, periods):
    random = np.random.default_rng(seed)
    weights, excess = random.uniform(0.5, 4, periods), random.normal(size=periods)
    best = max(vertex @ excess for vertex in textbook.backlog_vertices(weights))
    assert backlog(excess) @ weights == pytest.approx(best)
    assert best_backlog_vertices(excess[None], weights)[0] @ excess == pytest.approx(best)


def exact_costs(plan):
    scenario, demand = plan.scenario, compiled(plan.scenario).demand
    vertices = textbook.backlog_vertices(waiting_weights(plan.campaign))
    waiting = textbook.exact_worst_case(
        demand.mean(plan.invitations) - plan.first, demand.covariance(plan.invitations), vertices
    )
    hinges = hinges_of(compiled(scenario).supplies[0], scenario.costs, 0)
    mean = hinges.mean(commitment(plan.schedule)[0])
    return waiting, textbook.exact_worst_case(mean, hinges.covariance, textbook.box_vertices(len(hinges)))


def enumerable(seed):
    """At most 6 hinges: a short horizon with both kinds, or a longer one with shortage alone."""
    periods = 2 + seed % 4
    data = random_data(seed, periods=periods, extras=False, vaccines=1)
    data["vaccines"][0]["interval"] = [1, 1]
    data["costs"]["expiry"] = 1 if periods == 2 else 0
    data["waves"] = [wave | {"response_sd": 0.1} for wave in data["waves"]]
    return validate(data)


@pytest.mark.parametrize("seed", range(10))
def test_exact_is_at_most_sdp_which_is_at_most_fast(seed):
    scenario = enumerable(seed)
    sdp, fast = plan_for(scenario, "sdp", np.inf), plan_for(scenario, "fast")
    assert sdp.cost.total <= fast.cost.total
    slack = 1e-6 * fast.cost.total + 1e-3  # the enumeration is itself a solver's answer
    for plan in (sdp, fast):
        waiting, supply = exact_costs(plan)
        lower = tightness(plan)
        assert lower.backlog_lower - slack <= waiting <= plan.cost.backlog + slack
        assert lower.supply_lower - slack <= supply <= plan.cost.supply + slack
        assert lower.backlog_lower + lower.supply_lower >= 0.97 * (waiting + supply)
    assert sdp.cost.backlog + sdp.cost.supply <= 1.05 * sum(exact_costs(sdp))


def test_the_cost_at_the_means_is_the_expected_plans_cost():
    plan = plan_for(random_scenario(3, extras=False), "expected")
    scenario = plan.scenario
    supplies = compiled(scenario).supplies
    bookings = compiled(scenario).demand.mean(plan.invitations)[None]
    cost = costs_at(
        plan, bookings, [one.arrived[None] for one in supplies], [one.expired[None] for one in supplies]
    )
    assert cost == pytest.approx([plan.cost.total])
