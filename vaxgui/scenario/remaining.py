"""From a scenario, live or not, to what is left to plan."""

from vaxgui.scenario.by_group import by_group
from vaxgui.scenario.groups import with_everyone
from vaxgui.scenario.live.continuing import assumed_deliveries
from vaxgui.scenario.live.record import trust, weighed
from vaxgui.scenario.live.restart import restart
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Scenario


def remaining(scenario: Scenario) -> Scenario:
    """The scenario from the period that holds today, with `opening` filled in and neither `progress` nor
    `adopted`. Promises are weighed, and supply that `continues` is written out as deliveries. If people
    differ, it is `by_group`."""
    progress, weights = scenario.progress, trust(scenario)
    if progress is None:
        rest = scenario.model_copy(update={"adopted": None})
    else:
        scenario = with_everyone(scenario) if scenario.people_differ else scenario
        now = standing(scenario)
        rest = restart(
            scenario, now.period, now.opening, now.stock, now.coming, now.spare_capacity, now.spare_by_region
        )
    if rest.people_differ:
        rest = by_group(rest)
    if not weights and not any(vaccine.continues for vaccine in scenario.vaccines):
        return rest
    today, vaccines = max(progress.today, rest.start) if progress else rest.start, []
    for vaccine, left in zip(scenario.vaccines, rest.vaccines, strict=True):
        weight = weights.get(vaccine.name, 1)
        kept = (weighed([lot], weight)[0] if lot.date >= today else lot for lot in left.deliveries)
        deliveries = (*kept, *assumed_deliveries(scenario, vaccine))
        vaccines.append(left.model_copy(update={"deliveries": deliveries, "continues": None}))
    return rest.model_copy(update={"vaccines": tuple(vaccines)})
