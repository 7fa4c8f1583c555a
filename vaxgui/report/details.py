"""The cost, how tight its proof is, and what one more dose would be worth."""

from collections.abc import Iterator

import numpy as np

from vaxgui.report.result import Result
from vaxgui.report.series import Curve
from vaxgui.report.tables import Table, counts, dates, numbers, percents, texts
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr
from vaxgui.version import VERSION

METHOD_NAMES = {
    "sdp": marked("Optimised"),
    "fast": marked("Quick draft"),
    "expected": marked("Averages only"),
}
_METHODS = {
    "sdp": marked(
        "The worst expected cost over every distribution with the scenario's means and covariances is a "
        "copositive program. This plan minimises its semidefinite (SDP) approximation."
    ),
    "fast": marked(
        "This plan minimises a quicker, slightly looser bound on the worst expected cost over every "
        "distribution with the scenario's means and covariances (a second-order cone program)."
    ),
    "expected": marked(
        "This plan minimises the cost with every delivery and response at its mean (a linear program)."
    ),
}
_STATUSES = {
    "solved": marked("Finished"),
    "time_limit": marked("Time limit reached"),
    "stopped": marked("Stopped"),
    "running": marked("Running"),
}


def cost_unit(result: Result) -> str:
    return tr("person-days of waiting") if result.scenario.period == "day" else tr("person-weeks of waiting")


def method_table(result: Result) -> Table:
    plan = result.plan
    rows = {
        tr("Method"): f"{tr(METHOD_NAMES[plan.method])} ({plan.method})",
        tr("Status"): tr(_STATUSES[plan.status]),
        tr("Program"): f"vaxgui {VERSION}",
    }
    if plan.seconds:
        rows[tr("Seconds to solve")] = formats.number(plan.seconds, 1, fixed=True)
    if result.outcomes:
        rows[tr("Simulations")] = formats.count(result.outcomes.runs)
        rows[tr("Random seed")] = str(result.outcomes.seed)
    columns = [texts("item", tr("Item"), rows), texts("value", tr("Value"), rows.values())]
    return Table("method", tr("How the plan was made"), columns, tr(_METHODS[plan.method]))


def cost_table(result: Result) -> Table:
    """With `result.tightness`, the lower bounds stand beside the proven ones."""
    cost, unit = result.plan.cost, cost_unit(result)
    upper = [cost.backlog, cost.supply, cost.certain, cost.total]
    parts = [
        tr("Waiting for a first dose"),
        tr("Shortage and expiry"),
        tr("Invitations, doses and intervals"),
        tr("Total"),
    ]
    columns = [texts("part", tr("Part"), parts)]
    if result.plan.method == "expected":
        note = tr("The cost if everything goes exactly as expected. It is no bound.")
        return Table("cost", tr("Cost"), [*columns, counts("cost", tr("Cost"), upper, unit=unit)], note)
    columns.append(counts("at_most", tr("Proven to be at most"), upper, unit=unit))
    notes = [tr("The worst expected cost of these very slots and invitations.")]
    if result.plan.caution is not None:
        notes = [
            tr(
                "The worst expected cost of the plan's aims, against the surprises that come too late to "
                "correct. The risk is simulated, not proven."
            )
        ]
    if result.plan.pooled:
        notes.append(tr("It is proven for the whole, before regions, packs and vials are allowed for."))
    if result.tightness:
        lower = [result.tightness.backlog_lower, result.tightness.supply_lower, cost.certain]
        lower.append(sum(lower))
        gaps = (1 - low / high if high > 1e-9 else None for low, high in zip(lower, upper, strict=True))
        columns += [counts("at_least", tr("Known to be at least"), lower), percents("gap", tr("Gap"), gaps)]
        notes.append(
            tr("The lower figure is the cost under one distribution with those moments, physical or not.")
        )
    return Table("cost", tr("Cost"), columns, " ".join(notes))


def _marginal_curves(result: Result) -> dict[str, Curve]:
    if result.marginal is None:
        return {}
    curves = {"capacity": Curve(tr("Capacity"), "capacity", "steps", result.marginal.capacity)}
    for doses, values in zip(result.plan.vaccines, result.marginal.supply, strict=True):
        curves[f"supply:{doses.name}"] = Curve(
            tr("Supply of {vaccine}", vaccine=doses.name), "other", "steps", values
        )
    return curves


def _marginal_words(result: Result) -> tuple[str, str, str]:
    """The title, the unit and the note."""
    unit = tr("Days of waiting") if result.scenario.period == "day" else tr("Weeks of waiting")
    note = tr(
        "What one more dose of capacity or of supply is worth at that time, in one person's waiting saved."
    )
    return tr("Value of one more dose"), unit, note


def marginal_table(result: Result) -> Table | None:
    if not (curves := _marginal_curves(result)):
        return None
    title, unit, note = _marginal_words(result)
    columns = [numbers(key, curve.label, curve.values, unit.lower()) for key, curve in curves.items()]
    return Table("marginal", title, [dates("date", result.date_title, result.dates), *columns], note)


def marginal_sentences(result: Result) -> Iterator[str]:
    if result.marginal is None:
        return
    is_open = [not result.plan.scenario.is_closed(period) for period in range(len(result.dates))]
    capacity, supply = result.marginal.capacity * is_open, result.marginal.supply
    if capacity.max() < 0.01:
        yield tr("More capacity would make next to no difference.")
    else:
        yield tr(
            "More capacity is worth most around {date}.",
            date=formats.day(result.dates[int(np.argmax(capacity))]),
        )
    if supply.max() < 0.01:
        yield tr("More supply would make next to no difference.")
    else:
        vaccine, period = np.unravel_index(np.argmax(supply), supply.shape)
        name, date = result.plan.vaccines[vaccine].name, formats.day(result.dates[period])
        yield tr("More {vaccine} is worth most around {date}.", vaccine=name, date=date)
