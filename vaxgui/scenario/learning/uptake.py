"""Each group's uptake and pace, from the first doses given. docs/actuals.md has the method and its errors."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.ledger.sharing import down_the_list
from vaxgui.scenario.by_group import sizes_of
from vaxgui.scenario.groups import response_on, with_everyone
from vaxgui.scenario.learning.estimate import CONFIDENCE, SPREADS, LearntValue
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.live.turnout import Turnout, wanted_each_week
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import GroupPeople

AHEAD = 4  # weeks
_WEEKS = 12  # that are fitted
_PACES = np.geomspace(0.02, 0.95, 48)[:, None, None]
_OF_THE_REST = np.linspace(0.03, 0.99, 48)[:, None] ** 2  # the share of the unvaccinated who will yet come


class Tuning(NamedTuple):
    """Noise and spreads of a pace are in logarithms."""

    noise: float = 0.4
    """Of a week's doses. It is less, and older weeks count for more, where the model fits closely."""
    least_noise: float = 0.04
    fading: float = 0.6
    """The weight of a week, against the next."""
    pace: float = 0.2
    pace_sd: float = 0.4
    uptake_sd: float = 0.08
    next_group: float = 0.03
    """A group is taken to be like the one before, with this much less uptake."""
    regional: float = 0.7
    """A region's group strays from the whole's by this part of those spreads."""
    starting: int = 1
    """In so many weeks after it opens, a group's doses are only a lower bound, as in a short week."""
    forecast_noise: float = 0.33


TUNING = Tuning()


class Fit(NamedTuple):
    """`next` are the first doses wanted in the next four weeks. `weeks` showed demand, and `short` weeks only
    a lower bound on it."""

    name: str
    size: int
    covered: float
    uptake: LearntValue
    pace: LearntValue
    next: LearntValue
    weeks: int
    short: int


@dataclass(frozen=True, eq=False)
class UptakeFit:
    """`uptake` and `sizes` are region × group, if regions were fitted. `given` and `fitted` are the whole's
    first doses in the weeks from `since`, and `fitted` runs on for four more. Without `by_group`, the
    record does not tell the groups apart."""

    groups: list[Fit]
    regions: list[Fit]
    uptake: Floats
    sizes: Floats
    since: dt.date
    given: Floats
    fitted: Floats
    by_group: bool


class _Posterior(NamedTuple):
    """Of one group at each place, which is the last axis. Estimates are rows of (value, low, high)."""

    uptake: Floats
    pace: Floats
    next: Floats
    weekly: Floats
    weeks: Floats
    short: Floats


def fit_uptake(scenario: Scenario) -> UptakeFit | None:
    """None before a week with first doses has been reported."""
    scenario = with_everyone(scenario)
    if scenario.progress is None or (weeks := _turnout(scenario)) is None:
        return None
    whole, groups, cells, given = _summed(weeks), [], [], scenario.progress.given
    uptake, pace = response_on(scenario, scenario.start)[0], TUNING.pace
    for column, group in enumerate(scenario.groups):
        prior = uptake if group.uptake is None else group.uptake, group.pace or pace
        groups.append(own := _posterior(_of_group(whole, column), *prior, 1))
        for estimate, stated in zip(own[:2], (group.uptake, group.pace), strict=True):
            if stated is not None and not (own.weeks.any() or own.short.any()):
                estimate[:] = [[stated], [min(stated, estimate.item(1))], [max(stated, estimate.item(2))]]
        if len(weeks.sizes) > 1 and any(row.region for row in given):
            ahead = _covered(weeks)[:, column] - _covered(whole)[:, column]
            cells.append(
                _posterior(_of_group(weeks, column), own.uptake[0] + ahead / 2, own.pace[0], TUNING.regional)
            )
        if own.weeks.any():
            uptake, pace = own.uptake.item(0) - TUNING.next_group, own.pace.item(0)
    return UptakeFit(
        [
            _fit(group.name, [groups[column]], _of_group(whole, column), 0)
            for column, group in enumerate(scenario.groups)
        ],
        [
            _fit(region.name, cells, weeks, row)
            for row, region in enumerate(scenario.regions if cells else ())
        ],
        np.array([own.uptake[0] for own in cells]).T,
        weeks.sizes,
        weeks.begins[0],
        weeks.first.sum(axis=(1, 2)),
        np.sum([own.weekly[:, 0] for own in groups], axis=0),
        len(groups) == 1 or any(row.group for row in given),
    )


