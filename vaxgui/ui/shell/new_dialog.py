"""A new scenario from a few questions."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS, Field
from vaxgui.scenario.generators import new_scenario, next_monday
from vaxgui.scenario.paths import total_of
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data
from vaxgui.ui.widgets.ask_dialog import Answers, AskDialog, Question


def ask_for_new_scenario(parent: QWidget, use: Callable[[Data], object]) -> None:
    weeks, weekly = tr("weeks"), tr("doses a week")
    capacity = Field(
        tr("Capacity"), "count", weekly, tr("The most doses that all centres together can give.")
    )
    interval = Field(tr("Second dose after"), "count", weeks, tr("The shortest time between the two doses."))
    doses = Field(tr("Deliveries"), "count", weekly, tr("A rough figure will do: it is only a placeholder."))
    length = replace(FIELDS["first_dose_periods"], unit=weeks)
    questions = {
        "name": Question(FIELDS["name"], tr("New campaign")),
        "start": Question(FIELDS["start"], next_monday(dt.date.today()).isoformat()),
        "weeks": Question(length, 12, 1, limits.FIRST_DOSE_PERIODS // 7),
        "period": Question(FIELDS["period"], "week"),
        "population": Question(FIELDS["population"], 100_000, 1, limits.PEOPLE),
        "weekly_capacity": Question(capacity, 28_000, 7),
        "vaccine": Question(replace(FIELDS["vaccines.name"], label=tr("Vaccine")), tr("Vaccine A")),
        "interval_weeks": Question(interval, 4, 1, limits.INTERVAL_PERIODS // 7),
        "weekly_doses": Question(doses, 15_000),
    }
    AskDialog(parent, tr("New scenario"), questions, _make, use).open()


def _make(answers: Answers) -> tuple[Data, str]:
    data = new_scenario(**answers)
    doses = total_of(data["vaccines"][0]["deliveries"], "doses")
    return data, tr(
        "That is two doses each for {share} of the population. Next, paste or import your real deliveries, "
        "which take the place of these.",
        share=formats.percent(min(1, doses / 2 / answers["population"])),
    )
