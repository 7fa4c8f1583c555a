"""A new scenario from a few questions."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS, Field
from vaxgui.scenario.generators import new_rounds, new_scenario, next_monday
from vaxgui.scenario.paths import is_number, total_of
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data
from vaxgui.ui.widgets.ask_dialog import Answers, AskDialog, Question

_DAYS = {"day": 1, "week": 7}


def ask_for_new_scenario(parent: QWidget, use: Callable[[Data], object]) -> None:
    interval = replace(FIELDS["vaccines.interval.0"], label=tr("Second dose after"), blank=tr("single dose"))
    advice = tr("A rough figure will do: it is only a placeholder.")
    doses = Field(tr("Deliveries"), "count", tr("doses a week"), advice)
    start, booked = next_monday(dt.date.today()), partial(Question, when=_people_book)
    rounds = partial(Question, when=lambda answers: not _people_book(answers))
    second = Field(
        tr("Second round"), "date", help=tr("The day on which it begins."), blank=tr("single dose")
    )
    days = Field(tr("Each round lasts"), "count", tr("days"), tr("The days on which the teams are out."))
    teams = replace(FIELDS["capacity.teams"], label=tr("Teams"), help=tr("How many are out each day."))
    stock = Field(tr("In stock"), "count", tr("doses"), tr("Later lots can be added under Deliveries."))
    questions = {
        "name": Question(FIELDS["name"], tr("New campaign")),
        "appointments": Question(FIELDS["appointments"], True),
        "start": Question(FIELDS["start"], start.isoformat()),
        "period": booked(FIELDS["period"], "week"),
        "periods": booked(FIELDS["first_dose_periods"], 12, 1, limits.FIRST_DOSE_PERIODS),
        "second_round": rounds(second, (start + dt.timedelta(weeks=2)).isoformat()),
        "days": rounds(days, 7, 1, limits.FIRST_DOSE_PERIODS),
        "population": Question(FIELDS["population"], 100_000, 1, limits.PEOPLE),
        "capacity": booked(FIELDS["capacity.doses"], 28_000, 1),
        "teams": rounds(teams, 60, 1, limits.TEAMS),
        "team_doses": rounds(replace(FIELDS["team_doses"], blank=""), 250, 1, limits.TEAM_DOSES),
        "vaccine": Question(replace(FIELDS["vaccines.name"], label=tr("Vaccine")), tr("Vaccine A")),
        "interval": booked(interval, 4, 1, limits.INTERVAL_PERIODS),
        "weekly_doses": booked(doses, 15_000),
        "stock": rounds(stock, 200_000),
    }
    dialog = AskDialog(parent, tr("New scenario"), questions, _make, use)
    if plan_by := dialog.form.findChild(QComboBox):
        plan_by.activated.connect(lambda: dialog.answers.apply("", _converted(dialog.answers.data)))
    dialog.open()


def _people_book(answers: Answers) -> bool:
    return answers.get("appointments") is not False


def _converted(answers: Answers) -> Answers:
    """Into the period just chosen: four weeks must not turn into four days."""
    ratio = _DAYS[answers.get("unit", "week")] / _DAYS[answers["period"]]
    factors = {"periods": ratio, "interval": ratio, "capacity": 1 / ratio}
    figures = {key: answers[key] * by for key, by in factors.items() if is_number(answers.get(key))}
    whole = {key: math.ceil(round(figure, 6)) for key, figure in figures.items()}
    return answers | whole | {"unit": answers["period"]}


def _make(answers: Answers) -> tuple[Data, str]:
    booked, answers = (
        _people_book(answers),
        {key: own for key, own in answers.items() if key != "appointments"},
    )
    if not booked:
        reach = (
            answers["teams"] * answers["team_doses"] * answers["days"],
            answers["stock"] / (2 if answers["second_round"] else 1),
        )
        teams, stock = (formats.percent(min(1, people / answers["population"])) for people in reach)
        said = tr(
            "In a round the teams can reach {teams} of the population. The stock is enough for {doses}.",
            teams=teams,
            doses=stock,
        )
        return new_rounds(**answers), said
    data = new_scenario(**answers)
    doses = total_of(data["vaccines"][0]["deliveries"], "doses")
    return data, tr(
        "That is enough to fully vaccinate {share} of the population. Next, paste or import your real "
        "deliveries, which take the place of these.",
        share=formats.percent(min(1, doses / (2 if answers["interval"] else 1) / answers["population"])),
    )
