import datetime as dt

import pytest

from tests.samples import sample, sample_data
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt
from vaxgui.scenario.live.proposals import likely_today
from vaxgui.scenario.live.update import first_draft, is_corrected, updated
from vaxgui.scenario.paths import with_value
from vaxgui.scenario.validation.checks import validate

A = "Vaccine A"


@pytest.fixture(scope="module")
def data():
    record = adopt(sample(), plan_for(sample(), "fast"))
    return sample_data() | {"adopted": record.model_dump(mode="json", exclude_defaults=True)}


def opened(data, day):
    return updated(data, first_draft(data, dt.date(2027, 3, day)))


def edited(data, update, path, value):
    return updated(data, with_value(update.draft, path, value))


def test_the_plans_own_figures_are_proposed(data):
    update = opened(data, 15)
    first = [slot["first"] for slot in data["adopted"]["slots"][:2]]
    assert [row["doses"] for row in update.draft["delivered"]] == [7000, 11200]
    assert [row["first"] for row in update.draft["given"]] == first
    assert sum(lot["doses"] for lot in update.draft["stock"]) == 18_200 - sum(first)
    assert [(row["due"], row["people"]) for row in update.draft["owed"]] == list(
        zip(["2027-03-29", "2027-04-05"], first, strict=True)
    )
    assert set(update.data["progress"]) == {"today", "delivered", "given", "invited"}


def test_proposals_follow_the_date_but_edits_and_deletions_stay(data):
    update = edited(
        data, opened(data, 15), ("delivered",), [{"vaccine": "vac", "date": "2027-03-02", "doses": 5}]
    )
    update = edited(data, update, ("today",), "2027-03-22")
    assert [(row["vaccine"], row["doses"]) for row in update.draft["delivered"]] == [(A, 5), (A, 11900)]
    assert len(edited(data, update, ("today",), "2027-03-08").draft["given"]) == 1


def test_next_week_proposes_only_the_new_week_and_what_was_overdue(data):
    update = edited(data, opened(data, 8), ("delivered",), [])
    saved = edited(data, update, ("overdue", 0, "expected"), "2027-03-10").data
    later = opened(saved, 15)
    assert [(row["date"], row["promised"]) for row in later.draft["delivered"]] == [
        ("2027-03-08", "2027-03-08"),
        ("2027-03-10", "2027-03-01"),
    ]
    assert later.draft["overdue"] == []
    assert [row["date"] for row in later.draft["given"]] == ["2027-03-08"]  # the first week had no stock


def test_a_correction_outlasts_other_edits_and_reopening(data):
    update = edited(data, opened(data, 15), ("stock",), [{"vaccine": A, "doses": 77}])
    update = edited(data, edited(data, update, ("waiting",), 12), ("given", 0, "first"), 1000)
    assert (update.draft["stock"], update.draft["owed"][0]["people"]) == ([{"vaccine": A, "doses": 77}], 1000)
    assert (update.standing.stock[A], update.standing.opening.waiting) == ([(77, dt.date(2027, 4, 18))], 12)
    again = opened(update.data, 15)
    assert is_corrected(again.draft) and again.data == update.data
    assert "waiting" not in updated(update.data, again.draft | again.draft["derived"]).data["progress"]


def test_deleting_all_of_a_vaccines_rows_counts_it_as_none(data):
    update = edited(data, edited(data, opened(data, 15), ("stock",), []), ("owed",), [])
    assert (update.standing.stock[A], update.standing.opening.owed) == ([], ())


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("today",), "soon"),
        (("today",), "2027-01-01"),
        (("given", 1, "first"), -1),
        (("stock", 0, "vaccine"), "B"),
        (("waiting",), "x"),
        (("published",), []),
        (("published", 0, "date"), "2027-03-01"),
    ],
)
def test_a_wrong_value_is_placed_and_kept(data, path, value):
    update = edited(data, opened(data, 15), path, value)
    assert update.data is None and path in [problem.path for problem in update.problems]


def test_without_an_adopted_plan_the_interval_is_recorded_with_the_doses():
    update = edited(sample_data(), opened(sample_data(), 8), ("given",), [{"date": "2027-03-01", "first": 9}])
    longer = validate(with_value(update.data, ("vaccines", 0, "interval"), [8, 8]))
    assert longer.progress.given[0].days_to_second == 28


def test_the_likely_date_is_this_week_while_the_campaign_runs():
    assert likely_today(sample(), dt.date(2027, 3, 17)) == dt.date(2027, 3, 15)
    assert likely_today(sample(), dt.date(2030, 1, 1)) == dt.date(2027, 3, 8)
