"""Counts of only some regions, made whole with what is worked out for the others and for the centre."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence

from vaxgui.scenario.live.by_region import owed_by_region
from vaxgui.scenario.live.regional_stock import stock_by_region
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.progress import CountedOwed, CountedStock, Progress


def with_whole_counts(scenario: Scenario, progress: Progress) -> Progress:
    """`progress.given` all name a region."""
    for vaccine in scenario.vaccines:
        for date, counted in _partial(progress.stock, vaccine):
            before = progress.model_copy(update={"stock": [row for row in progress.stock if row.date < date]})
            rest = _uncounted_stock(scenario, before, vaccine, date, counted)
            progress = progress.model_copy(update={"stock": (*progress.stock, *rest)})
        for date, counted in _partial(progress.owed, vaccine):
            before = progress.model_copy(update={"owed": [row for row in progress.owed if row.date < date]})
            owed = (
                row for row in owed_by_region(scenario, before, vaccine, date) if row.region not in counted
            )
            progress = progress.model_copy(
                update={"owed": (*progress.owed, *(CountedOwed(**dict(row), date=date) for row in owed))}
            )
    return progress


def _partial(
    counts: Sequence[CountedStock | CountedOwed], vaccine: Vaccine
) -> Iterator[tuple[dt.date, set[str | None]]]:
    """Each date whose rows all name a region, with those regions."""
    places: dict[dt.date, set[str | None]] = {}
    for row in counts:
        if row.vaccine == vaccine.name:
            places.setdefault(row.date, set()).add(row.region)
    return ((date, places[date]) for date in sorted(places) if None not in places[date])


def _uncounted_stock(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, date: dt.date, counted: set[str | None]
) -> Iterator[CountedStock]:
    whole, away = stock_by_region(scenario, progress, vaccine, date)
    centre = Counter({lot.expires: round(lot.doses) for lot in whole})
    for row in away:
        if not row.arrives:
            centre[row.expires] -= row.doses
            if row.region not in counted:
                yield CountedStock(**row.model_dump(exclude={"arrives"}), date=date)
    for expires, doses in centre.items():
        yield CountedStock(vaccine=vaccine.name, date=date, doses=doses, expires=expires)
