"""A new scenario from a few questions."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS, Field
from vaxgui.scenario.generators import new_scenario, next_monday
from vaxgui.scenario.paths import total_of
from vaxgui.ui.document import Data
from vaxgui.ui.widgets.ask_dialog import Answers, AskDialog, Question
from vaxgui.ui.widgets.cell_text import shown_count


def ask_for_new_scenario(parent: QWidget, use: Callable[[Data], object]) -> None:
    weeks = replace(FIELDS["first_dose_periods"], unit="weeks")
    capacity = Field(
        "Capacity", "count", "doses a week", "The most doses that all centres together can give."
    )
    interval = Field("Second dose after", "count", "weeks", "The shortest time between the two doses.")
    doses = Field(
        "Deliveries", "count", "doses a week", "A rough figure will do; import the real ones later."
    )
    start = next_monday(dt.date.today()).isoformat()
    questions = {
        "name": Question(FIELDS["name"], "New campaign", heading="1. The campaign"),
        "start": Question(FIELDS["start"], start),
        "weeks": Question(weeks, 12, 1, limits.FIRST_DOSE_PERIODS // 7),
        "period": Question(FIELDS["period"], "week"),
        "population": Question(FIELDS["population"], 100_000, 1, limits.PEOPLE, "2. People and centres"),
        "weekly_capacity": Question(capacity, 28_000, 7),
        "vaccine": Question(
            replace(FIELDS["vaccines.name"], label="Vaccine"), "Vaccine A", heading="3. Supply"
        ),
        "interval_weeks": Question(interval, 4, 1, limits.INTERVAL_PERIODS // 7),
        "weekly_doses": Question(doses, 15_000),
    }
    AskDialog(parent, "New scenario", questions, _make, use).open()


def _make(answers: Answers) -> tuple[Data, str]:
    data = new_scenario(**answers)
    doses = total_of(data["vaccines"][0]["deliveries"], "doses")
    share = min(1, doses / 2 / answers["population"])
    enough = f"{shown_count(doses)} doses arrive in all: two each for {int(share * 100)}% of the population."
    return data, f"{enough} Everything can be changed later, and the notes list what is assumed."
