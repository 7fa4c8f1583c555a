"""Array types, and running totals along the first axis."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def running(rows: Floats, step: np.ufunc = np.add) -> Floats:
    """`step.accumulate` in place, which for long rows is several times quicker row by row."""
    if rows[:1].size < 100:
        return np.asarray(step.accumulate(rows, axis=0, out=rows))
    for row in range(1, len(rows)):
        step(rows[row], rows[row - 1], out=rows[row])
    return rows


def least_ahead(rows: Floats) -> Floats:
    """For each row, the least of it and those after it."""
    return running(rows[::-1].copy(), np.minimum)[::-1]
