import datetime as dt

import pytest

from tests.samples import sample
from tests.simulation.worlds import START, means, plan_of, town, vaccine, week
from vaxgui.errors import InputError
from vaxgui.planning.planner import plan_for
from vaxgui.report.outcomes import losses_table, what_ifs_table
from vaxgui.simulation.losses import harmful_deliveries
from vaxgui.simulation.what_if import (
    DeliveryLate,
    DeliveryLost,
    ResponseChange,
    SupplyShort,
    Suspension,
    usual_what_ifs,
    what_if,
)


@pytest.fixture
def plan():
    """Every dose is needed in the week it comes, except the last 100. The rows are not in date order."""
    lots = [(1, 100), (-1, 50), (0, 50), (2, 100), (3, 100), (4, 100)]
    scenario = town(
        vaccine([]) | {"deliveries": [{"date": week(number), "doses": doses} for number, doses in lots]},
        people=400,
        waves=[{"date": week(0), "response": 0.5}],
    )
    return plan_of(scenario, [(0, 2, 100), (1, 3, 100)])


@pytest.mark.parametrize(
    ("changes", "cancelled_late_unserved"),
    [
        ([], [0, 0, 0]),
        ([SupplyShort(0.2)], [30, 10 + 10, 30]),
        ([DeliveryLost(0, 0)], [100, 0, 100]),
        ([DeliveryLost(0, 1)], [50, 0, 50]),
        ([DeliveryLate(0, 3, 1)], [0, 100, 0]),
        ([DeliveryLate(0, 1, 1)], [50, 0, 50]),
        ([Suspension(0, START + dt.timedelta(days=9))], [100, 100, 100]),
        ([ResponseChange(0.5)], [0, 0, 100]),
        ([ResponseChange(3)], [0, 0, 200]),
        ([ResponseChange(-0.25), DeliveryLost(0, 0)], [50, 0, 50]),
    ],
)
def test_cases_worked_out_by_hand(plan, changes, cancelled_late_unserved):
    result = what_if(plan, changes, runs=2)
    assert means(result.outcomes, "cancelled", "late_second_doses", "unserved") == cancelled_late_unserved
    assert result.baseline.risk.value == 0


def test_the_usual_cases_say_what_they_are(plan):
    assert [result.title for result in usual_what_ifs(plan, runs=1)] == [
        "Supply is 10% short",
        "Supply is 20% short",
        "The A delivery of 8 March 2027 is lost",
        "The A delivery of 8 March 2027 is 2 weeks late",
        "Response is 10% lower",
        "Response is 10% higher",
    ]


@pytest.mark.parametrize(
    "make", [lambda: SupplyShort(1.5), lambda: ResponseChange(float("nan")), lambda: DeliveryLate(0, 0, 0)]
)
def test_impossible_changes_are_refused(make):
    with pytest.raises(InputError):
        make()


def test_deliveries_are_ranked_by_the_people_their_loss_harms(plan):
    losses = [(loss.row, loss.cancelled, loss.late_second_doses) for loss in harmful_deliveries(plan, runs=3)]
    assert losses == [(3, 0, 200), (0, 100, 0), (4, 0, 100), (2, 50, 0), (5, 0, 0)]


def test_each_loss_is_what_the_what_if_finds():
    plan = plan_for(sample("weekly-52"), "expected")
    losses = harmful_deliveries(plan, runs=100, seed=3)
    for loss in (losses[0], losses[70]):
        result = what_if(plan, [DeliveryLost(loss.vaccine, loss.row)], runs=100, seed=3)
        (cancelled, protected), before = (
            means(o, "cancelled", "protected_weeks") for o in (result.outcomes, result.baseline)
        )
        expected = (cancelled - before[0], before[1] - protected, result.outcomes.risk.value)
        assert (loss.cancelled, loss.protected_weeks_lost, loss.risk) == pytest.approx(expected)


def test_the_worst_losses_and_the_what_if_show_the_same_figures():
    plan = plan_for(sample("weekly-26"), "expected")
    losses = harmful_deliveries(plan, runs=300)
    lost = what_if(plan, [DeliveryLost(losses[0].vaccine, losses[0].row)], runs=300)
    listed, tried = losses_table(plan.scenario, losses), what_ifs_table([lost])
    assert lost.baseline.totals["late_second_doses"].mean > 0 and len(losses) > listed.row_count
    for key in ("risk", "more_cancelled", "more_late_second_doses", "protection_change"):
        assert listed[key][0] == pytest.approx(tried[key][0])
