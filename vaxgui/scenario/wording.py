"""Numbers and dates as the reports' sentences write them."""

import datetime as dt

from vaxgui.scenario.model import Scenario
from vaxgui.text.formats import about, count, day
from vaxgui.text.translation import marked

# Spelt out here because strftime follows the machine's language, and the sentences are English.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
METHOD_NAMES = {
    "sdp": marked("Optimised"),
    "fast": marked("Quick draft"),
    "expected": marked("Averages only"),
}


def people(value: float, rough: bool = False) -> str:
    return "1 person" if round(value) == 1 else f"{about(value) if rough else count(value)} people"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def last_day(scenario: Scenario, period: int) -> dt.date:
    return scenario.date_of(period + 1) - dt.timedelta(days=1)


def when(scenario: Scenario, period: int) -> str:
    """ "on 1 March 2027", or "in the week of 1 March 2027"."""
    return f"{'on' if scenario.period == 'day' else 'in the week of'} {day(scenario.date_of(period))}"
