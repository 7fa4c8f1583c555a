"""From the scenario's waves, groups and earlier invitations to its demand."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.campaign.demand import Demand
from vaxgui.campaign.people import People
from vaxgui.campaign.places import by_class
from vaxgui.scenario.by_group import responding, sums
from vaxgui.scenario.groups import uptake_by_region
from vaxgui.scenario.model import Scenario

_MOST_RELATIVE_SD = 0.7  # of √(m(1 − m)), the largest standard deviation of a share with mean m


class Draw(NamedTuple):
    """One uncertain share, which any number of waves may have as their response."""

    name: object
    mean: float
    sd: float


class _Wave(NamedTuple):
    offset: int
    group: int
    draw: Draw


def demand_of(
    scenario: Scenario, people: People, sent: Floats, queue_of: Ints, open_to: Flags
) -> tuple[Demand, list[Floats]]:
    """`sent` is place × earlier invitation, and `open_to` period × group. Also returns the `booking`,
    the `willing` and the `keen` of `Places`."""
    shares, booking = np.array(scenario.booking_curve.shares), scenario.booking_curve
    curve, groups = shares / shares.sum(), scenario.groups if scenario.people_differ else ()
    uptake = uptake_by_region(scenario) if groups else np.full(people.size.shape, np.nan)
    willing, uptakes = _uninvited(scenario, people, uptake)
    earlier = list(_earlier(scenario, people, sent, uptake, uptakes))
    dated = [Draw(row, wave.response, wave.response_sd) for row, wave in enumerate(scenario.waves)]
    cells = _cells(scenario, people, open_to)
    waves = [wave for wave, _ in earlier]
    waves += [
        _Wave(scenario.period_of(scenario.waves[date].date), group, uptakes.get(group, dated[date]))
        for date, group in cells.tolist()
    ]
    before = dict.fromkeys(wave.draw for wave in waves if wave.draw not in dated)
    draws = {draw: row for row, draw in enumerate([*before, *dated])}
    deviation, everyone = np.array([draw.sd for draw in draws], dtype=float), int(people.uninvited.sum())
    pace = np.array([group.pace_in(scenario.period_days) for group in groups] or [0.0])
    group_of = np.array([wave.group for wave in waves], dtype=np.int64)
    still_booking = np.array([own for _, own in earlier]).reshape(-1, len(people.size)).T
    most = [everyone if wave.most is None else min(wave.most, everyone) for wave in scenario.waves]
    demand = Demand(
        periods=scenario.first_dose_periods,
        waiting=by_class(queue_of, people.waiting.sum(axis=0)),
        queue_of=queue_of,
        uninvited=people.uninvited.sum(axis=0).astype(np.int64),
        sent=still_booking.sum(axis=0).astype(np.int64),
        least=np.array([wave.least for wave in scenario.waves], dtype=np.int64),
        most=np.array(most, dtype=np.int64),
        date=cells[:, 0],
        order=np.argsort([scenario.waves[date].date.toordinal() for date in cells[:, 0]], kind="stable"),
        group=group_of,
        offsets=np.array([wave.offset for wave in waves], dtype=np.int64),
        pace=pace[group_of],
        counted=np.ones(len(waves), dtype=bool),
        draw=np.array([draws[wave.draw] for wave in waves], dtype=np.int64),
        draw_mean=np.array([draw.mean for draw in draws], dtype=float),
        draw_covariance=_response_correlation(scenario, len(before)) * np.outer(deviation, deviation),
        curve=curve,
        curve_covariance=_curve_covariance(scenario, curve),
        concentration=booking.concentration if booking.covariance is None else None,
    )
    return demand, [still_booking, willing, people.size * np.nan_to_num(uptake, nan=1)]


def _cells(scenario: Scenario, people: People, open_to: Flags) -> Ints:
    """Rows of (the scenario's wave, a group that is open by then and may still have some vaccine)."""
    if not scenario.people_differ:
        return np.column_stack([np.arange(len(scenario.waves)), np.zeros(len(scenario.waves), np.int64)])
    left = people.uninvited.sum(axis=0)
    cells = [
        (date, column)
        for date, wave in enumerate(scenario.waves)
        for column, group in enumerate(scenario.groups)
        if left[column] and (group.opens or wave.date) <= wave.date
        if open_to[max(0, scenario.period_of(wave.date)) :, column].any()
    ]
    return np.array(cells, dtype=np.int64).reshape(-1, 2)


def _draw(name: object, mean: float, sd: float) -> Draw:
    mean = min(1.0, round(mean, 12))
    return Draw(name, mean, min(sd, _MOST_RELATIVE_SD * (mean * (1 - mean)) ** 0.5))


def _uninvited(scenario: Scenario, people: People, uptake: Floats) -> tuple[Floats, dict[int, Draw]]:
    """The `willing` of `Places`, and the response of each group's uninvited. The group's uptake is a total,
    so if more of the invited came than it predicts, that many fewer of the uninvited will."""
    willing, draws = people.uninvited.copy(), {}
    came = np.maximum(people.with_first_dose + people.waiting, uptake * people.invited)
    for group in np.flatnonzero(~np.isnan(uptake[0])).tolist():
        own, row = (uptake * people.size - came)[:, group].clip(0), scenario.groups[group]
        mean = own.sum() / willing[:, group].sum() if willing[:, group].any() else row.uptake or 0
        draws[group] = _draw(row.name, mean, row.uptake_sd)
        if draws[group].mean == row.uptake:
            draws[group] = draws[group]._replace(sd=row.uptake_sd)
        willing[:, group] = own / mean if mean else 0
    return willing, draws


def _earlier(
    scenario: Scenario, people: People, sent: Floats, uptake: Floats, uptakes: dict[int, Draw]
) -> Iterator[tuple[_Wave, Floats]]:
    """A group with a pace starts anew: (uptake × invited − those who came)⁺ are still to come."""
    rows, groups = scenario.opening.invitations, scenario.groups if scenario.people_differ else ()
    column = {group.name: column for column, group in enumerate(groups)}
    for row, (wave, invited) in enumerate(zip(rows, sent.T, strict=True)):
        group, offset = column.get(wave.group or "", 0), scenario.period_of(wave.date)
        if offset + len(scenario.booking_curve.shares) > 0 and not (groups and groups[group].pace):
            draw = uptakes.get(group, Draw(("sent", row), wave.response, wave.response_sd))
            keen = uptake[:, group] / max(draw.mean, 1e-9) if group in uptakes else 1
            yield _Wave(offset, group, draw), np.rint(invited * keen)
    for group, own in enumerate(groups):
        invited = people.invited[:, group]
        if own.pace and (left := invited - people.with_first_dose[:, group] - people.waiting[:, group]).any():
            usual = responding(scenario, rows)[group] / sums(scenario, rows, "people")[group]
            still = (left - invited * (1 - np.nan_to_num(uptake[:, group], nan=usual))).clip(0)
            sd = (
                own.uptake_sd if group in uptakes else max(x.response_sd for x in rows if x.group == own.name)
            )
            draw = _draw(("paced", group), still.sum() / left.sum(), sd * invited.sum() / left.sum())
            yield _Wave(0, group, draw), np.rint(still / max(draw.mean, 1e-9))


def _response_correlation(scenario: Scenario, sent: int) -> Floats:
    """Groups, and waves already sent, share a positive ρ. A matrix or a negative ρ was checked for the
    scenario's own waves alone, so there they are independent."""
    given = scenario.response_correlation
    correlation = np.zeros((sent + len(scenario.waves),) * 2)
    if isinstance(given, tuple) or given < 0:
        correlation[sent:, sent:] = given if scenario.waves else 0
    else:
        correlation[:] = given
    np.fill_diagonal(correlation, 1)
    return correlation


def _curve_covariance(scenario: Scenario, curve: Floats) -> Floats:
    booking = scenario.booking_curve
    if booking.covariance is not None:
        return np.array(booking.covariance, dtype=float)
    if booking.concentration is None:
        return np.zeros((len(curve), len(curve)))
    return np.asarray((np.diag(curve) - np.outer(curve, curve)) / (booking.concentration + 1))
