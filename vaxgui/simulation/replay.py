"""Every policy through the deliveries that really came, each deciding from only what was known then."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from vaxgui.errors import InputError
from vaxgui.planning.solve import solve
from vaxgui.scenario.model import Delivery, Scenario
from vaxgui.scenario.progress import Progress
from vaxgui.scenario.remaining import remaining
from vaxgui.simulation.compare import INVITATIONS_NOTE, planned_once
from vaxgui.simulation.futures import Futures, Sampler, whole
from vaxgui.simulation.history import History, HistoryOutlook, like_the_scenarios
from vaxgui.simulation.outcomes import Replay, ReplayedPolicy
from vaxgui.simulation.replanning import Replanning
from vaxgui.simulation.state import SimulationState
from vaxgui.simulation.trade_offs import check_risk_limit
from vaxgui.simulation.tuning import DEFAULT_RISK_LIMIT, RULES, Entry, Tuning
from vaxgui.task import Task
from vaxgui.text.formats import listed

_ONE_HISTORY = (
    "This is one history, so it has no sampling error and proves little about risk. People are taken to book "
    "exactly as the scenario expects."
)


def replay(
    scenario: Scenario, history: History, risk_limit: float = DEFAULT_RISK_LIMIT, task: Task | None = None
) -> Replay:
    """The rules are tuned, and the plans that are made once are made, on what was known at the start."""
    check_risk_limit(risk_limit)
    task = task or Task()
    scenario = _starting_point(scenario, history)
    periods = _periods(scenario, history)
    if periods < 1:
        raise InputError(
            f"The record of deliveries ends on {history.until}, before the end of the scenario's first "
            f"{scenario.period}, which starts on {scenario.start}. There is nothing to replay."
        )
    outlook = HistoryOutlook(scenario, history)
    known = _with_deliveries(scenario, outlook.known(0))
    replanning = Replanning(known, task, outlook)
    entries = _decided_at_the_start(known, outlook, risk_limit, task.step(0, 0.5))
    entries.append(("replanned", "fast method", replanning))
    truth = _what_happened(scenario, history)
    policies = []
    for (name, setting, policy), step in task.step(0.5, 1).each(entries, "Replaying"):
        state = SimulationState(known, truth)
        run = state.run(policy, step, periods)
        totals = {measure: float(value[0]) for measure, value in run.totals.items()}
        curves = {curve: values[:, 0] for curve, values in run.curves.items()}
        limits = np.array([course.limits[:, 0] for course in state.courses])
        policies.append(ReplayedPolicy(name, setting, totals, curves, limits))
    notes = (*history.notes, _ONE_HISTORY, *[INVITATIONS_NOTE] * (len(known.waves) > 1), *replanning.notes)
    notes += _taken_as_certain(scenario, history)
    return Replay(known, periods, tuple(policies), notes)


def _periods(scenario: Scenario, history: History) -> int:
    return min(scenario.periods, ((history.until - scenario.start).days + 1) // scenario.period_days)


def _starting_point(scenario: Scenario, history: History) -> Scenario:
    """A live campaign from today, or from its start if the history holds no period after today."""
    rest, progress = remaining(scenario), scenario.progress
    if progress is None or _periods(rest, history) > 0:
        return rest
    # Corrections and the adopted plan date from later on; actuals count only up to the new today.
    actuals = {name: getattr(progress, name) for name in ("delivered", "given", "invited", "booked")}
    return remaining(
        scenario.model_copy(update={"progress": Progress(today=scenario.start, **actuals), "adopted": None})
    )


def _decided_at_the_start(
    known: Scenario, outlook: HistoryOutlook, risk_limit: float, task: Task
) -> list[Entry]:
    robust = solve(known, "fast", task=task.step(0, 0.1))
    expected = solve(known, "expected", task=task.step(0.1, 0.2))
    tuning = Tuning(Sampler(known, task), expected.invitations, risk_limit)
    rules = [tuning.entry(name, step, outlook) for name, step in task.step(0.2, 1).each(RULES)]
    return planned_once(robust, expected) + rules


def _taken_as_certain(scenario: Scenario, history: History) -> tuple[str, ...]:
    promised = {row.vaccine for forecast in history.forecasts for row in forecast.shipments}
    certain = []
    for vaccine in scenario.vaccines:
        coming = [lot for lot in vaccine.deliveries if lot.date >= scenario.start]
        if (coming or vaccine.name in promised) and not any(lot.sd or lot.late_chance for lot in coming):
            certain.append(vaccine.name)
    note = (
        f"The scenario gives no spread or lateness for {listed(certain)}, so every policy takes "
        "those promises as certain."
    )
    return (note,) if certain else ()


def _with_deliveries(scenario: Scenario, coming: Mapping[str, Sequence[Delivery]]) -> Scenario:
    """The scenario's opening stock, then these deliveries."""
    vaccines = []
    for vaccine in scenario.vaccines:
        held = [lot for lot in vaccine.deliveries if lot.date < scenario.start]
        vaccines.append(vaccine.model_copy(update={"deliveries": (*held, *coming[vaccine.name])}))
    return scenario.model_copy(update={"vaccines": tuple(vaccines)})


def _what_happened(scenario: Scenario, history: History) -> Futures:
    """One future: the actual deliveries, with stock and bookings at their means."""
    since_start = [row for row in history.actual if row.date >= scenario.start]
    actual = {
        vaccine.name: like_the_scenarios(scenario, vaccine, since_start) for vaccine in scenario.vaccines
    }
    drawn = next(Sampler(_with_deliveries(scenario, actual)).batches(1, seed=0))
    deliveries = tuple(
        replace(real, doses=whole(real.lots.doses[:, None]), arrival=real.lots.on_time[:, None])
        for real in drawn.deliveries
    )
    return Futures(drawn.demand, drawn.demand.response[:, None], drawn.demand.curve[:, None], deliveries)
