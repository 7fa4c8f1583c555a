"""What a cost setting buys: speed against risk, and waiting against early invitations.

Every plan here is a fixed one, by the `fast` method. The points of a curve share their futures.
"""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from vaxgui.campaign.compiling import compiled
from vaxgui.engine.futures import Sampler, Stream
from vaxgui.errors import InputError
from vaxgui.planning.control.bracketing import boldest_of
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.formulation.costs import invitation_weights
from vaxgui.planning.plan import Plan
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.simulation.outcomes import Outcomes, RiskChoice, TradeOff, TradeOffPoint
from vaxgui.simulation.simulate import DEFAULT_RUNS, Trial
from vaxgui.task import Task
from vaxgui.text.formats import number
from vaxgui.text.translation import tr

Setting = Literal["shortage", "invitation"]
_SHORTAGE_COSTS = (0.5, 1, 2, 4, 8, 16, 32, 64, 128)
_INVITATION_SCALES = (0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1.2)
_CHEAPEST, _DEAREST, _COSTS_SEARCHED = 0.01, 100_000, 400  # 4% apart


def with_setting(scenario: Scenario, setting: Setting, value: float) -> Scenario:
    costs = scenario.costs
    changed = value if setting == "shortage" else costs.invitation.model_copy(update={"scale": value})
    return scenario.model_copy(update={"costs": costs.model_copy(update={setting: changed})})


class _Curve:
    def __init__(
        self, scenario: Scenario, setting: Setting, runs: int, seed: int, stream: int, task: Task
    ) -> None:
        self.scenario = remaining(scenario).fixed()
        self.trial = Trial(self.scenario, Sampler(compiled(self.scenario), task), runs, seed, stream=stream)
        self.points: dict[float, TradeOffPoint] = {}
        self._setting: Setting = setting

    @property
    def trade_off(self) -> TradeOff:
        return TradeOff(self._setting, tuple(self.points[value] for value in sorted(self.points)))

    def point(self, value: float, task: Task) -> TradeOffPoint:
        if value not in self.points:
            plan = plan_for(with_setting(self.scenario, self._setting, value), "fast", task=task.step(0, 0.8))
            outcomes = self.trial.outcomes(policy_of(plan), task.step(0.8, 1))
            self.points[value] = TradeOffPoint(value, plan, outcomes, _invitation_days(plan))
        return self.points[value]

    def trace(self, values: Sequence[float], task: Task) -> TradeOff:
        for value, step in task.each(values):
            self.point(value, step.step(0, 1, tr("Trying a weight of {weight}", weight=number(value))))
            task.partial(self.trade_off)
        return self.trade_off


def _invitation_days(plan: Plan) -> float:
    days = [(wave.date - plan.scenario.start).days for wave in plan.scenario.waves]
    return float(np.dot(days, plan.invitations) / max(plan.invitations.sum(), 1))


def risk_trade_off(
    scenario: Scenario, runs: int = 1_000, seed: int = 0, task: Task | None = None
) -> TradeOff:
    """Plans from bold to cautious, the scenario's own shortage cost among them."""
    task = task or Task()
    own = [] if scenario.costs.shortage is None else [scenario.costs.shortage]
    curve = _Curve(scenario, "shortage", runs, seed, Stream.REPORTED, task)
    return curve.trace(sorted({*_SHORTAGE_COSTS, *own}), task)


def invitation_trade_off(
    scenario: Scenario, runs: int = 1_000, seed: int = 0, task: Task | None = None
) -> TradeOff:
    """Plans from late invitations and short waits to early ones and long waits."""
    task = task or Task()
    curve = _Curve(scenario, "invitation", runs, seed, Stream.REPORTED, task)
    # A quadratic weight has other units: scale it to span what the linear one does, first wave to last.
    weights = invitation_weights(compiled(with_setting(curve.scenario, "invitation", 1)))
    periods = [curve.scenario.period_of(wave.date) for wave in curve.scenario.waves]
    unit = float(np.ptp(periods) / np.ptp(weights)) if len(set(periods)) > 1 else 1
    values = {_rounded(scale * unit) for scale in _INVITATION_SCALES}
    return curve.trace(sorted(values | {scenario.costs.invitation.scale}), task)


def choose_by_risk(
    scenario: Scenario, risk_limit: float, runs: int = DEFAULT_RUNS, seed: int = 0, task: Task | None = None
) -> RiskChoice:
    """The shortage cost whose plan protects most, with at most this chance of a cancelled appointment or a
    late second dose: on the futures of the search, and again on fresh ones."""
    check_risk_limit(risk_limit)
    task = task or Task()
    curve = _Curve(scenario, "shortage", runs, seed, Stream.TUNING, task)
    _search(curve, risk_limit, task.step(0, 0.9))
    within = [point for point in curve.points.values() if _is_within(point.outcomes, risk_limit)]
    within.sort(key=lambda point: -point.outcomes.totals["protected_weeks"].mean)
    for attempt, point in enumerate(within):
        fresh = Trial(curve.scenario, curve.trial.sampler, runs, seed, stream=Stream.CONFIRMING + attempt)
        outcomes = fresh.outcomes(policy_of(point.plan), task.step(0.9, 1, tr("Confirming")), curves=True)
        if outcomes.risk.value <= risk_limit:
            chosen = TradeOffPoint(point.value, point.plan, outcomes, point.invitation_days)
            return RiskChoice(risk_limit, chosen, curve.trade_off)
    return RiskChoice(risk_limit, None, curve.trade_off)


def check_risk_limit(risk_limit: float) -> None:
    if not 0 <= risk_limit <= 1:
        raise InputError(tr("The risk must be a chance from 0% to 100%."))


def _search(curve: _Curve, risk_limit: float, task: Task) -> None:
    """Risk falls as shortage costs more, so the setting is 1 / cost."""
    grid = np.geomspace(1 / _DEAREST, 1 / _CHEAPEST, _COSTS_SEARCHED).tolist()
    steps = math.ceil(math.log2(len(grid))) + 1

    def is_safe(setting: float) -> bool:
        cost, done = _rounded(1 / setting), len(curve.points)
        step = task.step(
            done / steps, (done + 1) / steps, tr("Trying a weight of {weight}", weight=number(cost))
        )
        return _is_within(curve.point(cost, step).outcomes, risk_limit)

    boldest_of(is_safe, grid, grid[len(grid) // 2])


def _is_within(outcomes: Outcomes, risk_limit: float) -> bool:
    """By one standard error, so that the choice does not rest on lucky futures."""
    risk = outcomes.risk.value
    return risk + math.sqrt(risk * (1 - risk) / outcomes.runs) <= risk_limit or risk_limit == 1


def _rounded(value: float) -> float:
    """A figure that a planner can read and type."""
    return float(f"{value:.3g}")
