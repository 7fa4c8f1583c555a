"""What was learnt, in words and charts."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from vaxgui.report.series import Chart, Curve
from vaxgui.report.uptake import TOO_LITTLE, cautions, ranged, uptake_tables
from vaxgui.scenario.learning import bookings, deliveries
from vaxgui.scenario.learning.bookings import BookingFit, fit_bookings
from vaxgui.scenario.learning.deliveries import DeliveryFit, fit_deliveries
from vaxgui.scenario.learning.estimate import CONFIDENCE, LearntValue
from vaxgui.scenario.learning.uptake import AHEAD, fit_uptake
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.text.formats import count, percent
from vaxgui.text.translation import tr, trn
from vaxgui.ui.live.learnt_fit import Finding

_SOME, _ENOUGH = 8, 20
_SHARES_SHOWN = 8


def findings_of(scenario: Scenario) -> list[Finding]:
    bookings = _of_bookings(scenario)
    deliveries = (_of_deliveries(scenario, vaccine) for vaccine in scenario.vaccines)
    return [*deliveries, bookings, *_of_uptake(scenario, has_bookings=bookings.fit is not None)]


def _of_uptake(scenario: Scenario, has_bookings: bool) -> Iterator[Finding]:
    """A pace takes the place of the booking curve, so it is not advised where bookings have taught that."""
    if (fit := fit_uptake(scenario)) is None:
        yield Finding(tr("Uptake and pace"), tr(TOO_LITTLE))
        return
    curves = [
        Curve(tr("First doses given"), "first", "bars", np.pad(fit.given, (0, AHEAD))),
        Curve(tr("Wanted, as learnt"), "commitment", "line", fit.fitted),
    ]
    dates = [fit.since + dt.timedelta(weeks=week) for week in range(len(fit.fitted))]
    chart, weeks = (
        Chart("fit", tr("First doses"), tr("Doses a week"), dates, 7, curves),
        max(x.weeks for x in fit.groups),
    )
    basis = " ".join([*cautions(scenario, fit), _weight(3 * weeks)])
    advised = weeks >= AHEAD and fit.by_group and not has_bookings
    groups, *regions = uptake_tables(fit)
    yield Finding(tr("Uptake and pace"), basis, (), chart, fit, advised, groups)
    for table in regions:
        yield Finding(tr("Uptake by region"), tr("These are applied with the groups' figures."), table=table)


def _ranged(estimate: LearntValue) -> str:
    return ranged(*map(percent, estimate))


def _weight(observations: int) -> str:
    ranges = tr(
        "The brackets show how far off each figure may be ({share} confidence).", share=percent(CONFIDENCE)
    )
    if observations < _SOME:
        return f"{tr('That is very little: take it as a hint, and prefer the cautious end.')} {ranges}"
    return f"{tr('That is still little.')} {ranges}" if observations < _ENOUGH else ranges


def _chart(scenario: Scenario, title: str, unit: str, first: int, curves: list[Curve]) -> Chart:
    dates = [scenario.date_of(first + period) for period in range(len(curves[0].values))]
    return Chart("fit", title, unit, dates, scenario.period_days, curves)


def _of_deliveries(scenario: Scenario, vaccine: Vaccine) -> Finding:
    title = tr("Deliveries of {vaccine}", vaccine=vaccine.name)
    if (fit := fit_deliveries(scenario, vaccine)) is None:
        basis = tr(
            "Too little to learn from: it takes {fewest} promised deliveries that have come. "
            "Enter what really came with Update to Today.",
            fewest=deliveries.FEWEST,
        )
        return Finding(title, basis)
    promised, received = map(np.array, deliveries.running_totals(scenario, vaccine))
    curves = [
        Curve(tr("Promised"), "capacity", "dashed", promised),
        Curve(tr("As learnt"), "commitment", "line", promised * fit.bias.value),
        Curve(tr("Received"), "supply", "steps", received),
    ]
    chart = _chart(scenario, tr("Promised and received so far"), tr("Doses"), 0, curves)
    basis = trn("From {n} promised delivery.", "From {n} promised deliveries.", fit.promises)
    weight = _weight(fit.promises)
    if fit.flawless:
        weight = tr(
            "All came exactly as promised. Applying that makes supply certain, so check the record first."
        )
    return Finding(title, f"{basis} {weight}", _delivery_figures(scenario, fit), chart, fit, not fit.flawless)


def _delivery_figures(scenario: Scenario, fit: DeliveryFit) -> list[tuple[str, str]]:
    counts = [
        (tr("Days late, typically"), fit.late_by * scenario.period_days),
        (tr("Late deliveries"), fit.late),
        (tr("Still awaited"), fit.awaited),
        (tr("Never came"), fit.lost),
    ]
    return [
        (tr("Received, of what was promised"), _ranged(fit.bias)),
        (tr("Give or take"), _ranged(fit.spread)),
        (tr("Chance of being late"), _ranged(fit.late_chance)),
        *((name, count(number)) for name, number in counts if number),
    ]


def _of_bookings(scenario: Scenario) -> Finding:
    title = tr("Response and booking curve")
    if (fit := fit_bookings(scenario)) is None:
        basis = tr(
            "Too little to learn from: it takes {fewest} days of bookings after an invitation. "
            "Enter them with Update to Today, under Invited and Booked.",
            fewest=bookings.FEWEST_PERIODS * scenario.period_days,
        )
        return Finding(title, basis)
    curves = [
        Curve(tr("Booked"), "bookings", "bars", fit.booked),
        Curve(tr("As assumed"), "capacity", "dashed", fit.expected),
        Curve(tr("As learnt"), "commitment", "line", fit.fitted),
    ]
    basis = trn(
        "From {days} days of bookings, after {n} wave.",
        "From {days} days of bookings, after {n} waves.",
        fit.waves,
        days=count(len(fit.booked) * scenario.period_days),
    )
    basis += f" {_weight(min(len(fit.booked), 4 * fit.waves))}"
    chart = _chart(scenario, tr("Bookings"), tr("People"), fit.first_period, curves)
    return Finding(title, basis, _booking_figures(fit), chart, fit, advised=True)


def _booking_figures(fit: BookingFit) -> list[tuple[str, str]]:
    shares = [percent(share) for share in fit.shares[: min(fit.seen, _SHARES_SHOWN)]]
    shares += ["…"] * (0 < len(shares) < len(fit.shares))
    return [
        (tr("Response"), _ranged(fit.response)),
        (tr("Response that was assumed"), percent(fit.assumed)),
        (tr("Give or take"), _ranged(fit.response_sd) if fit.response_sd else tr("As assumed")),
        (tr("Booking curve"), " · ".join(shares) or tr("As assumed")),
    ]
