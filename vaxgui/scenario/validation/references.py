"""Rows that name a vaccine, a region or a group. A published plan is left out: it may outlive a name."""

from collections.abc import Iterator
from typing import get_args

from vaxgui.scenario.declaration import Named
from vaxgui.scenario.paths import Place
from vaxgui.scenario.references import references
from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.partial import UNKNOWN, Known
from vaxgui.scenario.validation.problems import Problem
from vaxgui.text.questions import names
from vaxgui.text.translation import tr


def unknown_names(scenario: Known) -> Iterator[Problem]:
    for named in get_args(Named):
        known = dict.fromkeys(row.text("name") for row in scenario.rows(named))
        if None in known or scenario.get(named) is UNKNOWN or (named == "vaccines" and not known):
            continue
        for path in references(named):
            for row in _rows(scenario, path[:-1]):
                for name in row.items(key := str(path[-1])) or [row.text(key)]:
                    if isinstance(name, str) and name not in known:
                        yield Problem((*row.path, key), _not_among(named, quoted(name), list(known)))
    single = {row.text("name") for row in scenario.rows("vaccines") if row.get("single_dose") is True}
    for row in (row for part in ("opening", "progress") for row in scenario.part(part).rows("owed")):
        if row.text("vaccine") in single - {None} and row.number("people") > 0:
            yield Problem((*row.path, "vaccine"), tr("is a single-dose vaccine, so no second dose is owed"))
    for row in scenario.part("progress").rows("moved"):
        if row.text("from") == row.text("to"):
            yield Problem((*row.path, "to"), tr("must differ from the place that the doses left"))


def _not_among(named: Named, name: str, known: list[str | None]) -> str:
    if named == "vaccines":
        return tr("{name} is not one of the vaccines: {choices}", name=name, choices=names(known, 10))
    if named == "regions":
        return tr("{name} is not one of the scenario's regions", name=name)
    return tr("{name} is not one of the scenario's groups", name=name)


def _rows(part: Known, path: Place) -> Iterator[Known]:
    if not path:
        yield part
    for key in map(str, path[:1]):
        for inner in part.rows(key) or [part.part(key)]:
            yield from _rows(inner, path[1:])
