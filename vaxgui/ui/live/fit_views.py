"""What was learnt, in words and charts."""

import numpy as np

from vaxgui.report.series import Chart, Curve
from vaxgui.scenario import wording
from vaxgui.scenario.learning import bookings, deliveries
from vaxgui.scenario.learning.bookings import BookingFit, fit_bookings
from vaxgui.scenario.learning.deliveries import DeliveryFit, fit_deliveries
from vaxgui.scenario.learning.estimate import CONFIDENCE, Estimate
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.ui.live.learnt_fit import Finding

_SOME, _ENOUGH = 8, 20
_SHARES_SHOWN = 8


def findings_of(scenario: Scenario) -> list[Finding]:
    return [*(_of_deliveries(scenario, vaccine) for vaccine in scenario.vaccines), _of_bookings(scenario)]


def _ranged(estimate: Estimate) -> str:
    return f"{estimate.value:.0%} ({estimate.low:.0%} to {estimate.high:.0%})"


def _weight(observations: int) -> str:
    ranges = f"In brackets is how far off each figure may be ({CONFIDENCE:.0%} confidence)."
    if observations < _SOME:
        return f"That is very little: take it as a hint, and prefer the cautious end. {ranges}"
    return f"That is still little. {ranges}" if observations < _ENOUGH else ranges


def _chart(scenario: Scenario, title: str, unit: str, first: int, curves: list[Curve]) -> Chart:
    dates = [scenario.date_of(first + period) for period in range(len(curves[0].values))]
    return Chart("fit", title, unit, dates, scenario.period_days, curves)


def _of_deliveries(scenario: Scenario, vaccine: Vaccine) -> Finding:
    title = f"Deliveries of {vaccine.name}"
    if (fit := fit_deliveries(scenario, vaccine)) is None:
        basis = (
            f"Too little to learn from: it takes {deliveries.FEWEST} promised deliveries that have "
            "come. Keep the promises under Deliveries, and enter what really came with Update to Today."
        )
        return Finding(title, basis)
    promised, received = map(np.array, deliveries.running_totals(scenario, vaccine))
    curves = [
        Curve("Promised", "capacity", "dashed", promised),
        Curve("Promised × share received", "commitment", "line", promised * fit.bias.value),
        Curve("Received", "supply", "steps", received),
    ]
    chart = _chart(scenario, "Promised and received so far", "Doses", 0, curves)
    return Finding(
        title, _delivery_basis(fit), _delivery_figures(scenario, fit), chart, fit, not fit.flawless
    )


def _delivery_basis(fit: DeliveryFit) -> str:
    basis = f"From {fit.promises:,} promised deliveries, of which {fit.late:,} were late"
    basis += f" ({fit.awaited:,} still awaited)" if fit.awaited else ""
    basis += f" and {fit.lost:,} never came" if fit.lost else ""
    if fit.flawless:
        return (
            f"{basis}. All came exactly as promised. Applying that makes supply certain, so check the "
            "record first."
        )
    return f"{basis}. {_weight(fit.promises)}"


def _delivery_figures(scenario: Scenario, fit: DeliveryFit) -> list[tuple[str, str]]:
    figures = [
        ("Received, of what was promised", _ranged(fit.bias)),
        ("Spread, of what was promised", _ranged(fit.spread)),
        ("Chance of being late", _ranged(fit.late_chance)),
    ]
    return figures + [("Late by", wording.plural(fit.late_by, scenario.period))] * bool(fit.late)


def _of_bookings(scenario: Scenario) -> Finding:
    title = "Response and booking curve"
    if (fit := fit_bookings(scenario)) is None:
        basis = (
            f"Too little to learn from: it takes {bookings.FEWEST_PERIODS} {scenario.period}s of "
            "bookings after an invitation. Enter them with Update to Today, under Invited and Booked."
        )
        return Finding(title, basis)
    curves = [
        Curve("Booked", "bookings", "bars", fit.booked),
        Curve("As assumed", "capacity", "dashed", fit.expected),
        Curve("Fitted", "commitment", "line", fit.fitted),
    ]
    basis = (
        f"From {wording.plural(len(fit.booked), scenario.period)} of bookings, after "
        f"{wording.plural(fit.waves, 'wave')}. {_weight(min(len(fit.booked), 4 * fit.waves))}"
    )
    chart = _chart(scenario, "Bookings", f"People a {scenario.period}", fit.first_period, curves)
    return Finding(title, basis, _booking_figures(scenario, fit), chart, fit, advised=True)


def _booking_figures(scenario: Scenario, fit: BookingFit) -> list[tuple[str, str]]:
    shares = ", ".join(f"{share:.0%}" for share in fit.shares[:_SHARES_SHOWN])
    shares += ", …" if len(fit.shares) > _SHARES_SHOWN else ""
    if fit.seen < len(fit.shares):
        shares += f" (the shape is as assumed{f' after the first {fit.seen}' if fit.seen else ''})"
    spread = (
        _ranged(fit.response_sd) if fit.response_sd else f"as assumed: it takes {bookings.FEWEST_WAVES} waves"
    )
    return [
        ("Response", f"{_ranged(fit.response)}, where {fit.assumed:.0%} was assumed"),
        ("Spread between waves", spread),
        (f"Bookings, {scenario.period} by {scenario.period}", shares),
    ]
