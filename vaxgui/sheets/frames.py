"""A result's table as a pandas DataFrame."""

import pandas as pd

from vaxgui.report.tables import Column, Table

_TYPES = {"text": "string", "date": "datetime64[ns]", "count": "Int64"}


def frame_of(table: Table) -> pd.DataFrame:
    return pd.DataFrame({column.key: _series(column) for column in table.columns})


def _series(column: Column) -> pd.Series:
    types = {_TYPES.get(kind, "float64") for kind in column.kinds or [column.kind]}
    mixed = "float64" if types == {"Int64", "float64"} else "object"
    return pd.Series(column.values, dtype=types.pop() if len(types) == 1 else mixed)
