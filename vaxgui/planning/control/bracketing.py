"""A bracketing search for the boldest setting: the largest whose risk is within a limit.

It fits a plan to its risk, tunes the rules of thumb, and finds the least change that reaches a target.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

_TRIES, _TRIES_IN_A_BRACKET = 3, 7
_LARGEST_LOG_STEP = math.log(20)  # one step changes the setting by a factor of 20 at most


class Goal(NamedTuple):
    """Each step aims for the risk `aim`, and a risk from `enough` to `limit` ends the search. A `smooth` risk
    can be interpolated, unlike a count of futures.

    With a `grid`, in rising order, only those settings are tried, and there is no cap on tries: the search
    also ends when the next larger one is too risky. Its first step assumes risk ∝ setting^`power`.
    """

    enough: float
    aim: float
    limit: float
    smooth: bool = False
    grid: Sequence[float] = ()
    power: float = 1.0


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
        if safe == setting and (risk >= goal.enough or setting >= most):
            return safe
        if between := [own for own in goal.grid if safe < own < risky]:
            setting = _next_on_the_grid(between, found, goal)
            continue
        tired = goal.grid or len(found) >= (_TRIES if risky == math.inf else _TRIES_IN_A_BRACKET)
        if safe and (risky < (1.03 if goal.smooth else 2) * safe or tired):
            return safe
        power = _power(found) if goal.smooth else 0
        step = 0.3 < power < 4 and _along(setting, risk, goal.aim, power)
        setting = min(max(step or next_setting(setting, risk, goal.aim, len(found)), least), most)
        if safe and risky < math.inf and (not safe < setting < risky or (len(found) > 2 and not step)):
            setting = math.sqrt(safe * risky)


def boldest_of(is_safe: Callable[[float], bool], grid: Sequence[float], guess: float) -> float | None:
    """Where all that is known of a setting is whether it is safe."""
    return boldest(lambda setting: not is_safe(setting), Goal(1, 0, 0, grid=grid), guess, grid[0], grid[-1])


def _next_on_the_grid(between: list[float], found: dict[float, float], goal: Goal) -> float:
    """The setting nearest to the power law's prediction or, where that is no guide, the middle one."""
    setting, risk = list(found.items())[-1]
    bracketed = min(found.values()) <= goal.limit < max(found.values())
    if not goal.smooth or len(found) >= _TRIES_IN_A_BRACKET:
        return between[len(between) // 2]
    power = _power(found)
    step = _along(setting, risk, goal.aim, power if power > 0.01 else goal.power / 4 ** (len(found) - 1))
    if bracketed and not 0.98 * between[0] < step < 1.02 * between[-1]:
        return between[len(between) // 2]
    return min(between, key=lambda own: abs(math.log(own / step)))


def _power(found: dict[float, float]) -> float:
    """p in risk ∝ setting^p, through the last two tries, or 0 before there are two."""
    if len(found) < 2:
        return 0
    (before, its_risk), (setting, risk) = list(found.items())[-2:]
    return math.log((risk + 1e-12) / (its_risk + 1e-12)) / math.log(setting / before)


def _along(setting: float, risk: float, aim: float, power: float) -> float:
    """The setting at which the risk would be `aim`, if risk ∝ setting^power."""
    return setting * math.exp(
        min(max(math.log(aim / (risk + 1e-12)) / power, -_LARGEST_LOG_STEP), _LARGEST_LOG_STEP)
    )


def next_setting(setting: float, found: float, aim: float, tries: int) -> float:
    """Assumes risk ∝ setting. Steps down grow with each try, since needing more tries disproves that."""
    step = min(max(aim / max(found, 1e-9), 0.05), 20.0)
    return setting * (step if step >= 1 else float(min(step**1.2, 0.9) ** 2 ** max(0, tries - 1)))
