"""Italy's and Belgium's campaigns of 2021 by age and region, as live scenarios. The data are not ours."""

import csv
import datetime as dt
import functools
from collections import Counter
from pathlib import Path

import numpy as np

from vaxgui.scenario.learning.uptake import fit_uptake
from vaxgui.scenario.validation.checks import validate

DATA = Path(__file__).parents[2] / "shared" / "data"
MONDAYS = [dt.date(2021, 4, 5) + dt.timedelta(weeks=week) for week in range(22)]


def present():
    return (DATA / "italy" / "DERIVED_doses_by_age_and_region.csv").exists()


@functools.cache
def rows(country, name):
    with (DATA / country / f"DERIVED_{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def live(country, today, hindsight=True):
    """With the first doses before that day. Without `hindsight`, no group has an opening date still to
    come."""
    opens = {row["what"]: row["from"] for row in rows(country, "rules") if row["kind"] == "opens"}
    opens = {name: date if hindsight or date <= str(today) else "2022-06-06" for name, date in opens.items()}
    people, start = rows(country, "population"), "2020-12-28"
    regions = [
        {
            "name": name,
            "population": sum(int(row["people"]) for row in own),
            "capacity": [{"from": start, "doses": 10**8}],
            "groups": [{"group": row["group"], "people": int(row["people"])} for row in own],
        }
        for name in sorted({row["region"] for row in people})
        if (own := [row for row in people if row["region"] == name])
    ]
    sizes = {name: sum(int(row["people"]) for row in people if row["group"] == name) for name in opens}
    given = [
        {
            "vaccine": "Any",
            "date": row["week"],
            "first": int(row["doses"]),
            "region": row["region"],
            "group": row["group"],
        }
        for row in rows(country, "doses_by_age_and_region")
        if row["dose"] == "1" and row["week"] < str(today)
    ]
    return {
        "format": "vaxplan",
        "version": 1,
        "start": start,
        "period": "week",
        "first_dose_periods": 52,
        "population": sum(sizes.values()),
        "groups": [{"name": name, "size": sizes[name], "opens": date} for name, date in opens.items()],
        "waves": [{"date": start, "response": 0.85, "response_sd": 0.08}],
        "booking_curve": {"shares": [0.5, 0.3, 0.2]},
        "vaccines": [{"name": "Any", "single_dose": True}],
        "regions": regions,
        "progress": {"today": str(today), "given": given},
    }


def real(country, today, by):
    """First doses in the four weeks from that day."""
    doses = Counter()
    for row in rows(country, "doses_by_age_and_region"):
        if row["dose"] == "1" and str(today) <= row["week"] < str(today + dt.timedelta(weeks=4)):
            doses[row[by]] += int(row["doses"])
    return doses


def backtest(country, days, hindsight=True):
    """By group and by region: the median errors of the forecast and of its split alone, and how often the
    ranges hold the real figure. An error is Σ|forecast − real| / Σ real."""
    errors, held = {"group": [], "region": []}, {"group": [], "region": []}
    for today in days:
        fit = fit_uptake(validate(live(country, today, hindsight)))
        for by, fits in (("group", fit.groups), ("region", fit.regions)):
            doses = real(country, today, by)
            came = np.array([doses[own.name] for own in fits])
            value, low, high = np.array([own.next for own in fits]).T
            errors[by].append(
                [abs(value * scale - came).sum() / came.sum() for scale in (1, came.sum() / value.sum())]
            )
            held[by] += [*((low <= came) & (came <= high))]
    return {by: (*np.median(errors[by], axis=0).tolist(), float(np.mean(held[by]))) for by in errors}
