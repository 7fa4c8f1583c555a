"""Every policy through the deliveries that really came, each deciding from only what was known then."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from vaxgui.campaign.compiling import compiled
from vaxgui.engine.futures import Futures, Sampler, promised_future
from vaxgui.engine.running import run
from vaxgui.errors import InputError
from vaxgui.languages import with_english
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.model import Delivery, Scenario
from vaxgui.scenario.progress import Progress
from vaxgui.scenario.remaining import remaining
from vaxgui.simulation.compare import for_rules, invitations_note, on_averages, planned_once
from vaxgui.simulation.history import History, HistoryOutlook, like_the_scenarios
from vaxgui.simulation.outcomes import CURVES, Limits, Replay, ReplayedPolicy
from vaxgui.simulation.replanning import Replanning
from vaxgui.simulation.tuning import RULES, Entry, Tuning, limits_of
from vaxgui.task import Task
from vaxgui.text.formats import day, listed
from vaxgui.text.translation import tr


def replay(
    scenario: Scenario, history: History, risk_limit: float | None = None, task: Task | None = None
) -> Replay:
    """The rules are tuned, and the plans that are made once are made, on what was known at the start.
    Without a `risk_limit`, the rules keep the scenario's limits."""
    limits, task = limits_of(scenario, risk_limit), task or Task()
    scenario = _starting_point(scenario, history)
    periods = _periods(scenario, history)
    if periods < 1:
        raise InputError(
            tr(
                "The record of deliveries ends on {until}, before the scenario's first period does, on "
                "{end}. There is nothing to replay.",
                until=day(history.until),
                end=day(scenario.last_day(0)),
            )
        )
    outlook = HistoryOutlook(scenario, history)
    known = _with_deliveries(scenario, outlook.known(0))
    replanning = Replanning(known, task, outlook, refit=True)
    entries = _decided_at_the_start(known, outlook, limits, task.step(0, 0.3))
    entries.append(("replanned", replanning.setting, replanning))
    truth = _what_happened(scenario, history)
    policies = []
    for (name, setting, policy), step in task.step(0.3, 1).each(entries, tr("Replaying")):
        lived = run(policy, truth, step, periods)
        totals = {measure: float(value[0]) for measure, value in lived.totals.items()}
        curves = {curve: lived.curves[curve][:, 0] for curve in CURVES}
        slots = np.array([lane.limits.sum(axis=(1, 2)) for lane in lived.engine.lanes])
        for link, lane in enumerate(lived.engine.lanes):
            slots[link, list(lane.withdrawn)] += [np.sum(taken) for taken in lane.withdrawn.values()]
        policies.append(
            ReplayedPolicy(name, setting, totals, curves, policy.campaign.first_by_vaccine(slots))
        )
    notes = history.notes + with_english(lambda: _notes(scenario, history))
    notes += invitations_note() * (len(known.waves) > 1) + replanning.notes
    return Replay(known, periods, tuple(policies), notes)


def _periods(scenario: Scenario, history: History) -> int:
    return min(scenario.periods, ((history.until - scenario.start).days + 1) // scenario.period_days)


def _starting_point(scenario: Scenario, history: History) -> Scenario:
    """A live campaign from today, or from its start if the history holds no period after today."""
    progress = scenario.progress
    if progress and _periods(remaining(scenario), history) <= 0:
        # Corrections and the published plan date from later on; actuals count only up to the new today.
        actuals = {
            name: tuple(row for row in getattr(progress, name) if row.date < scenario.start)
            for name in ("delivered", "given", "invited", "booked", "lost")
        }
        scenario = scenario.model_copy(
            update={"progress": Progress(today=scenario.start, **actuals), "adopted": None}
        )
    rest = remaining(scenario)
    # Supply is continued anew from each week's promises.
    vaccines = tuple(
        left.model_copy(
            update={
                "continues": own.continues,
                "deliveries": tuple(lot for lot in left.deliveries if not lot.assumed),
            }
        )
        for own, left in zip(scenario.vaccines, rest.vaccines, strict=True)
    )
    return rest.model_copy(update={"vaccines": vaccines})


def _decided_at_the_start(
    known: Scenario, outlook: HistoryOutlook, limits: Limits, task: Task
) -> list[Entry]:
    """An adaptive plan is made anew each week, so its row is that of re-planning; the robust row is fixed."""
    sampler = Sampler(compiled(known), task)
    robust = plan_for(known.fixed(), "fast", task=task.step(0, 0.1))
    expected = on_averages(known, task.step(0.1, 0.2))
    tuning = Tuning(sampler, for_rules(robust, expected), limits)
    rules = [tuning.entry(name, step, outlook) for name, step in task.step(0.2, 1).each(RULES)]
    return [planned_once("robust", robust, sampler), planned_once("expected", expected, sampler), *rules]


def _notes(scenario: Scenario, history: History) -> Iterator[str]:
    yield tr(
        "This is one history, so it has no sampling error and proves little about risk. People are taken "
        "to book exactly as the scenario expects."
    )
    promised = {row.vaccine for forecast in history.forecasts for row in forecast.shipments}
    certain = []
    for vaccine in scenario.vaccines:
        coming = [lot for lot in vaccine.deliveries if lot.date >= scenario.start]
        unsure = vaccine.spread or vaccine.late_chance or any(lot.sd or lot.late_chance for lot in coming)
        if (coming or vaccine.name in promised) and not unsure:
            certain.append(vaccine.name)
    if certain:
        yield tr(
            "The scenario gives no spread or lateness for {vaccines}, so every policy takes those promises "
            "as certain.",
            vaccines=listed(certain),
        )


def _with_deliveries(scenario: Scenario, coming: Mapping[str, Sequence[Delivery]]) -> Scenario:
    """The scenario's opening stock, then these deliveries."""
    vaccines = []
    for vaccine in scenario.vaccines:
        held = [lot for lot in vaccine.deliveries if lot.date < scenario.start]
        vaccines.append(
            vaccine.model_copy(update={"deliveries": (*held, *coming[vaccine.name]), "continues": None})
        )
    return scenario.model_copy(update={"vaccines": tuple(vaccines)})


def _what_happened(scenario: Scenario, history: History) -> Futures:
    """One future: the actual deliveries, with stock and bookings at their means."""
    since_start = [row for row in history.actual if row.date >= scenario.start]
    actual = {
        vaccine.name: like_the_scenarios(scenario, vaccine, since_start) for vaccine in scenario.vaccines
    }
    return promised_future(compiled(_with_deliveries(scenario, actual)))
