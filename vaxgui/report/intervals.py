"""The intervals to choose from, side by side."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from vaxgui.report.answers import last_first_dose
from vaxgui.report.series import Chart, Curve, chart_over
from vaxgui.report.tables import Column, Table, percents, texts
from vaxgui.simulation.questions.intervals import IntervalChoice, mean_intervals
from vaxgui.simulation.questions.prospect import Target
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr

_NAMES = {None: marked("As planned"), 0: marked("Shortest"), 0.5: marked("Halfway"), 1: marked("Longest")}
_Curve = Literal["with_first_dose", "fully_vaccinated"]


def name_of(choice: IntervalChoice) -> str:
    return tr(_NAMES[choice.position])


def interval_sentence(choice: IntervalChoice) -> str:
    """Its intervals; an average, if the plan mixes them."""
    by_day = choice.scenario.period == "day"
    lengths = [
        f"{name} {tr('{number} days', number=number) if by_day else tr('{number} weeks', number=number)}"
        for name, periods in mean_intervals(choice.prospect).items()
        if (number := formats.number(periods, 1))
    ]
    said = formats.labelled(name_of(choice), formats.listed(lengths) if lengths else tr("none")) + "."
    if choice.extended:
        said += " " + tr(
            "First doses then go on until {date}: their end alone would keep it from the target.",
            date=formats.day(last_first_dose(choice.scenario)),
        )
    return said


def intervals_table(choices: Sequence[IntervalChoice], target: Target) -> Table:
    """The first two dates are for a share that every choice is likely to reach."""
    least = min(target.share, *(choice.prospect.share_by(None) for choice in choices))
    midway = max(0.01, round(least * 0.7, 1 if least > 0.15 else 2))

    def reached(key: str, title: str, share: float, curve: _Curve) -> Column:
        found: Iterator[dt.date | None] = (choice.prospect.reaches(share, curve) for choice in choices)
        dates = [date or tr("not reached") for date in found]
        return Column(key, title.format(share=formats.percent(share, 2)), "date", dates)

    first, full = (
        tr("{share} with a first dose by", share="{share}"),
        tr("{share} fully vaccinated by", share="{share}"),
    )
    columns = [
        texts("interval", tr("Interval"), map(name_of, choices)),
        reached("first", first, midway, "with_first_dose"),
        reached("full", full, midway, "fully_vaccinated"),
        reached("target", full, target.share, "fully_vaccinated"),
    ]
    if target.date:
        title = tr("Fully vaccinated by {date}", date=formats.short_day(target.date))
        columns.append(percents("by_date", title, (own.prospect.share_by(target.date) for own in choices)))
    return Table("intervals", tr("Which interval?"), columns)


def interval_charts(choices: Sequence[IntervalChoice]) -> list[Chart]:
    longest = max((choice.prospect.plan.scenario for choice in choices), key=lambda planned: planned.periods)

    def chart(curve: _Curve, title: str) -> Chart:
        fans = (choice.prospect.outcomes.fans[curve].median / longest.population for choice in choices)
        curves = [
            Curve(
                name_of(choice), "other", "line", np.pad(shares, (0, longest.periods - len(shares)), "edge")
            )
            for choice, shares in zip(choices, fans, strict=True)
        ]
        return chart_over(longest, curve, title, tr("Share of the population"), curves, percent=True)

    return [
        chart("with_first_dose", tr("With a first dose")),
        chart("fully_vaccinated", tr("Fully vaccinated")),
    ]
