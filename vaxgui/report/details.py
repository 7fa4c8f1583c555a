"""The cost, how tight its proof is, and what one more dose would be worth."""

from collections.abc import Iterator

import numpy as np

from vaxgui.report.result import Result
from vaxgui.report.series import Chart, Curve, chart
from vaxgui.report.tables import Table, counts, dates, numbers, percents, texts
from vaxgui.scenario import wording
from vaxgui.version import VERSION

_METHODS = {
    "sdp": "The worst expected cost over every distribution with the scenario's means and covariances is a "
    "copositive program. This plan minimises its semidefinite (SDP) approximation.",
    "fast": "This plan minimises a quicker, slightly looser bound on the worst expected cost over every "
    "distribution with the scenario's means and covariances (a second-order cone program).",
    "expected": "This plan minimises the cost with every delivery and response at its mean (a linear "
    "program).",
}
_STATUSES = {
    "solved": "Finished",
    "time_limit": "Time limit reached",
    "stopped": "Stopped",
    "running": "Running",
}


def cost_unit(result: Result) -> str:
    return f"person-{result.scenario.period}s of waiting"


def method_table(result: Result) -> Table:
    plan = result.plan
    rows = {
        "Method": f"{wording.METHOD_NAMES[plan.method]} ({plan.method})",
        "Status": _STATUSES[plan.status],
        "Program": f"vaxgui {VERSION}",
    }
    if plan.seconds:
        rows["Time to solve"] = f"{plan.seconds:.1f} seconds"
    if result.outcomes:
        rows["Simulation"] = f"{result.outcomes.runs:,} futures, seed {result.outcomes.seed}"
    return Table(
        "method",
        "How the plan was made",
        [texts("Item", rows), texts("Value", rows.values())],
        _METHODS[plan.method],
    )


def cost_table(result: Result) -> Table:
    """With `result.tightness`, the lower bounds stand beside the proven ones."""
    cost, proven = result.plan.cost, result.plan.method != "expected"
    upper = [cost.backlog, cost.supply, cost.certain, cost.total]
    columns = [
        texts(
            "Part",
            ["Waiting for a first dose", "Shortage and expiry", "Invitations, doses and intervals", "Total"],
        ),
        counts("Proven to be at most" if proven else "Cost", upper),
    ]
    if not proven:
        note = f"In {cost_unit(result)}, if everything goes exactly as expected. It is no bound."
        return Table("cost", "Cost", columns, note)
    note = f"The worst expected cost of this very plan, in {cost_unit(result)}."
    if result.tightness:
        lower = [result.tightness.backlog_lower, result.tightness.supply_lower, cost.certain]
        lower.append(sum(lower))
        gaps = (1 - low / high if high > 1e-9 else None for low, high in zip(lower, upper, strict=True))
        columns += [counts("Known to be at least", lower), percents("Gap", gaps)]
        note += " The lower figure is the cost under one distribution with those moments, physical or not."
    return Table("cost", "Cost", columns, note)


def _marginal_curves(result: Result) -> list[Curve]:
    if result.marginal is None:
        return []
    vaccines = zip(result.plan.vaccines, result.marginal.supply, strict=True)
    return [
        Curve("Capacity", "capacity", "steps", result.marginal.capacity),
        *(Curve(f"Supply of {doses.name}", "other", "steps", values) for doses, values in vaccines),
    ]


def _marginal_note(result: Result) -> str:
    return f"The cost saved, in {cost_unit(result)}, by one more dose of capacity or of supply at that time."


def marginal_table(result: Result) -> Table | None:
    if not (curves := _marginal_curves(result)):
        return None
    columns = [dates(result.date_title, result.dates), *(numbers(c.label, c.values) for c in curves)]
    return Table("marginal", "Value of one more dose", columns, _marginal_note(result))


def marginal_chart(result: Result) -> Chart | None:
    if not (curves := _marginal_curves(result)):
        return None
    unit = f"Person-{result.scenario.period}s saved"
    return chart(result, "marginal", "Value of one more dose", unit, curves, _marginal_note(result))


def marginal_sentences(result: Result) -> Iterator[str]:
    if result.marginal is None:
        return
    scenario = result.plan.scenario
    is_open = [not scenario.is_closed(period) for period in range(len(result.dates))]
    vaccine = int(np.argmax(result.marginal.supply.max(axis=1)))
    for what, values in (
        ("capacity", result.marginal.capacity * is_open),
        (result.plan.vaccines[vaccine].name, result.marginal.supply[vaccine]),
    ):
        if values.max() < 0.01:
            yield f"More {what if what == 'capacity' else 'supply'} would make next to no difference."
        else:
            when = wording.when(scenario, int(np.argmax(values)))
            yield f"One more dose of {what} is worth most {when}: {values.max():,.2f} {cost_unit(result)}."
