"""Plan a two-dose vaccination campaign.

The names here are the Python interface, described in docs/scripting.md; every submodule is internal. NumPy
and the solvers are imported when first needed, so importing this package is quick.
"""

from vaxgui.api import (
    compare,
    export_region_workbooks,
    export_schedule,
    export_shipments,
    export_workbook,
    load,
    plan_data,
    save,
    simulate,
    solve,
    tables,
)
from vaxgui.errors import InputError, VaxguiError
from vaxgui.version import VERSION as __version__

__all__ = [
    "InputError",
    "VaxguiError",
    "__version__",
    "compare",
    "export_region_workbooks",
    "export_schedule",
    "export_shipments",
    "export_workbook",
    "load",
    "plan_data",
    "save",
    "simulate",
    "solve",
    "tables",
]
