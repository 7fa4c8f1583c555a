"""The search for the boldest setting that keeps a risk."""

import math
from collections.abc import Callable

from vaxgui.planning.constants import CONSTANTS

_TRIES, _TRIES_IN_A_BRACKET, _NARROW = 3, 7, 2.0


def boldest(
    risk_at: Callable[[float], float], limit: float, aim: float, guess: float, least: float, most: float
) -> float | None:
    """A setting from `least` to `most` whose risk is within the limit and not far below `aim`, or None if
    even the least is too risky. Risk rises with the setting, often in proportion; where it does not, the
    search halves the bracket between a safe setting and a risky one."""
    safe, risky, setting, tries = 0.0, math.inf, min(max(guess, least), most), 0
    while True:
        found, tries = risk_at(setting), tries + 1
        if found > limit and setting <= least:
            return None
        safe, risky = (setting, risky) if found <= limit else (safe, setting)
        enough = safe == setting and (
            found >= aim * CONSTANTS.risk_enough / CONSTANTS.risk_aim or setting >= most
        )
        if enough or (
            safe
            and (risky < _NARROW * safe or tries >= (_TRIES if risky == math.inf else _TRIES_IN_A_BRACKET))
        ):
            return safe
        setting = min(max(next_setting(setting, found, aim, tries), least), most)
        if safe and risky < math.inf and (tries > 2 or not safe < setting < risky):
            setting = math.sqrt(safe * risky)


def next_setting(setting: float, found: float, aim: float, tries: int) -> float:
    """In proportion to the risk. Steps down grow with the tries, since those have shown that it is not so."""
    step = min(max(aim / max(found, 1e-9), 0.05), 20.0)
    return setting * (step if step >= 1 else float(min(step**1.2, 0.9) ** 2 ** max(0, tries - 1)))
