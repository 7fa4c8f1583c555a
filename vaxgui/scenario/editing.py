"""Edits that reach beyond the table that they are made in."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from vaxgui.scenario.declaration import Named
from vaxgui.scenario.paths import (
    ABSENT,
    Place,
    as_date,
    is_number,
    rows_at,
    value_at,
    with_value,
)
from vaxgui.scenario.references import with_names
from vaxgui.scenario.reliability import USUAL, figures, following, remembered, usual_of
from vaxgui.text.translation import tr

Data = dict[str, Any]
Origins = Sequence[int | None]
CORRELATION: Place = ("response_correlation",)
COVARIANCE: Place = ("booking_curve", "covariance")
CONCENTRATION: Place = ("booking_curve", "concentration")
SHARES: Place = ("booking_curve", "shares")


def with_rows(data: Data, path: Place, rows: list[Any], origins: Origins) -> Data:
    """Replace a table, and keep in step whatever refers to its rows.

    `origins` gives each row's former position, or None for a new row.
    """
    changed: Data = with_value(data, path, rows)
    if path == ("vaccines",):
        return _follow_vaccines(changed, rows_at(data, path), origins)
    if path in (("regions",), ("groups",)):
        named: Named = "regions" if path == ("regions",) else "groups"
        return _follow_a_name(changed, named, rows_at(data, path), origins)
    if list(origins) == list(range(len(rows_at(data, path)))):
        return changed
    if path == ("waves",):
        return _follow_matrix(changed, CORRELATION, origins, diagonal=1)
    if path == SHARES:
        return _follow_matrix(changed, COVARIANCE, origins, diagonal=0)
    return changed


def with_field(data: Data, path: Place, value: Any) -> Data:
    """Set one value. A vaccine's new name carries through the actuals and the published plan, and its
    reliability through the deliveries that have none of their own."""
    changed: Data = with_value(data, path, value)
    if path[0] == "vaccines" and path[2:] == ("name",):
        before = rows_at(data, ("vaccines",))
        return _follow_vaccines(changed, before, range(len(before)))
    if path[0] == "vaccines" and len(path) == 3 and path[2] in USUAL:
        start, table, key = as_date(data.get("start")), (*path[:2], "deliveries"), path[2]
        old = value_at(data, path[:2])
        if isinstance(old, dict) and key != "shelf_life_days":  # a lot's own expiry is no estimate
            old = remembered(old)
        was, now = (usual_of({key: value_at(each, (key,))}) for each in (old, value_at(changed, path[:2])))
        rows = [
            following(row, figures(row, was, start), figures(row, now, start))
            if isinstance(row, dict)
            else row
            for row in rows_at(data, table)
        ]
        changed = with_value(changed, table, rows) if rows else changed
    return changed


def without(data: Data, path: Place) -> Data:
    """Take a key or a row out."""
    if isinstance(last := path[-1], str):
        return with_field(data, path, ABSENT)
    rows = rows_at(data, path[:-1])
    kept = [row for row in range(len(rows)) if row != last]
    return with_rows(data, path[:-1], [rows[row] for row in kept], kept)


def _follow_matrix(data: Data, path: Place, origins: Origins, diagonal: int) -> Data:
    old = value_at(data, path)
    if not isinstance(old, list):
        return data
    size = len(old)
    padded = [(row if isinstance(row, list) else []) + [0] * size for row in old]
    kept = [origin if origin is not None and origin < size else None for origin in origins]
    matrix = [[0 if i is None or j is None else padded[i][j] for j in kept] for i in kept]
    for position, origin in enumerate(kept):
        if origin is None:
            matrix[position][position] = diagonal
    changed: Data = with_value(data, path, matrix)
    return changed


def _references(vaccines: list[Any]) -> list[str]:
    """What other rows call each vaccine. While two share a name, their rows must still be told apart."""
    seen: Counter[str] = Counter()
    names = []
    for vaccine in vaccines:
        name = str(value_at(vaccine, ("name",), "")).strip() and str(vaccine["name"])
        name = name or tr("(unnamed)")
        seen[name] += 1
        names.append(name if seen[name] == 1 else tr("{name} (namesake {n})", name=name, n=seen[name]))
    return names


def _follow_vaccines(data: Data, before: list[Any], origins: Origins) -> Data:
    old, new = _references(before), _references(rows_at(data, ("vaccines",)))
    names: dict[str, str | None] = dict.fromkeys(old)
    names |= {old[origin]: name for origin, name in zip(origins, new, strict=False) if origin is not None}
    names = {was: name for was, name in names.items() if was != name}
    return with_names(data, "vaccines", names)


def _follow_a_name(data: Data, named: Named, before: list[Any], origins: Origins) -> Data:
    """One name typed over carries through. A pasted list may be in another order, so it renames nothing."""
    old, new = (
        [str(value_at(row, ("name",), "")) for row in rows] for rows in (before, rows_at(data, (named,)))
    )
    gone, added = set(old) - set(new), set(new) - set(old) - {""}
    pairs = [(old[origin], name) for origin, name in zip(origins, new, strict=True) if origin is not None]
    renamed = [(was, name) for was, name in pairs if was in gone and name in added]
    return with_names(data, named, dict(renamed)) if len(renamed) == 1 else data


def _number(value: Any) -> float:
    return float(value) if is_number(value) else 0


def with_correlation_matrix(data: Data, full: bool) -> Data:
    """Spell one correlation out as a matrix, or sum a matrix up as the mean of its pairs."""
    size, given = len(rows_at(data, ("waves",))), value_at(data, CORRELATION, 0)
    if full:
        value: Any = [[1 if i == j else _number(given) for j in range(size)] for i in range(size)]
    else:
        pairs = [_number(value_at(given, (i, j))) for i in range(size) for j in range(i)]
        value = round(sum(pairs) / len(pairs), 6) if pairs else 0
    return data | {"response_correlation": value}


def with_curve_covariance(data: Data, full: bool) -> Data:
    """Spell the concentration κ out as (diag d − ddᵀ)/(κ + 1), or find the κ of the same total variance."""
    shares = [max(0, _number(share)) for share in rows_at(data, SHARES)]
    total = sum(shares) or 1
    d = [share / total for share in shares]
    if full:
        kappa = _number(value_at(data, CONCENTRATION))
        scale = 1 / (kappa + 1) if kappa > 0 else 0
        value: Any = [[-scale * a * b or 0 for b in d] for a in d]
        for i, a in enumerate(d):
            value[i][i] = scale * a * (1 - a)
            for j in range(i):
                value[i][j] = value[j][i]
        given, dropped = COVARIANCE, CONCENTRATION
    else:
        variance = sum(_number(value_at(data, (*COVARIANCE, i, i))) for i in range(len(d)))
        value = (
            float(f"{max(sum(a * (1 - a) for a in d) / variance - 1, 0.01):.6g}") if variance > 0 else None
        )
        given, dropped = CONCENTRATION, COVARIANCE
    changed: Data = with_value(with_value(data, dropped, ABSENT), given, value)
    return changed
