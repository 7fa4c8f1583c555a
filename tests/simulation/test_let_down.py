"""Plans that are fitted to a share let down."""

import numpy as np
import pytest

import vaxgui
from tests.planning.placing.cases import country, region
from tests.samples import sample_data, trial_data
from tests.simulation.worlds import plan_of, town, tuning_of, vaccine, week
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt, restore
from vaxgui.report.result import Result
from vaxgui.report.this_week import this_week
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.compare import compare
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task

USUAL = {"let_down": 0.02, "risk": None, "reserve_periods": 0}


def one_lot(sd=250, **more):
    return town(
        vaccine([{"doses": 10_000, "sd": 10 * sd}], single_dose=True),
        weeks=1,
        people=20_000,
        capacity=20_000,
        **more,
    )


def test_the_share_of_one_lot_has_a_closed_form():
    # At worst it brings nothing, with the chance s²/(m² + s²) = 1/17. Then all are cancelled, and else none.
    found = simulate(plan_of(one_lot(), [(0, 0, 5000)]), 6800, failing=True).let_down
    assert found.worst == pytest.approx(1 / 16, rel=0.02) and found.smooth < 0.002 and found.bad_case == 5000


def test_the_safety_stock_is_the_least_that_keeps_the_share():
    # The worst shape brings m − 7s in 2% of the futures, so 0.02 (x − 6,500) ≤ 0.002 x allows 7,222 slots.
    plan = plan_for(one_lot(50, let_down=0.002), "fast")
    outcomes = simulate(plan)
    assert 7050 < plan.first.sum() <= 7222 and outcomes.let_down.worst <= 0.002
    assert outcomes.safety_stocks == ((0, pytest.approx(10_000 - plan.first.sum(), abs=1), 10_000, (0,)),)


def test_with_both_limits_the_larger_reserve_applies():
    def slots(**limits):
        return plan_for(one_lot(50, **limits), "fast").first.sum()

    for risk, let_down in ((0.002, 0.05), (0.2, 0.002)):
        alone = slots(risk=risk), slots(let_down=let_down)
        assert slots(risk=risk, let_down=let_down) == pytest.approx(min(alone), rel=0.005) and max(
            alone
        ) > 1.05 * min(alone)


def test_harm_from_earlier_commitments_is_shown_and_costs_no_slots():
    sure = vaccine([{"doses": 10_000, "sd": 500}], single_dose=True)
    owed = {"owed": [{"vaccine": "B", "due": week(0), "people": 3000}], "with_first_dose": 3000}
    fresh, live = (
        plan_for(
            town(
                sure,
                vaccine([], "B"),
                weeks=1,
                people=20_000,
                capacity=20_000,
                let_down=0.02,
                opening=opening,
            ),
            "fast",
        )
        for opening in ({}, owed)
    )
    found = simulate(live).let_down
    assert live.first.sum() == fresh.first.sum() and found.worst > 0.3 and found.further <= 0.02


@pytest.mark.parametrize(("came", "least", "most"), [(1000, 1, 1.5), (600, 2, 12)])
def test_a_supplier_s_record_sets_how_bold_the_plan_may_be(came, least, most):
    delivered = [{"vaccine": "A", "date": week(number), "doses": came} for number in range(3)]
    lots, progress = vaccine([{"doses": 1000, "sd": 30}] * 12), {"today": week(3), "delivered": delivered}
    waves = [{"date": week(3), "response": 1}]
    plan = plan_for(
        town(lots, weeks=10, people=50_000, capacity=5000, let_down=0.05, progress=progress, waves=waves),
        "fast",
    )
    assert least <= plan.caution.safety <= most


@pytest.mark.parametrize(
    ("name", "protection"), [("weekly-26", 62.1e6), ("italy-2021", 691e6), ("daily-91", 10.8e6)]
)
def test_benchmarks_keep_their_protection(name, protection):
    found = vaxgui.simulate(vaxgui.solve(sample_data(name) | USUAL, "fast"))
    assert found["mean"]["protected_weeks"] >= protection
    assert found["let_down"]["smooth"] <= found["let_down"]["worst"] <= 0.02 + 2 * found["let_down"]["error"]


def test_a_lumpy_province_is_served_soon_and_evenly():
    plan = plan_for(validate(trial_data("province/province-lumpy") | USUAL), "fast")
    outcomes = simulate(plan)
    workload = outcomes.likely.workload.sum(axis=0)[:26]
    assert outcomes.totals["protected_weeks"].mean > 34e6 and outcomes.totals["wait_days"].mean < 20
    assert np.abs(np.diff(workload)).mean() < 0.31 * workload.mean()


def test_italy_s_first_doses_are_level():
    first = plan_for(validate(sample_data("italy-2021") | USUAL), "fast").first
    assert np.abs(np.diff(first)).mean() < 0.15 * first.mean()


@pytest.mark.parametrize("name", ["weekly-6", "weekly-26"])
def test_optimising_is_never_worse_and_proves_a_shortfall_that_the_file_keeps(name):
    scenario = validate(sample_data(name) | USUAL)
    draft, best = plan_for(scenario, "fast"), plan_for(scenario, "sdp")
    before, after = simulate(draft), simulate(best)
    assert best.cost.total <= draft.cost.total
    assert (
        after.totals["protected_weeks"].mean >= before.totals["protected_weeks"].mean
        or after.let_down.worst <= before.let_down.worst
    )
    kept = restore(scenario.model_copy(update={"adopted": adopt(scenario, best)}))
    assert (kept.caution, kept.firm_shortfall) == (
        best.caution,
        best.firm_shortfall,
    ) and best.firm_shortfall > 0
    page = this_week(Result(scenario, kept, after))
    stock, proof = next(section.sentences for section in page.more if section.key == "safety")
    assert (
        "in case the" in stock
        and int(proof.split("at most ")[1].split()[0].replace(",", "")) >= best.firm_shortfall
    )


def test_a_rule_is_tuned_to_the_same_share():
    # As above: 70% of the lot keeps 0.2%, and 80% does not.
    assert tuning_of(one_lot(50), 20_000, None, 0.002).best("release", Task()).trust == pytest.approx((0.7,))


def test_rules_wait_for_shipments_as_the_plan_does():
    lots = vaccine([0, 0, 0, 6000], single_dose=True)
    regions = [region(name, 3000, 3000, lead_periods=2) for name in ("North", "South")]
    found = compare(plan_for(country(regions, lots, weeks=7, let_down=0.02), "fast"), 50)
    assert found.limits == (None, 0.02)
    for row in found.policies:
        assert (row.outcomes.totals["protected_weeks"].mean, row.outcomes.let_down.worst) == (2 * 6000, 0), (
            row.policy
        )
