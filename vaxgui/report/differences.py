"""What changed between two results: the inputs, and then the outcomes."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from vaxgui.report import outcomes as simulated
from vaxgui.report.answers import cut_short_sentence
from vaxgui.report.details import METHOD_NAMES
from vaxgui.report.result import Result
from vaxgui.report.tables import Column, Kind, Table, Value, texts
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import MEASURES
from vaxgui.simulation.summary import MILESTONES
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn

Change = tuple[str, str, str]
_AVERAGED = ("wait_days", "cancelled", "late_second_doses", "protected_weeks", "fully_protected_weeks")
_NAMING_KEYS = ("name", "vaccine", "from", "date", "promised", "due")


def pinned_sentence(pinned: Result) -> str:
    return tr("Before is the pinned result, “{name}”. After is this plan.", name=pinned.name)


def end_date_sentences(before: Result, after: Result) -> Iterator[str]:
    """Where one reaches a share that the other misses only for the end of its first doses."""
    shares = sorted({*MILESTONES, *filter(None, [after.scenario.coverage_target])})
    for name, result, other in ((tr("Before"), before, after), (tr("After"), after, before)):
        if (own := result.prospect) and (rival := other.prospect):
            missed = (share for share in shares if own.is_cut_short(share) and rival.reaches(share))
            if share := next(missed, None):
                yield cut_short_sentence(own, share, formats.in_quotes(name))


def changed_inputs_table(before: Result, after: Result) -> Table:
    rows = changed_inputs(before.scenario, after.scenario)
    old, new = (tr(METHOD_NAMES[result.plan.method]) for result in (before, after))
    if old != new:
        rows.append((tr("Method"), old, new))
    titles = {"input": tr("Input"), "before": tr("Before"), "after": tr("After")}
    columns = [texts(key, title, (row[i] for row in rows)) for i, (key, title) in enumerate(titles.items())]
    return Table("changed_inputs", tr("Changed inputs"), columns, "" if rows else tr("Nothing has changed."))


def changed_inputs(before: Scenario, after: Scenario) -> list[Change]:
    """Rows are matched by name or date, so one row added does not shift all the others."""
    old, new = (
        scenario.model_dump(by_alias=True, exclude={"adopted", "saved_plan"}) for scenario in (before, after)
    )
    return list(_changes(old, new, "", ()))


def _changes(old: Any, new: Any, key: str, words: tuple[str, ...]) -> Iterator[Change]:
    if old == new:
        return
    if isinstance(old, dict) or isinstance(new, dict):
        old, new = old or {}, new or {}
        for member in old | new:
            inner = f"{key}.{member}".lstrip(".")
            label = (FIELDS[inner].label,) if inner in FIELDS and inner != "vaccines" else ()
            yield from _changes(old.get(member), new.get(member), inner, words + label)
    elif any(isinstance(rows, tuple) and rows and isinstance(rows[0], dict) for rows in (old, new)):
        yield from _changed_rows(_named(old or ()), _named(new or ()), key, words)
    elif _is_matrix(old) and _is_matrix(new) and len(old) == len(new):
        for row, (before, after) in enumerate(zip(old, new, strict=True), 1):
            yield from _changes(before, after, key, (*words, tr("row {number}", number=row)))
    elif old not in (None, ()) or new not in (None, ()):
        yield ", ".join(words), _shown(old, key), _shown(new, key)


def _changed_rows(
    old: dict[str, Any], new: dict[str, Any], key: str, words: tuple[str, ...]
) -> Iterator[Change]:
    for name in old | new:
        if name in old and name in new:
            yield from _changes(old[name], new[name], key, (*words, name))
        else:
            yield ", ".join((*words, name)), _summary(old.get(name), key), _summary(new.get(name), key)
    if key == "groups" and [name for name in old if name in new] != [name for name in new if name in old]:
        yield ", ".join((words[-1], tr("order"))), "; ".join(old), "; ".join(new)


def _named(rows: tuple[dict[str, Any], ...]) -> dict[str, Any]:
    seen, named = Counter[str](), {}
    for row in rows:
        name = ", ".join(_shown(row[key], "") for key in _NAMING_KEYS if row.get(key))
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return named


def _summary(row: dict[str, Any] | None, key: str) -> str:
    if row is None:
        return tr("not there")
    if "deliveries" in row:
        return trn("{n} dose", "{n} doses", sum(lot["doses"] for lot in row["deliveries"]))
    member = next(member for member in row if member not in _NAMING_KEYS)
    return formats.labelled(FIELDS[f"{key}.{member}"].label, _shown(row[member], f"{key}.{member}"))


def _is_matrix(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], tuple)


def _shown(value: Any, key: str) -> str:
    field = FIELDS.get(key)
    if value is None or value in ((), ""):
        return field.blank if field and field.blank else tr("none")
    if _is_matrix(value):
        return tr("a {size} × {size} matrix", size=len(value))
    if isinstance(value, tuple):
        return ("–" if key == "vaccines.interval" else ", ").join(_shown(item, key) for item in value)
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, dt.date):
        return formats.short_day(value)
    if isinstance(value, str):
        return value
    if field and field.kind == "percent":
        return tr("{number}%", number=formats.number(100 * value, 8))
    return formats.number(value, 10)


def changed_outcomes_table(before: Result, after: Result) -> Table:
    """Simulated outcomes where both have them, and otherwise what each plan expects."""
    if not (before.outcomes and after.outcomes):
        before, after = replace(before, outcomes=None), replace(after, outcomes=None)
    old, new = _figures(before), _figures(after)
    labels = [label for label in old if label in new and (old[label][1] or new[label][1])]
    kinds = [old[label][0] for label in labels]
    changes = [_change(old[label][1], new[label][1]) for label in labels]

    def column(key: str, title: str, figures: dict[str, tuple[Kind, Value]]) -> Column:
        values = [tr("not reached") if figures[label][1] is None else figures[label][1] for label in labels]
        return Column(key, title, "count", values, kinds=kinds)

    columns = [
        texts("outcome", tr("Outcome"), labels),
        column("before", tr("Before"), old),
        column("after", tr("After"), new),
        Column(
            "change",
            tr("Change"),
            "count",
            changes,
            kinds=["text" if kind == "date" else kind for kind in kinds],
        ),
    ]
    note = (
        " ".join(
            [
                tr("Small changes may be sampling error."),
                simulated.risk_note(after.outcomes),
                tr(simulated.PROTECTION),
            ]
        )
        if after.outcomes
        else after.basis
    )
    return Table("changed_outcomes", tr("Changed outcomes"), columns, note)


def _change(old: Value, new: Value) -> Value:
    if isinstance(old, dt.date) and isinstance(new, dt.date):
        if (days := (new - old).days) > 0:
            return trn("{n} day later", "{n} days later", days)
        return trn("{n} day sooner", "{n} days sooner", -days) if days else tr("none")
    return new - old if isinstance(old, int | float) and isinstance(new, int | float) else None


def _figures(result: Result) -> dict[str, tuple[Kind, Value]]:
    """The same figures as the result's own pages give: the middle simulation's, or an average."""
    plan, population = result.plan, result.scenario.population
    figures: dict[str, tuple[Kind, Value]] = {
        tr("With a first dose"): ("percent", float(result.likely("with_first_dose").values[-1]) / population),
        tr("Fully vaccinated"): ("percent", float(result.likely("fully_vaccinated").values[-1]) / population),
    }
    if outcomes := result.outcomes:
        risk = simulated.risk_column([outcomes])
        figures[risk.title] = ("percent", risk.values[0])
        for row in outcomes.milestones:
            figures[simulated.milestone_title(row)] = (
                "date",
                simulated.reached_by(plan.scenario, row.median),
            )
        for key in MEASURES:
            total = outcomes.totals[key]
            value = total.mean if key in _AVERAGED else total.median
            figures[simulated.measure_title(key)] = (simulated.kind_of(key), float(value))
    figures[tr("First-dose slots")] = ("count", int(result.slots().first.sum()))
    figures[tr("Second-dose slots")] = ("count", int(result.slots().second.sum()))
    return figures
