"""A plan as the plain data of `vaxgui solve --json`. Its keys are public: add to them, never change them."""

from typing import Any

from vaxgui.languages import english
from vaxgui.planning.plan import Plan
from vaxgui.report.regions import regions_json
from vaxgui.version import VERSION


def plan_json(plan: Plan) -> dict[str, Any]:
    cost = plan.cost
    return {
        "method": plan.method,
        "status": plan.status,
        "cost": {part: float(getattr(cost, part)) for part in ("total", "backlog", "supply", "certain")},
        "start": plan.scenario.start.isoformat(),
        "period": plan.scenario.period,
        "wave_dates": [wave.date.isoformat() for wave in plan.scenario.waves],
        "invitations": plan.invitations.tolist(),
        "vaccines": [
            {
                "name": doses.name,
                "first": doses.first.tolist(),
                "second": doses.second.tolist(),
                "write_off": doses.write_off.tolist(),
                "pairs": doses.pairs.tolist(),
            }
            for doses in plan.vaccines
        ],
        "regions": regions_json(plan),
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
        "notes": [english(note) for note in plan.notes],
        "seconds": round(plan.seconds, 3),
        "vaxgui": VERSION,
    }
