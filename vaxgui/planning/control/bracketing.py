"""The search for the boldest setting that keeps a risk."""

import math
from collections.abc import Callable
from typing import NamedTuple

_TRIES, _TRIES_IN_A_BRACKET = 3, 7


class Goal(NamedTuple):
    """Each step has the `aim`, and a risk from `enough` to `limit` ends the search. A `smooth` risk can be
    interpolated; a count of spoilt futures jumps."""

    enough: float
    aim: float
    limit: float
    smooth: bool = False


def boldest(
    risk_at: Callable[[float], float], goal: Goal, guess: float, least: float, most: float
) -> float | None:
    """A setting from `least` to `most` that meets the goal, or None if even the least is too risky. Risk
    rises with the setting, often in proportion. Once a setting has been safe and another risky, the search
    stays between them."""
    safe, risky, setting, found = 0.0, math.inf, min(max(guess, least), most), dict[float, float]()
    while True:
        risk = found[setting] = risk_at(setting)
        if risk > goal.limit and setting <= least:
            return None
        safe, risky = (setting, risky) if risk <= goal.limit else (safe, setting)
        enough = safe == setting and (risk >= goal.enough or setting >= most)
        tired = len(found) >= (_TRIES if risky == math.inf else _TRIES_IN_A_BRACKET)
        if enough or (safe and (risky < (1.03 if goal.smooth else 2) * safe or tired)):
            return safe
        step = goal.smooth and _along_the_curve(found, goal.aim)
        setting = min(max(step or next_setting(setting, risk, goal.aim, len(found)), least), most)
        if safe and risky < math.inf and (not safe < setting < risky or (len(found) > 2 and not step)):
            setting = math.sqrt(safe * risky)


def _along_the_curve(found: dict[float, float], aim: float) -> float | None:
    """By the power law through the last two tries, if they lie on one that is not far from proportion."""
    if len(found) < 2:
        return None
    (before, its_risk), (setting, risk) = list(found.items())[-2:]
    power = math.log((risk + 1e-12) / (its_risk + 1e-12)) / math.log(setting / before)
    return setting * min(max((aim / (risk + 1e-12)) ** (1 / power), 0.05), 20.0) if 0.3 < power < 4 else None


def next_setting(setting: float, found: float, aim: float, tries: int) -> float:
    """In proportion to the risk. Steps down grow with the tries, since those have shown that it is not so."""
    step = min(max(aim / max(found, 1e-9), 0.05), 20.0)
    return setting * (step if step >= 1 else float(min(step**1.2, 0.9) ** 2 ** max(0, tries - 1)))
