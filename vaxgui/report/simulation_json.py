"""What `simulate`, `compare`, `replay` and `seek` find, as plain data. These keys are public: add to them,
and never change one."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from vaxgui.languages import english
from vaxgui.report.differences import changed_inputs_table
from vaxgui.report.result import Result
from vaxgui.scenario.groups import groups_of
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import Comparison, Outcomes, PolicyResult, Replay, TradeOff
from vaxgui.simulation.questions.prospect import Prospect, Target
from vaxgui.simulation.questions.seeking import Remedy


def outcomes_json(scenario: Scenario, outcomes: Outcomes) -> dict[str, Any]:
    """`scenario` is the one that was simulated: `plan.scenario`."""
    chances = {
        "cancellation": outcomes.cancellation,
        "late_second_dose": outcomes.late_second_dose,
        "either": outcomes.risk,
        "further": outcomes.further_risk,
    }

    def date(period: int | None) -> str | None:
        return None if period is None else scenario.last_day(period).isoformat()

    return {
        "runs": outcomes.runs,
        "seed": outcomes.seed,
        "mean": {name: total.mean for name, total in outcomes.totals.items()},
        "standard_error": {name: total.error for name, total in outcomes.totals.items()},
        "range": {name: [total.low, total.high] for name, total in outcomes.totals.items()},
        "chance": {name: chance.value for name, chance in chances.items()},
        "chance_interval": {name: [chance.low, chance.high] for name, chance in chances.items()},
        "let_down": outcomes.let_down and asdict(outcomes.let_down),
        "milestones": [
            {"doses": row.doses, "share": row.share, "chance": row.chance}
            | {"early": date(row.early), "median": date(row.median), "late": date(row.late)}
            for row in outcomes.milestones
        ],
        "groups": [
            {"name": name, "size": group.size, "with_first_dose": float(group.with_first_dose.mean[-1])}
            for name, group in zip(groups_of(scenario).names, outcomes.groups, strict=False)
        ],
        "notes": [*map(english, outcomes.notes)],
    }


def simulated_rule_json(scenario: Scenario, policy: str, setting: str, outcomes: Outcomes) -> dict[str, Any]:
    return {"policy": policy, "setting": english(setting)} | outcomes_json(scenario, outcomes)


def simulated_plan_json(
    result: Result, policy: str, outcomes: Outcomes, notes: Sequence[str], what_if: str | None
) -> dict[str, Any]:
    """`outcomes` need not be the result's own: they may be under `what_if`, or in the planner's futures."""
    plan = result.plan
    return {
        "policy": policy,
        "method": plan.method,
        "status": plan.status,
        "shortage": plan.scenario.costs.shortage,
        **outcomes_json(plan.scenario, outcomes),
        **_explanation(result),
        "notes": [*map(english, notes)],
        "what_if": None if what_if is None else english(what_if),
    }


def _explanation(result: Result) -> dict[str, Any]:
    if result.marginal is None:
        return {}
    planned = result.plan.scenario
    names = [vaccine.name for vaccine in planned.vaccines]
    return {
        "what_ifs": [
            {"what_if": english(row.title)} | outcomes_json(planned, row.outcomes) for row in result.what_ifs
        ],
        "losses": [
            {
                "vaccine": names[loss.vaccine],
                "date": str(planned.vaccines[loss.vaccine].deliveries[loss.row].date),
            }
            | {key: value for key, value in asdict(loss).items() if key not in ("vaccine", "row")}
            for loss in result.losses
        ],
        "one_more_dose": {
            "capacity": result.marginal.capacity.tolist(),
            "supply": dict(zip(names, result.marginal.supply.tolist(), strict=True)),
        },
    }


def comparison_json(
    scenario: Scenario, comparison: Comparison, trade_offs: Sequence[TradeOff] = ()
) -> dict[str, Any]:
    def rows(policies: Sequence[PolicyResult]) -> list[dict[str, Any]]:
        return [
            {"policy": row.policy, "setting": english(row.setting), "wins": row.wins}
            | {"gain": row.gain.mean, "gain_error": row.gain.error}
            | outcomes_json(scenario, row.outcomes)
            for row in policies
        ]

    traced = {curve.setting: _trade_off(curve) for curve in trade_offs}
    return {
        "notice_periods": comparison.notice,
        "risk_limit": comparison.limits.risk,
        "let_down_limit": comparison.limits.let_down,
        "policies": rows(comparison.policies),
        "replanned": rows(comparison.replanned),
        "notes": [*map(english, comparison.notes)],
        **({"trade_offs": traced} if traced else {}),
    }


def _trade_off(trade_off: TradeOff) -> list[dict[str, float]]:
    return [
        {"value": point.value, "risk": point.outcomes.risk.value, "invitation_days": point.invitation_days}
        | {name: point.outcomes.totals[name].mean for name in ("protected_weeks", "wait_days")}
        for point in trade_off.points
    ]


def differences_json(before: Result, after: Result) -> dict[str, Any]:
    rows = changed_inputs_table(before, after).rows()
    return {
        key: outcomes_json(result.plan.scenario, result.outcomes)
        for key, result in (("before", before), ("after", after))
        if result.outcomes
    } | {"changed_inputs": [dict(zip(("input", "before", "after"), row, strict=True)) for row in rows]}


def seek_json(own: Prospect, target: Target, remedy: Remedy | None, limit: str | None) -> dict[str, Any]:
    """`own` is the prospect of the scenario as it is."""
    return {
        "reachable": remedy is not None,
        "factor": remedy and remedy.factor,
        "limit": limit,
        "coverage": round((remedy.prospect if remedy else own).share_by(target.date), 6),
    }


def replay_json(replay: Replay) -> dict[str, Any]:
    scenario = replay.scenario
    names = [vaccine.name for vaccine in scenario.vaccines]
    limits = slice(min(replay.periods, scenario.first_dose_periods))
    return {
        "start": scenario.start.isoformat(),
        "until": scenario.last_day(replay.periods - 1).isoformat(),
        "policies": [
            {
                "policy": row.policy,
                "setting": english(row.setting),
                "totals": dict(row.totals),
                "first": dict(zip(names, row.first_dose_limits[:, limits].astype(int).tolist(), strict=True)),
            }
            for row in replay.policies
        ],
        "notes": [*map(english, replay.notes)],
    }
