"""How many appointments already made a change would move.

They are the first-dose slots that are open to booking, those people's second doses, and the second doses
owed.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

from vaxgui.planning.plan import Plan
from vaxgui.scenario.adopted import AdoptedPair, AdoptedPlan
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining


class Moved(NamedTuple):
    first: int = 0
    second: int = 0


def moved_by_plan(scenario: Scenario, plan: Plan) -> Moved:
    """If `plan` took the place of the scenario's published one."""
    if scenario.adopted is None:
        return Moved()
    planned = plan.scenario
    offered, opened = Counter[tuple[str, int]](), _opened(scenario.adopted, planned)
    for slot in scenario.adopted.slots:
        if (period := planned.period_of(slot.date)) in opened:
            offered[slot.vaccine, period] += slot.first
    for limit in planned.opening.published:
        offered[limit.vaccine, planned.period_of(limit.date)] = limit.first
    before, after = (defaultdict[tuple[str, int], Counter[int]](Counter) for _ in range(2))
    for pair in _noticed_pairs(scenario, planned):
        before[pair.vaccine, planned.period_of(pair.first)][planned.period_of(pair.second)] += pair.people
    for doses in plan.vaccines:
        offered.subtract({(doses.name, period): slots for period, slots in enumerate(doses.first.tolist())})
        for first, second, people in doses.pairs.tolist():
            after[doses.name, first][second] += people
    # Somebody whose first dose goes has been counted there.
    paired = sum(
        min(old.total(), after[key].total()) - (old & after[key]).total() for key, old in before.items()
    )
    late = sum(shortfall.people for shortfall in plan.shortfalls if shortfall.kind == "second_dose")
    return Moved((+offered).total(), paired + late)


def moved_by_intervals(before: Scenario, after: Scenario) -> int:
    """The second doses that cannot keep their date, now that vaccines have other intervals."""
    old = {vaccine.name: vaccine.gaps for vaccine in before.vaccines}
    new = {each.name: each.gaps for each in after.vaccines if old.get(each.name, each.gaps) != each.gaps}
    if not new or before.period != after.period or not (before.adopted or before.progress):
        return 0
    rests = remaining(before), remaining(after)
    owed, still_owed = (Counter[object]() for _ in rests)
    for rest, dates in zip(rests, (owed, still_owed), strict=True):
        for row in rest.opening.owed:
            dates[row.vaccine, row.due] += row.people
    return (owed - still_owed).total() + sum(
        pair.people
        for pair in _noticed_pairs(before, rests[0])
        if pair.vaccine in new
        and (pair.second - pair.first).days // after.period_days not in new[pair.vaccine]
    )


def _noticed_pairs(scenario: Scenario, rest: Scenario) -> list[AdoptedPair]:
    if scenario.adopted is None:
        return []
    opened = _opened(scenario.adopted, rest)
    return [pair for pair in scenario.adopted.pairs if rest.period_of(pair.first) in opened]


def _opened(adopted: AdoptedPlan, rest: Scenario) -> range:
    """The notice period, and what the published plan said to open beyond it: a week, as far as it is firm."""
    beyond = 7 // rest.period_days if adopted.correction is None and adopted.safety is None else 1
    return range(rest.notice + max(0, rest.period_of(adopted.start) + beyond))
