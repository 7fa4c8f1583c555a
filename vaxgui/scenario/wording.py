"""Numbers and dates as the reports' sentences write them."""

import datetime as dt
from collections.abc import Sequence

from vaxgui.scenario.model import Scenario

# Spelt out here because strftime follows the machine's language, and the sentences are English.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
METHOD_NAMES = {"sdp": "Optimised", "fast": "Quick draft", "expected": "Averages only"}


def count(value: float) -> str:
    return f"{round(value):,}"


def about(value: float) -> str:
    """An estimate, to three figures."""
    return count(float(f"{value:.3g}"))


def people(value: float, rough: bool = False) -> str:
    return "1 person" if round(value) == 1 else f"{about(value) if rough else count(value)} people"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    """Never rounds a little to none, or nearly all to all."""
    if 1e-9 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1 - 1e-9:
        return "over 99.9%"
    fine = 1e-9 < share < 0.0995 or 0.99 < share < 1 - 1e-9
    return f"{share:.1%}".replace(".0%", "%") if fine else f"{share:.0%}"


def day(date: dt.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1]} {date.year}"


def short_day(date: dt.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1][:3]} {date.year}"


def span(first: dt.date, last: dt.date) -> str:
    if first == last:
        return day(first)
    opening = day(first).removesuffix(f" {last.year}")
    same_month = (first.year, first.month) == (last.year, last.month)
    return f"{first.day if same_month else opening} to {day(last)}"


def last_day(scenario: Scenario, period: int) -> dt.date:
    return scenario.date_of(period + 1) - dt.timedelta(days=1)


def when(scenario: Scenario, period: int) -> str:
    """ "on 1 March 2027", or "in the week of 1 March 2027"."""
    return f"{'on' if scenario.period == 'day' else 'in the week of'} {day(scenario.date_of(period))}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
