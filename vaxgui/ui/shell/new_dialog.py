"""A new scenario from a few questions."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS, Field
from vaxgui.scenario.generators import new_scenario, next_monday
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
    questions = {
        "name": Question(FIELDS["name"], tr("New campaign")),
        "start": Question(FIELDS["start"], next_monday(dt.date.today()).isoformat()),
        "period": Question(FIELDS["period"], "week"),
        "periods": Question(FIELDS["first_dose_periods"], 12, 1, limits.FIRST_DOSE_PERIODS),
        "population": Question(FIELDS["population"], 100_000, 1, limits.PEOPLE),
        "capacity": Question(FIELDS["capacity.doses"], 28_000, 1),
        "vaccine": Question(replace(FIELDS["vaccines.name"], label=tr("Vaccine")), tr("Vaccine A")),
        "interval": Question(interval, 4, 1, limits.INTERVAL_PERIODS),
        "weekly_doses": Question(doses, 15_000),
    }
    dialog = AskDialog(parent, tr("New scenario"), questions, _make, use)
    if plan_by := dialog.form.findChild(QComboBox):
        plan_by.activated.connect(lambda: dialog.answers.apply("", _converted(dialog.answers.data)))
    dialog.open()


def _converted(answers: Answers) -> Answers:
    """Into the period just chosen: four weeks must not turn into four days."""
    ratio = _DAYS[answers.get("unit", "week")] / _DAYS[answers["period"]]
    factors = {"periods": ratio, "interval": ratio, "capacity": 1 / ratio}
    figures = {key: answers[key] * by for key, by in factors.items() if is_number(answers.get(key))}
    whole = {key: math.ceil(round(figure, 6)) for key, figure in figures.items()}
    return answers | whole | {"unit": answers["period"]}


def _make(answers: Answers) -> tuple[Data, str]:
    data = new_scenario(**answers)
    doses = total_of(data["vaccines"][0]["deliveries"], "doses")
    return data, tr(
        "That is enough to fully vaccinate {share} of the population. Next, paste or import your real "
        "deliveries, which take the place of these.",
        share=formats.percent(min(1, doses / (2 if answers["interval"] else 1) / answers["population"])),
    )
