"""Weekly re-planning on three countries' real deliveries, which are beside the checkout and not ours."""

import datetime as dt
import json
from pathlib import Path

from tests.simulation.worlds import with_let_down
from vaxgui.scenario.validation.checks import validate
from vaxgui.sheets.replay_files import read_history
from vaxgui.simulation.history import History, Shipment, SupplierForecast
from vaxgui.simulation.replay import replay

ROOT = Path(__file__).parents[2]
DATA = ROOT.parent / "shared" / "data"
HEADER = ["country", "policy", "protection", "of the real", "fully vaccinated", "second doses", "let down"]


def _scenario(data):
    return with_let_down(
        validate(data | {"vaccines": [row | {"continues": 0.8} for row in data["vaccines"]]})
    )


def _from_tables(file, folder, until):
    scenario = _scenario(json.loads(file.read_bytes()))
    return scenario, read_history(scenario, folder / "delivered.csv", [folder / "forecasts"], until)


def countries():
    """Each with its scenario, its history, and the protection that it really reached."""
    belgium = ROOT / "docs" / "examples" / "belgium-2021.vaxplan"
    yield "Belgium", *_from_tables(belgium, DATA / "belgium", dt.date(2021, 7, 15)), 24.3e6
    by_age = belgium.with_stem("belgium-2021-by-age")
    yield "Belgium, with age limits", *_from_tables(by_age, DATA / "belgium", dt.date(2021, 7, 15)), 24.3e6
    france, day = json.loads((DATA / "france" / "DERIVED_replay.json").read_bytes()), dt.date.fromisoformat

    def shipments(rows):
        return tuple(Shipment(vaccine, day(date), doses) for date, vaccine, doses in rows)

    forecasts = tuple(
        SupplierForecast(day(date), shipments(rows)) for date, rows in france["forecasts"].items()
    )
    history = History(shipments(france["delivered"]), forecasts, day(france["until"]))
    yield "France", _scenario(france["scenario"]), history, france["real_protection"]
    germany = DATA / "germany"
    yield "Germany", *_from_tables(germany / "germany.vaxplan", germany, dt.date(2021, 7, 4)), 396.4e6


def rows():
    for name, scenario, history, real in countries() if DATA.is_dir() else ():
        for row in replay(scenario, history).policies:
            totals = row.totals
            if row.policy in ("robust", "stretch", "replanned"):
                harmed, given = (
                    totals["cancelled"] + totals["late_second_doses"],
                    totals["first_doses"] + totals["second_doses"],
                )
                yield [
                    name * (row.policy == "robust"),
                    row.title.lower(),
                    f"{totals['protected_weeks'] / 1e6:.1f}",
                    f"{totals['protected_weeks'] / real:.0%}",
                    *(f"{totals[key] / 1e6:.1f}" for key in ("fully_protected_weeks", "second_doses")),
                    f"{harmed / given:.1%}",
                ]
