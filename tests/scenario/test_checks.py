import copy
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.report.results import EVERY_KEY
from tests.samples import SCENARIOS, sample_data
from vaxgui.scenario.file import read_data
from vaxgui.scenario.paths import ABSENT, with_value
from vaxgui.scenario.validation.checks import check, validate
from vaxgui.scenario.validation.problems import ScenarioError

A = ("vaccines", 0)
LOT = (*A, "deliveries", 1)
CURVE = ("booking_curve",)
COVARIANCE = (*CURVE, "covariance")
THREE_WAVES = [{"date": f"2027-03-0{day}", "response": 0.8, "response_sd": 0.1} for day in (1, 2, 8)]
DAILY = {("period",): "day", ("first_dose_periods",): 21}


def changed(changes):
    data = sample_data()
    for path, value in changes.items():
        data = with_value(data, path, value)
    return data


def with_covariance(matrix):
    return {CURVE: {"shares": [0.5, 0.5], "covariance": matrix}}


# The changes, then the place and some words of the one problem that they cause.
BROKEN = [
    ({(*LOT, "doses"): -5}, (*LOT, "doses"), "must be 0 or more, not -5"),
    ({(*LOT, "doses"): math.nan}, (*LOT, "doses"), "not NaN"),
    ({(*LOT, "doses"): 10**400}, (*LOT, "doses"), "a number that large"),
    ({(*LOT, "doses"): "lots"}, (*LOT, "doses"), "must be a number, not “lots”"),
    ({(*LOT, "doses"): "500"}, (*LOT, "doses"), "not the text “500”"),
    ({("name",): None}, ("name",), "must be text, not null"),
    ({("period",): "week "}, ("period",), "not “week ”"),
    ({(*LOT, "doses"): True}, (*LOT, "doses"), "not true"),
    ({(*LOT, "doses"): 0}, (*LOT, "sd"), "cannot vary"),
    ({(*LOT, "date"): "2027-02-30"}, (*LOT, "date"), "not a day of the calendar"),
    ({(*LOT, "date"): "08/03/2027"}, (*LOT, "date"), "year-month-day"),
    ({(*LOT, "expires"): "2027-03-07"}, (*LOT, "expires"), "before the delivery"),
    ({(*LOT, "late_chance"): 0.1}, (*LOT, "late_by"), "by how much"),
    ({(*LOT, "late_chance"): 0.1, (*LOT, "late_bye"): 1}, (*LOT, "late_bye"), "did you mean “late_by”"),
    ({("population",): ABSENT, ("Populaton",): 5}, ("Populaton",), "did you mean “population”"),
    ({("colour",): "red"}, ("colour",), "is not a key"),
    ({("population",): ABSENT}, ("population",), "is missing"),
    ({("population",): 10.5}, ("population",), "whole number"),
    ({("period",): "month"}, ("period",), '"day" or "week"'),
    ({("version",): 2, ("new_key",): 1}, ("version",), "newer"),
    ({("first_dose_periods",): 10**9}, ("first_dose_periods",), "at most 732"),
    ({("waves",): THREE_WAVES * 34}, ("waves",), "102 rows, and the limit is 100"),
    ({("vaccines",): [{}] * 11}, ("vaccines",), "the limit is 10"),
    ({("vaccines",): []}, ("vaccines",), "at least one row"),
    ({("vaccines", 1): {"name": "Vaccine A ", "single_dose": True}}, ("vaccines", 1, "name"), "in row 1"),
    ({(*A, "interval"): [5, 4]}, (*A, "interval"), "the shortest, 5, is more than the longest, 4"),
    ({(*A, "interval"): [4]}, (*A, "interval", 1), "is missing"),
    ({(*A, "interval"): [3, 4, 5]}, (*A, "interval"), "two numbers"),
    ({(*A, "interval"): ABSENT}, (*A, "interval"), "is missing"),
    ({(*A, "wastage"): 1}, (*A, "wastage"), "less than 100%"),
    ({("capacity",): []}, ("capacity",), "no capacity"),
    ({("capacity",): [{"from": "2027-03-01", "doses": 0.5}]}, ("capacity",), "no capacity"),
    ({("capacity",): [{"from": "2027-04-12", "doses": 9}]}, ("capacity",), "2027-03-01 to 2027-04-11"),
    ({("capacity", 1, "from"): "2027-03-01"}, ("capacity", 1, "from"), "row 1 gives another capacity"),
    ({("closed_weekdays",): ["sun"]}, ("closed_weekdays",), "only a plan by day"),
    (
        DAILY | {("closed_weekdays",): ["mon", "tue", "wed", "thu", "fri", "sat", "Sun"]},
        ("closed_weekdays",),
        "no open day",
    ),
    ({("waves", 0, "date"): "2027-02-28"}, ("waves", 0, "date"), "before the start"),
    ({("waves", 1, "date"): "2027-04-12"}, ("waves", 1, "date"), "last day of first doses, 2027-04-11"),
    ({("waves", 0, "response"): 85}, ("waves", 0, "response"), "at most 100%"),
    ({("waves", 0, "response_sd"): 0.36}, ("waves", 0, "response_sd"), "at most 35.7%"),
    ({("waves", 0, "least"): 9, ("waves", 0, "most"): 8}, ("waves", 0, "least"), "more than"),
    ({("waves", 0, "least"): 34_000, ("waves", 1, "least"): 101}, ("waves",), "at least 34,101"),
    ({("waves", 0, "most"): 34_000, ("waves", 1, "most"): 99}, ("waves",), "at most 34,099"),
    ({("waves",): []}, ("waves",), "at least one row"),
    ({("groups",): [{"name": "80+", "size": 34_101}]}, ("groups",), "more than the population"),
    ({("waves",): THREE_WAVES, ("response_correlation",): -0.51}, ("response_correlation",), "-0.5 or more"),
    ({("response_correlation",): [[1]]}, ("response_correlation",), "so 2, not 1"),
    ({("response_correlation",): [[1, 0], [0]]}, ("response_correlation", 1), "so 2, not 1"),
    ({("response_correlation",): [[1, 0.5], [0.4, 1]]}, ("response_correlation", 1, 0), "symmetric"),
    ({("response_correlation",): [[1, 0], [0, 0.5]]}, ("response_correlation", 1, 1), "must be 1"),
    (
        {("waves",): THREE_WAVES, ("response_correlation",): [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]},
        ("response_correlation",),
        "cannot all hold",
    ),
    ({(*CURVE, "shares"): [0.5, 0.494]}, (*CURVE, "shares"), "not 99.4%"),
    ({(*CURVE, "shares"): [0.5, "half"]}, (*CURVE, "shares", 1), "must be a number"),
    (with_covariance([[1e-6, 2e-6], [2e-6, 1e-6]]), COVARIANCE, "cannot all hold"),
    (with_covariance([[0.3, 0], [0, 0.1]]), (*COVARIANCE, 0, 0), "between 0 and 0.25"),
    (with_covariance([[0, 0], [0, 0]]) | {(*CURVE, "concentration"): 5}, COVARIANCE, "one or the other"),
    (
        {("opening", "owed"): [{"vaccine": "B", "due": "2027-03-01", "people": 1}]},
        ("opening", "owed", 0, "vaccine"),
        "“Vaccine A”",
    ),
    (
        {("opening", "owed"): [{"vaccine": "Vaccine A", "due": "2199-03-01", "people": 1}]},
        ("opening", "owed", 0, "due"),
        "limit",
    ),
    (
        {("opening", "invitations"): [{"date": "2027-02-01", "people": 34_101, "response": 1}]},
        ("opening", "invitations"),
        "population",
    ),
    ({("opening", "fully_vaccinated"): 1}, ("opening", "fully_vaccinated"), "with a first dose"),
    (
        {("progress",): {"today": "2027-03-08", "given": [{"vaccine": "B", "date": "2027-03-01"}]}},
        ("progress", "given", 0, "vaccine"),
        "not one of the vaccines",
    ),
]
UNUSUAL = [
    {(*A, "deliveries"): []},
    {(*LOT, "date"): "2031-01-01", (*LOT, "expires"): ABSENT},
    {(*LOT, "expires"): "2027-03-08"},
    {(*A, "last_first_dose"): "2020-01-01"},
    {(*A, "single_dose"): True, (*A, "interval"): ABSENT},
    {("waves", 1, "date"): "2027-03-01", ("waves", 0, "most"): 0},
    {("waves", 1, "date"): "2027-04-11"},
    {("waves", 0, "response"): 0.5, ("waves", 0, "response_sd"): 0.5},
    {("waves",): THREE_WAVES, ("response_correlation",): -0.5},
    {("response_correlation",): [[1, 1], [1, 1]]},
    {("costs",): {"shortage": None, "expiry": 0, "unserved": 0, "dose": 0, "invitation": {"scale": 0}}},
    {("capacity", 0, "doses"): 0, ("capacity", 1, "from"): "2027-04-11"},
    {("capacity", 1): {"from": "2027-03-01", "doses": 14000}},
    {(*CURVE, "shares"): [0.5, 0.495]},
    with_covariance([[0.0083, -0.0083], [-0.0083, 0.008299]]),
    {("groups",): [{"name": "80+", "size": 34_100}, {"name": "None", "size": 0}]},
    {("waves",): [], ("opening", "invitations"): [{"date": "2027-02-01", "people": 34_100, "response": 1}]},
    {("population",): 34100.0},
]


