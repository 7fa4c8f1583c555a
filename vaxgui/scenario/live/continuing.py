"""The deliveries that are assumed to follow a vaccine's last promise."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import ClassVar

from vaxgui.scenario import limits
from vaxgui.scenario.live.record import trust, weighed
from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.progress import Progress

_WEEK, _WEEKS = dt.timedelta(days=7), 4


class AssumedDelivery(Delivery):
    assumed: ClassVar[bool] = True


def assumed_deliveries(scenario: Scenario, vaccine: Vaccine) -> list[Delivery]:
    """From today on, in a live campaign."""
    progress = scenario.progress or Progress(today=scenario.start)
    today = max(progress.today, scenario.start)
    came = [(row.date, row.doses) for row in progress.delivered if row.vaccine == vaccine.name]
    coming = [lot for lot in vaccine.deliveries if lot.date >= today]
    return continued(scenario, vaccine, weighed(coming, trust(scenario).get(vaccine.name, 1)), came, today)


def continued(
    scenario: Scenario,
    vaccine: Vaccine,
    coming: Sequence[Delivery],
    came: Iterable[tuple[dt.date, float]],
    today: dt.date,
) -> list[Delivery]:
    """Weekly lots after those `coming`. The last four weeks count what `came` before today, then promises."""
    last = max((lot.date for lot in coming if lot.doses), default=today - _WEEK)
    since = last - _WEEKS * _WEEK if last >= today else today - _WEEKS * _WEEK - dt.timedelta(days=1)
    recent = [lot for lot in coming if lot.date > since and lot.doses]
    in_all = sum(lot.doses for lot in recent) + sum(doses for date, doses in came if since < date < today)
    doses = round((vaccine.continues or 0) * in_all / _WEEKS)
    if not doses:
        return []
    promises = (lot for lot in vaccine.deliveries if lot.date >= scenario.start and lot.doses)
    like = recent or sorted(promises, key=lambda lot: lot.date)[-_WEEKS:]
    size = sum(lot.doses for lot in like) or 1
    lives = [lot.expires - lot.date for lot in like if lot.expires]
    end = min(scenario.last_day(scenario.periods - 1), dt.date(limits.LAST_YEAR, 12, 31))
    return [
        AssumedDelivery(
            date=(date := last + week * _WEEK),
            doses=doses,
            sd=round(min(doses * sum(lot.sd for lot in like) / size, limits.DOSES)),
            late_chance=min(1.0, round(sum(lot.late_chance * lot.doses for lot in like) / size, 3)),
            late_by=max((lot.late_by for lot in like if lot.late_chance), default=0),
        ).model_copy(update={"expires": date + min(lives) if lives else None})
        for week in range(1, (end - last) // _WEEK + 1)
    ]
