"""A scenario's data with what was learnt."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from vaxgui.scenario import limits
from vaxgui.scenario.editing import with_curve_covariance
from vaxgui.scenario.learning.bookings import BookingFit
from vaxgui.scenario.learning.deliveries import DeliveryFit, as_promised
from vaxgui.scenario.learning.estimate import SPREADS
from vaxgui.scenario.learning.uptake import UptakeFit
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import with_value

Data = dict[str, Any]


def applied(data: Data, scenario: Scenario, fits: Sequence[DeliveryFit | BookingFit | UptakeFit]) -> Data:
    """`scenario` is that of `data`. No promise or response is corrected twice."""
    for fit in fits:
        if isinstance(fit, DeliveryFit):
            data = _with_deliveries(data, scenario, fit)
        else:
            data = (
                _with_uptake(data, fit) if isinstance(fit, UptakeFit) else _with_bookings(data, scenario, fit)
            )
    return data


def _with_uptake(data: Data, fit: UptakeFit) -> Data:
    """Whoever was in no group gets one."""
    groups = []
    for row, own in zip_longest(data.get("groups", ()), fit.groups):
        uptake = round(own.uptake.value, 4)
        sd = min((own.uptake.high - own.uptake.low) / 2 / SPREADS, math.sqrt(uptake * (1 - uptake)) / 2)
        learnt = {"uptake": uptake, "uptake_sd": round(sd, 4), "pace": round(own.pace.value, 4)}
        groups.append((row or {"name": own.name, "size": own.size}) | learnt)
    for place, (sizes, uptakes) in enumerate(zip(fit.sizes.tolist(), fit.uptake.tolist(), strict=False)):
        cells = zip(fit.groups, sizes, uptakes, strict=True)
        rows = [
            {"group": own.name, "people": int(size), "uptake": round(share, 4)} for own, size, share in cells
        ]
        data = with_value(data, ("regions", place, "groups"), rows)
    return data | {"groups": groups}


def _with_deliveries(data: Data, scenario: Scenario, fit: DeliveryFit) -> Data:
    """Only deliveries still to come change. Past promises are the history that the fit rests on."""
    assert scenario.progress is not None
    today = scenario.date_of(scenario.period_of(scenario.progress.today))
    place = [vaccine.name for vaccine in scenario.vaccines].index(fit.vaccine)
    rows = list(data["vaccines"][place].get("deliveries", ()))
    rescaled = [
        row
        for row in data["progress"].get("rescaled", ())
        if row["vaccine"] != fit.vaccine or row["date"] < today.isoformat()
    ]
    for index, promise in enumerate(as_promised(scenario, scenario.vaccines[place]).deliveries):
        if promise.date < today:
            continue
        doses = min(limits.DOSES, round(promise.doses * fit.bias.value))
        row = {key: value for key, value in rows[index].items() if key not in ("late_chance", "late_by")}
        row |= {
            "doses": doses,
            "sd": min(limits.DOSES, round(promise.doses * fit.spread.value)) if doses else 0,
        }
        if fit.late:
            row |= {
                "late_chance": round(fit.late_chance.value, 3),
                "late_by": min(fit.late_by, limits.INTERVAL_PERIODS),
            }
        rows[index] = row
        if doses != round(promise.doses):
            date = promise.date.isoformat()
            rescaled.append(
                {"vaccine": fit.vaccine, "date": date, "promised": round(promise.doses), "doses": doses}
            )
    changed: Data = with_value(data, ("vaccines", place, "deliveries"), rows)
    progress = {key: value for key, value in (data["progress"] | {"rescaled": rescaled}).items() if value}
    return changed | {"progress": progress}


def _with_bookings(data: Data, scenario: Scenario, fit: BookingFit) -> Data:
    """All waves change, since invitations already sent have bookings still to come."""

    def learnt(row: Data) -> Data:
        response = round(min(1.0, row["response"] * fit.response.value / fit.assumed), 3)
        sd = fit.response_sd.value if fit.response_sd else row.get("response_sd", 0)
        widest = math.floor(1000 * math.sqrt(response * (1 - response))) / 1000
        return row | {"response": response, "response_sd": min(round(sd, 3), widest)}

    data = data | {"waves": list(map(learnt, data["waves"]))}
    if scenario.opening.invitations:
        data = with_value(data, ("opening", "invitations"), list(map(learnt, data["opening"]["invitations"])))
    if scenario.booking_curve.covariance is not None:
        data = with_curve_covariance(data, full=False)  # the matrix belonged to the old shares
    shares = [round(share, 4) for share in fit.shares.tolist()]
    largest = shares.index(max(shares))
    shares[largest] = round(shares[largest] + 1 - sum(shares), 4)
    return data | {"booking_curve": data["booking_curve"] | {"shares": shares}}