@pytest.mark.parametrize(("changes", "path", "words"), BROKEN)
def test_a_fault_is_reported_once_at_its_place(changes, path, words):
    scenario, problems = check(changed(changes))
    assert scenario is None
    assert [problem.path for problem in problems] == [path]
    assert words in problems[0].message


@pytest.mark.parametrize("changes", UNUSUAL)
def test_unusual_scenarios_pass(changes):
    assert check(changed(changes))[1] == []


@pytest.mark.parametrize("path", sorted(SCENARIOS.glob("*.vaxplan")), ids=lambda path: path.stem)
def test_every_sample_passes(path):
    assert check(read_data(path))[1] == []


def test_contradictions_are_listed_beside_faulty_values_in_the_order_of_the_file():
    data = changed(
        {
            (*LOT, "doses"): -1,
            (*LOT, "expires"): "2020-01-01",
            ("waves", 1, "date"): "2030-01-01",
            ("waves", 1, "response"): "most",
            ("capacity",): [],
        }
    )
    with pytest.raises(ScenarioError) as raised:
        validate(data)
    assert [problem.place for problem in raised.value.problems] == [
        "capacity",
        "waves, row 2, date",
        "waves, row 2, response",
        "vaccines, row 1, deliveries, row 2, doses",
        "vaccines, row 1, deliveries, row 2, expires",
    ]


def places(value, path=()):
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*path, step)
            yield from places(inner, (*path, step))


COMPLETE = {key: value for key, value in read_data(EVERY_KEY).items() if key != "adopted"}
JUNK = [
    ABSENT,
    None,
    "",
    "x",
    "2027-03-02",
    "\ud800",
    -1,
    0,
    0.5,
    1e308,
    math.inf,
    True,
    [],
    [None],
    [[]],
    {},
    {"x": 1},
]


@pytest.mark.parametrize("junk", JUNK)
def test_any_value_anywhere_gives_a_scenario_or_problems(junk):
    for path in places(COMPLETE):
        scenario, problems = check(with_value(COMPLETE, path, junk))
        assert (scenario is None) == bool(problems)
        assert all(str(problem).encode() and "Input should" not in problem.message for problem in problems)


@settings(max_examples=200)
@given(st.lists(st.tuples(st.sampled_from(list(places(COMPLETE))), st.sampled_from(JUNK)), max_size=12))
def test_many_faults_at_once_leave_the_data_alone(changes):
    data = COMPLETE
    for path, junk in changes:
        data = with_value(data, path, junk)
    before = copy.deepcopy(data)
    scenario, problems = check(data)
    assert (scenario is None) == bool(problems)
    assert data == before