def _turnout(scenario: Scenario) -> Turnout | None:
    """The latest weeks, with the invitations of four more. With none on record, a group without an opening
    date has been open all along."""
    rows = scenario.opening.groups or (GroupPeople(group=scenario.groups[0].name),)  # tells the groups apart
    now = standing(
        scenario.model_copy(update={"opening": scenario.opening.model_copy(update={"groups": rows})})
    )
    weeks, sizes, day = now.turnout, np.maximum(sizes_of(scenario), 1), scenario.date_of(now.period)
    if weeks is None or scenario.progress is None or not (weeks.first * ~weeks.assumed).any():
        return None
    invited = list(weeks.invited[-_WEEKS:, 0])
    planned = [row for row in scenario.adopted.invitations if row.date >= day] if scenario.adopted else []
    for week in range(1, AHEAD + 1):
        end, so_far = day + dt.timedelta(weeks=week), np.ceil(weeks.invited[-1, 0] * sizes - 0.5)
        is_open = np.array(
            [np.clip((end - (group.opens or day)).days / 7, 0, 1) for group in scenario.groups]
        )
        more = down_the_list(
            sum(row.people for row in planned if row.date < end), (sizes - so_far) * (is_open > 0)
        )
        dated = np.array(
            [bool(group.opens and group.opens >= day and not planned) for group in scenario.groups]
        )
        invited.append(np.where(dated, is_open, (so_far + more) / sizes))
    if not (scenario.progress.invited or scenario.opening.invitations):
        invited = [np.maximum(own, [not group.opens for group in scenario.groups]) for own in invited]
    latest = {
        name: getattr(weeks, name)[-_WEEKS:] for name in ("begins", "first", "before", "short", "assumed")
    }
    return replace(weeks, invited=np.array(invited)[:, None], **latest)


def _summed(weeks: Turnout) -> Turnout:
    """A week is short, or assumed, if that holds for a quarter of the group."""
    first, before = (people.sum(axis=1, keepdims=True) for people in (weeks.first, weeks.before))
    sizes = weeks.sizes.sum(axis=0, keepdims=True)
    short, assumed = (
        (flags * weeks.sizes).sum(axis=1, keepdims=True) > sizes / 4 for flags in (weeks.short, weeks.assumed)
    )
    return replace(weeks, sizes=sizes, first=first, before=before, short=short, assumed=assumed)


def _of_group(weeks: Turnout, column: int) -> Turnout:
    """Without the group's axis."""
    arrays = {
        name: getattr(weeks, name)[..., column] for name in ("sizes", "first", "before", "invited", "short")
    }
    return replace(weeks, assumed=np.broadcast_to(weeks.assumed, weeks.first.shape)[..., column], **arrays)


def _covered(weeks: Turnout) -> Floats:
    return np.asarray(np.minimum((weeks.before[-1] + weeks.first[-1]) / np.maximum(weeks.sizes, 1), 1))


def _posterior(weeks: Turnout, uptake: Floats | float, pace: Floats | float, width: float) -> _Posterior:
    """On a grid of pace × uptake × place, with normal errors in the logarithm of each week's doses."""
    past, covered = len(weeks.first), _covered(weeks)
    uptakes = covered + (1 - covered) * _OF_THE_REST
    wanted = np.array([*wanted_each_week(weeks, uptakes + 0 * _PACES, _PACES)])
    log_prior = (
        -(((uptakes - uptake) / TUNING.uptake_sd) ** 2 + (np.log(_PACES / pace) / TUNING.pace_sd) ** 2)
        / width**2
        / 2
    )
    seen = (weeks.invited[:past] > 0) & ~weeks.assumed
    bound = seen & (
        weeks.short
        | (np.cumsum(weeks.invited[:past] > 0, axis=0) <= TUNING.starting * (weeks.invited[0] == 0))
    )
    floor = 1 + weeks.sizes / 1000  # a handful of doses says little
    errors = np.log((wanted[:past] + floor) / (weeks.first + floor)[:, None, None])
    log_weight = log_prior + np.log(_OF_THE_REST) / 2 + _log_likelihood(errors, seen & ~bound, bound)
    weight = np.exp(log_weight - log_weight.max(axis=(0, 1)))
    weight /= weight.sum(axis=(0, 1))
    wanted[past:] += _early(weeks)[:, None, None]
    return _Posterior(
        _estimate(np.broadcast_to(uptakes, weight.shape), weight),
        _estimate(np.broadcast_to(_PACES, weight.shape), weight),
        _widened(_estimate(wanted[past:].sum(axis=0), weight), floor),
        (wanted * weight).sum(axis=(1, 2)),
        (seen & ~bound).sum(axis=0),
        (seen & weeks.short).sum(axis=0),
    )


