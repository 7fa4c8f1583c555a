"""A plan as the plain data of `vaxgui solve --json`. Its keys are public: add to them, never change them."""

from typing import Any

from vaxgui.languages import english, with_english
from vaxgui.report.groups import groups_json
from vaxgui.report.regions import regions_json
from vaxgui.report.result import Result
from vaxgui.report.this_week import cautions
from vaxgui.version import VERSION


def plan_json(result: Result) -> dict[str, Any]:
    plan, cost = result.plan, result.plan.cost
    return {
        "method": plan.method,
        "status": plan.status,
        "cost": {part: float(getattr(cost, part)) for part in ("total", "backlog", "supply", "certain")},
        "start": plan.scenario.start.isoformat(),
        "period": plan.scenario.period,
        "adaptive": plan.caution is not None,
        "let_down": plan.scenario.let_down,
        "risk": plan.scenario.risk,
        "firm_periods": result.firm,
        "firm_shortfall": plan.firm_shortfall,
        "wave_dates": [wave.date.isoformat() for wave in plan.scenario.waves],
        "invitations": plan.invitations.tolist(),
        "vaccines": [
            {
                "name": doses.name,
                "first": doses.first.tolist(),
                "second": doses.second.tolist(),
                "booster": doses.booster.tolist(),
                "write_off": doses.write_off.tolist(),
                "pairs": doses.pairs.tolist(),
                "likely": _likely(result, index),
            }
            for index, doses in enumerate(plan.vaccines)
        ],
        "groups": groups_json(result),
        "regions": regions_json(result),
        "shortfalls": [
            {
                "kind": row.kind,
                "vaccine": row.vaccine,
                "period": int(row.period),
                "people": int(row.people),
                "cause": row.cause,
            }
            for row in plan.shortfalls
        ],
        "notes": [english(note) for note in (*with_english(lambda: tuple(cautions(result))), *result.notes)],
        "seconds": round(plan.seconds, 3),
        "vaxgui": VERSION,
    }


def _likely(result: Result, vaccine: int) -> dict[str, list[int]] | None:
    """An adaptive plan's slots as they come to be published: the figures of the schedule."""
    if not (result.outcomes and result.outcomes.slots):
        return None
    slots, periods = result.slots(vaccine), result.plan.scenario.first_dose_periods
    rows = {
        "first": slots.first[:periods],
        "second": slots.second,
        "booster": slots.booster[:periods],
        "low": slots.both.low,
        "high": slots.both.high,
    }
    return {key: [round(value) for value in values.tolist()] for key, values in rows.items()}
