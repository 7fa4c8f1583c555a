"""What must hold of a plan's JSON where people differ, worked out from the scenario's plain data alone."""

import datetime as dt

import numpy as np


def period(data, date):
    return (dt.date.fromisoformat(date) - dt.date.fromisoformat(data["start"])).days // 7


def may_have(data, vaccine, group):
    weeks = np.arange(data["first_dose_periods"])
    rows = [row for row in vaccine.get("eligible", [{}]) if row.get("group", group) == group]
    ends = [
        (period(data, row.get("from", "1990-01-01")), period(data, row.get("until", "2190-01-01")))
        for row in rows
    ]
    return np.any([weeks < 0, *((since <= weeks) & (weeks <= until) for since, until in ends)], axis=0)


def doses(group, kind):
    return np.array([row[kind] for row in group["vaccines"]])


def bookings(data, plan, group):
    """Their running total, at the means."""
    own = next((row for row in data["groups"] if row["name"] == group["name"]), {})
    weeks = data["first_dose_periods"]
    booked = np.zeros(weeks)
    for date, people in zip(plan["wave_dates"], group["invitations"], strict=True):
        earlier = [wave for wave in data["waves"] if wave["date"] <= date]
        responding, start = people * own.get("uptake", earlier[-1]["response"]), period(data, date)
        if "pace" in own:
            booked[start:] += responding * own["pace"] * (1 - own["pace"]) ** np.arange(weeks - start)
        for delay, share in enumerate(() if "pace" in own else data["booking_curve"]["shares"]):
            booked[min(start + delay, weeks - 1)] += responding * share
    return np.cumsum(booked)


def check_sums(data, plan):
    for kind in ("first", "second", "booster"):
        assert np.array_equal(sum(doses(group, kind) for group in plan["groups"]), doses(plan, kind)), kind
    assert np.sum([group["invitations"] for group in plan["groups"]], axis=0).tolist() == plan["invitations"]
    for group, own in zip(plan["groups"], data["groups"], strict=False):
        assert sum(group["invitations"]) <= own["size"]
        for date, people in zip(plan["wave_dates"], group["invitations"], strict=True):
            assert not people or date >= own.get("opens", date), "invited before it opens"


def check_eligibility(data, plan):
    for group in plan["groups"]:
        for vaccine, first in zip(data["vaccines"], doses(group, "first"), strict=True):
            assert not first[~may_have(data, vaccine, group["name"])].any(), (
                "a vaccine that they may not have"
            )


def second_of(data, vaccine, group, week):
    rows = [row for row in vaccine.get("switches", []) if row.get("group", group) == group]
    return next((row["to"] for row in rows if period(data, row["from"]) <= week), vaccine["name"])


def check_courses(data, plan):
    """Each group's second doses can be matched to its first, within the intervals and as they are
    switched."""
    from scipy.optimize import linprog

    names = [vaccine["name"] for vaccine in data["vaccines"]]
    for group in plan["groups"]:
        first, second = doses(group, "first"), doses(group, "second")
        first = first * [["interval" in vaccine] for vaccine in data["vaccines"]]
        assert first.sum() == second.sum(), "a course is not finished"
        pairs = [
            (
                index * first.shape[1] + week,
                names.index(second_of(data, vaccine, group["name"], later)),
                later,
            )
            for index, vaccine in enumerate(data["vaccines"])
            for week in np.flatnonzero(first[index])
            for later in range(week + vaccine["interval"][0], week + vaccine["interval"][1] + 1)
        ]
        matrix = np.zeros((first.size + second.size, len(pairs)))
        for column, (row, vaccine, later) in enumerate(pairs):
            matrix[[row, first.size + vaccine * second.shape[1] + later], column] = 1
        assert not pairs or linprog(np.zeros(len(pairs)), A_eq=matrix, b_eq=np.append(first, second)).success


def check_boosters(data, plan):
    for group in plan["groups"]:
        given = doses(group, "booster")
        row = next((row for row in data.get("boosters", []) if row["group"] == group["name"]), None)
        if row is None:
            assert not given.any()
            continue
        assert not given[[vaccine["name"] not in row["vaccines"] for vaccine in data["vaccines"]]].any()
        assert not given[:, : period(data, row["from"])].any()
        single = doses(group, "first")[["interval" not in vaccine for vaccine in data["vaccines"]]].sum(
            axis=0
        )
        completed = np.cumsum(single + doses(group, "second").sum(axis=0)[: len(single)])
        ready = np.append(np.zeros(row["after"]), completed)[: len(single)]
        assert (np.cumsum(given.sum(axis=0)) <= row["uptake"] * ready + 1e-6).all(), "a booster too soon"


def check_capacity(data, plan):
    second = doses(plan, "second").sum(axis=0)
    second[: data["first_dose_periods"]] += (doses(plan, "first") + doses(plan, "booster")).sum(axis=0)
    assert second.max() <= sum(place["capacity"][0]["doses"] for place in data.get("regions", [data]))


def check_priority(data, plan):
    """In one place, from a fresh start."""
    groups = plan["groups"]
    allowed = np.array(
        [[may_have(data, vaccine, group["name"]) for vaccine in data["vaccines"]] for group in groups]
    )
    first = np.array([doses(group, "first") for group in groups])
    opens = {row["name"]: row.get("opens", "") for row in data["groups"]}
    sizes = [row["size"] for row in data["groups"]]
    order = np.argsort(plan["wave_dates"], kind="stable")
    for high, group in enumerate(groups[:-1]):
        waiting = bookings(data, plan, group) - np.cumsum(first[high].sum(axis=0))
        uninvited = sizes[high] - np.cumsum(np.array(group["invitations"])[order])
        is_open = np.array(plan["wave_dates"])[order] >= opens[group["name"]]
        for low in range(high + 1, len(groups)):
            if (allowed[high] == allowed[low]).all():
                invited = np.array(groups[low]["invitations"])[order]
                assert not (invited * is_open * uninvited).any(), "invited out of turn"
            else:
                names = group["name"], groups[low]["name"]
                alike = [
                    [len({second_of(data, x, name, 99) for name in names}) == 1] for x in data["vaccines"]
                ]
                assert not (first[low] * allowed[high] * alike * (waiting > 2)).any(), "served out of turn"


def check(data, plan):
    checks = [check_sums, check_eligibility, check_capacity]
    if "opening" not in data:
        checks += [check_courses, check_boosters] + [check_priority] * ("regions" not in data)
    for each in checks:
        each(data, plan)
