"""Standard deviations, correlations and covariances that no distribution can have."""

import math
from collections.abc import Iterator
from typing import Any

from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.partial import Known
from vaxgui.scenario.validation.problems import Place, Problem
from vaxgui.text import formats
from vaxgui.text.translation import tr

SHARES_TOLERANCE = 0.005
# Matrices are typed to a few decimals, which leaves a singular one slightly indefinite.
MATRIX_TOLERANCE = 1e-3
EXACT = 1e-9


def impossible_spreads(scenario: Known) -> Iterator[Problem]:
    for wave in [*scenario.rows("waves"), *scenario.part("opening").rows("invitations")]:
        yield from _response(wave, "response")
    for group in scenario.rows("groups"):
        yield from _response(group, "uptake")
    yield from _response_correlation(scenario)
    yield from _booking_curve(scenario.part("booking_curve"))


def _response(wave: Known, key: str) -> Iterator[Problem]:
    """A share with mean r has a variance of at most r(1 − r)."""
    response = wave.number(key)
    widest = math.sqrt(response * (1 - response))
    if wave.number(f"{key}_sd") > widest + EXACT:
        message = tr(
            "must be at most {most}: a response of {response} on average cannot vary by more",
            most=formats.percent(math.floor(widest * 1000 + EXACT) / 1000, 1),
            response=formats.percent(response, 4),
        )
        yield Problem((*wave.path, f"{key}_sd"), message)


def _response_correlation(scenario: Known) -> Iterator[Problem]:
    path = ("response_correlation",)
    given, waves = scenario.get("response_correlation", 0), len(scenario.items("waves"))
    if not isinstance(given, list | tuple):
        if waves > 1 and given < -1 / (waves - 1) - EXACT:
            lowest = quoted(math.ceil(-1000 / (waves - 1)) / 1000)
            yield Problem(path, tr("must be {lowest} or more, with this many waves", lowest=lowest))
        return
    yield from _matrix(path, given, waves if scenario.has("waves") else len(given))
    for index, value in _diagonal(given):
        if abs(value - 1) > 1e-6:
            yield Problem((*path, index, index), tr("must be 1 on the diagonal"))


def _booking_curve(curve: Known) -> Iterator[Problem]:
    shares = curve.items("shares")
    if shares and abs(sum(shares) - 1) > SHARES_TOLERANCE + EXACT:
        yield Problem(
            (*curve.path, "shares"),
            tr("must add up to 100%, not {total}", total=formats.percent(sum(shares), 2)),
        )
    if not curve.has("covariance"):
        return
    path, covariance = (*curve.path, "covariance"), curve.items("covariance")
    if curve.has("concentration"):
        yield Problem(path, tr("contradicts the concentration: give one or the other"))
    yield from _matrix(path, covariance, len(shares) or len(covariance))
    for index, value in _diagonal(covariance[: len(shares)]):
        widest = shares[index] * (1 - shares[index])
        if value < 0 or value > widest + SHARES_TOLERANCE:
            message = tr(
                "is a share's variance, so it must lie between 0 and {most}", most=formats.number(widest, 4)
            )
            yield Problem((*path, index, index), message)


def _diagonal(rows: Any) -> Iterator[tuple[int, float]]:
    for index, row in enumerate(rows):
        if isinstance(row, list | tuple) and index < len(row):
            yield index, row[index]


def _matrix(path: Place, rows: Any, size: int) -> Iterator[Problem]:
    if len(rows) != size:
        yield Problem(path, _wrong_size(size, len(rows)))
        return
    lengths = [len(row) if isinstance(row, list | tuple) else None for row in rows]
    for index, length in enumerate(lengths):
        if length is not None and length != size:
            yield Problem((*path, index), _wrong_size(size, length))
    if set(lengths) == {size}:
        yield from _symmetric_and_definite(path, rows)


def _wrong_size(size: int, given: int) -> str:
    return tr("must have one entry for each wave or share, so {size}, not {given}", size=size, given=given)


def _symmetric_and_definite(path: Place, rows: Any) -> Iterator[Problem]:
    import numpy as np  # most scenarios have no matrix, and can be checked before NumPy has loaded

    matrix = np.array(rows, dtype=float)
    matrix /= np.abs(np.nan_to_num(matrix)).max() or 1
    unequal = np.argwhere(np.tril(np.abs(matrix - matrix.T) > 1e-6)).tolist()
    for row, column in unequal:
        message = tr("must be {value}, for the matrix to be symmetric", value=quoted(rows[column][row]))
        yield Problem((*path, row, column), message)
    if not unequal and not np.isnan(matrix).any() and np.linalg.eigvalsh(matrix)[0] < -MATRIX_TOLERANCE:
        yield Problem(path, tr("these cannot all hold at once (the matrix is not positive semidefinite)"))