def _log_likelihood(errors: Floats, exact: Flags, bound: Flags) -> Floats:
    """`errors` are week × pace × uptake × place. In the weeks that are a `bound`, demand was at least the
    doses."""
    squares, count = errors**2 * exact[:, None, None], exact.sum(axis=0)
    closest = np.sqrt(squares.sum(axis=0).min(axis=(0, 1)) / np.maximum(count - 2, 1))
    noise = np.where(count < AHEAD, TUNING.noise, np.clip(2 * closest, TUNING.least_noise, TUNING.noise))
    age: Ints = np.cumsum(exact[::-1], axis=0)[::-1] - exact
    weights = (TUNING.fading ** (noise / TUNING.noise)) ** age
    each = np.where(bound[:, None, None], special.log_ndtr(1 + errors / noise), -squares / noise**2 / 2)
    return np.asarray((weights[:, None, None] * each).sum(axis=0))


def _early(weeks: Turnout) -> Floats:
    """Week × place: those of a group not yet open who come all the same, such as health workers.
    They keep their recent rate until it opens."""
    past = len(weeks.first)
    lately = weeks.first[-2:].mean(axis=0) * (weeks.invited[past - 1] == 0)
    return np.asarray(lately * (1 - weeks.invited[past:]))


def _estimate(values: Floats, weight: Floats) -> Floats:
    values, weight = (own.reshape(-1, own.shape[-1]) for own in (values, weight))
    order = np.argsort(values, axis=0)
    below, places = np.cumsum(np.take_along_axis(weight, order, axis=0), axis=0), np.arange(values.shape[1])
    tails = (1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2
    low, high = (values[order[np.argmax(below >= tail, axis=0), places], places] for tail in tails)
    mean = (values * weight).sum(axis=0)
    return np.array([mean, np.minimum(low, mean), np.maximum(high, mean)])


def _widened(estimate: Floats, floor: Floats) -> Floats:
    """By what the model leaves out: holidays, news, and the way in which slots are offered."""
    logs = np.log(estimate + floor)
    ends = logs[0] + np.array([[-1], [1]]) * np.hypot(logs[1:] - logs[0], SPREADS * TUNING.forecast_noise)
    return np.vstack([estimate[0], (np.exp(ends) - floor).clip(0)])


def _fit(name: str, groups: list[_Posterior], weeks: Turnout, place: int) -> Fit:
    """Of all these groups at one place. Their errors are taken to move together."""
    sizes, covered = np.atleast_1d(weeks.sizes[place]), np.atleast_1d(_covered(weeks)[place])
    uptake, pace, wanted = (np.array([own[part][:, place] for own in groups]) for part in range(3))
    people = sizes + 1e-9
    still = people * (uptake[:, 0] - covered).clip(1e-9)
    estimates = (
        people @ uptake / people.sum(),
        still @ pace / still.sum(),
        np.minimum(wanted.sum(axis=0), sizes @ (1 - covered)),
    )
    learnt = (
        LearntValue(*estimates[0].tolist()),
        LearntValue(*estimates[1].tolist()),
        LearntValue(*estimates[2].tolist()),
    )
    return Fit(
        name,
        int(sizes.sum()),
        float(people @ covered / people.sum()),
        *learnt,
        int(max(own.weeks[place] for own in groups)),
        int(max(own.short[place] for own in groups)),
    )
