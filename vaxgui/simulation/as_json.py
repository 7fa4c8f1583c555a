"""Simulated results as plain data. These keys are public: add to them, and never change one."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from vaxgui.languages import english
from vaxgui.scenario.groups import groups_of
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import Comparison, Outcomes, PolicyResult, Replay, TradeOff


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


def comparison_json(scenario: Scenario, comparison: Comparison) -> dict[str, Any]:
    def rows(policies: Sequence[PolicyResult]) -> list[dict[str, Any]]:
        return [
            {"policy": row.policy, "setting": english(row.setting), "wins": row.wins}
            | {"gain": row.gain.mean, "gain_error": row.gain.error}
            | outcomes_json(scenario, row.outcomes)
            for row in policies
        ]

    return {
        "notice_periods": comparison.notice,
        "risk_limit": comparison.limits.risk,
        "let_down_limit": comparison.limits.let_down,
        "policies": rows(comparison.policies),
        "replanned": rows(comparison.replanned),
        "notes": [*map(english, comparison.notes)],
    }


def trade_off_json(trade_off: TradeOff) -> list[dict[str, float]]:
    return [
        {"value": point.value, "risk": point.outcomes.risk.value, "invitation_days": point.invitation_days}
        | {name: point.outcomes.totals[name].mean for name in ("protected_weeks", "wait_days")}
        for point in trade_off.points
    ]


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
