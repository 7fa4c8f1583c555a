"""Where a live campaign stands at the beginning of the period that holds today."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from vaxgui.scenario.live import by_region
from vaxgui.scenario.live.counts import with_whole_counts
from vaxgui.scenario.live.fulfilment import fulfilments
from vaxgui.scenario.live.owed import owed_on
from vaxgui.scenario.live.people import invitations_sent, waiting_in
from vaxgui.scenario.live.regional_stock import stock_by_region
from vaxgui.scenario.live.restart import Lot
from vaxgui.scenario.live.stock import coming_from, overdue_on, stock_on
from vaxgui.scenario.model import Delivery, Scenario
from vaxgui.scenario.opening import Opening, PublishedLimit, RegionalStock, SentInvitations
from vaxgui.scenario.progress import GivenDoses, OverdueDelivery, Progress
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn


@dataclass(frozen=True)
class Standing:
    """`stock` and `coming` go by vaccine name. `notes` say, in a planner's words, what had to be assumed."""

    period: int
    opening: Opening
    stock: dict[str, list[Lot]]
    coming: dict[str, list[Delivery]]
    overdue: tuple[OverdueDelivery, ...]
    spare_capacity: int
    notes: tuple[str, ...]
    spare_by_region: dict[str, int]


def standing(scenario: Scenario) -> Standing:
    progress = scenario.progress or Progress(today=scenario.start)
    now = max(0, scenario.period_of(progress.today))
    day = scenario.date_of(now)
    if regional := by_region.is_kept_by_region(scenario, progress):
        progress = progress.model_copy(update={"given": by_region.with_regions(scenario, progress.given)})
        progress = with_whole_counts(scenario, progress)
    stock, coming = {}, {}
    overdue: list[OverdueDelivery] = []
    notes: list[str] = []
    for vaccine in scenario.vaccines:
        met = fulfilments(scenario, vaccine)
        stock[vaccine.name], missing = stock_on(scenario, progress, vaccine, day, met)
        missed = overdue_on(scenario, progress, vaccine, day, met)
        coming[vaccine.name] = coming_from(progress, vaccine, day, met, missed)
        overdue += missed
        notes += _supply_notes(vaccine.name, missing, missed)
    given = [row for row in progress.given if row.date < min(day, progress.today)]
    opening = _opening(scenario, progress, now, given, notes)
    if regional:
        opening = _by_region(scenario, progress, day, opening, stock)
    used = sum(row.first + row.second for row in given if row.date >= scenario.start)
    spare = max(0, sum(scenario.capacity_by_period()[:now]) - used) if scenario.capacity_carries_over else 0
    notes += _calendar_notes(scenario, scenario.progress or progress, now, opening)
    return Standing(
        now,
        opening,
        stock,
        coming,
        tuple(overdue),
        spare,
        tuple(notes),
        by_region.spare_capacity(scenario, given, now),
    )


def _opening(
    scenario: Scenario, progress: Progress, now: int, given: Sequence[GivenDoses], notes: list[str]
) -> Opening:
    before, day = scenario.opening, scenario.date_of(now)
    if before.with_first_dose:
        given = [
            row for row in given if row.date >= scenario.start
        ]  # the opening has counted the earlier ones
    single = {vaccine.name for vaccine in scenario.vaccines if vaccine.single_dose}
    first = min(scenario.population, before.with_first_dose + sum(row.first for row in given))
    full = before.fully_vaccinated + sum(row.first if row.vaccine in single else row.second for row in given)
    sent = invitations_sent(scenario, progress)
    waiting = min(waiting_in(scenario, progress, sent, now), scenario.population - first)
    return Opening(
        invitations=_reconciled(scenario, sent, first + waiting, notes),
        waiting=waiting,
        owed=tuple(row for vaccine in scenario.vaccines for row in owed_on(scenario, progress, vaccine, day)),
        published=tuple(_published(scenario, progress, now)),
        with_first_dose=first,
        fully_vaccinated=min(first, full),
    )


def _by_region(
    scenario: Scenario, progress: Progress, day: dt.date, opening: Opening, stock: dict[str, list[Lot]]
) -> Opening:
    """Also corrects `stock`, since doses expire in one region while another is sent fresh ones."""
    since = scenario.start if scenario.opening.with_first_dose else dt.date.min
    given = [row for row in progress.given if since <= row.date < min(day, progress.today)]
    owed, held = [], []
    for vaccine in scenario.vaccines:
        owed += list(by_region.owed_by_region(scenario, progress, vaccine, day))
        stock[vaccine.name], away = stock_by_region(scenario, progress, vaccine, day)
        held += away
    if not held and by_region.orders_of(scenario):  # known to be empty, which differs from unknown
        held = [RegionalStock(region=scenario.regions[0].name, vaccine=scenario.vaccines[0].name, doses=0)]
    return opening.model_copy(
        update={
            "owed": tuple(owed),
            "stock": tuple(held),
            "people": tuple(by_region.people_by_region(scenario, progress, given)),
            "orders": tuple(by_region.published_by_region(scenario, opening.published)),
        }
    )


def _reconciled(
    scenario: Scenario, sent: list[SentInvitations], came: int, notes: list[str]
) -> tuple[SentInvitations, ...]:
    """Invitations for all who came, so that nobody is invited twice, but only for the population."""
    invited = sum(wave.people for wave in sent)
    if invited < came:
        notes.append(
            trn(
                "{n} person has had a first dose, or is waiting for one, without an invitation on record, "
                "and counts as invited.",
                "{n} people have had a first dose, or are waiting for one, without an invitation on record. "
                "They count as invited.",
                came - invited,
            )
        )
        earliest = min([scenario.start, *(wave.date for wave in sent)])
        long_ago = earliest - dt.timedelta(days=len(scenario.booking_curve.shares) * scenario.period_days)
        return (SentInvitations(date=long_ago, people=came - invited, response=1), *sent)
    if invited > scenario.population:
        notes.append(
            trn(
                "{n} more invitation is on record than there are people. It is taken as a reminder.",
                "{n} more invitations are on record than there are people. The latest are taken as "
                "reminders.",
                invited - scenario.population,
            )
        )
    kept, left = [], scenario.population
    for wave in sorted(sent, key=lambda wave: wave.date):
        if left:
            kept.append(wave.model_copy(update={"people": min(left, wave.people)}))
            left -= kept[-1].people
    return tuple(kept)


def _published(scenario: Scenario, progress: Progress, now: int) -> Iterator[PublishedLimit]:
    """The adopted plan's limits within the notice period, unless the planner has corrected them."""
    slots = scenario.adopted.slots if scenario.adopted else ()
    offered = [scenario.period_of(slot.date) for slot in slots if slot.first]
    begins = (
        min(scenario.period_of(scenario.adopted.start), *offered, now + scenario.notice)
        if scenario.adopted
        else 0
    )
    noticed = range(max(now, begins), min(now + scenario.notice, max(offered, default=-1) + 1))
    adopted = {slot.vaccine for slot in slots}
    limits = Counter({(name, period): 0 for name in adopted for period in noticed})
    for slot in slots:
        if scenario.period_of(slot.date) in noticed:
            limits[slot.vaccine, scenario.period_of(slot.date)] += slot.first
    told = {(row.vaccine, scenario.period_of(row.date)): row.first for row in progress.published}
    earlier = {(row.vaccine, scenario.period_of(row.date)): row.first for row in scenario.opening.published}
    fixed = earlier | dict(limits) | told
    for vaccine in scenario.vaccines:
        for period in range(now, scenario.first_dose_periods_of(vaccine)):
            if (vaccine.name, period) in fixed:
                given = _given_in(scenario, progress, vaccine.name, now) if period == now else 0
                first = max(fixed[vaccine.name, period], given)
                yield PublishedLimit(vaccine=vaccine.name, date=scenario.date_of(period), first=first)


def _given_in(scenario: Scenario, progress: Progress, vaccine: str, now: int) -> int:
    day = scenario.date_of(now)
    return sum(
        row.first for row in progress.given if row.vaccine == vaccine and day <= row.date < progress.today
    )


def _supply_notes(vaccine: str, missing: int, overdue: Sequence[OverdueDelivery]) -> Iterator[str]:
    if missing:
        yield trn(
            "{vaccine}: {n} more dose was used than was in stock, so its stock is taken as 0. A delivery "
            "may be missing from the record.",
            "{vaccine}: {n} more doses were used than were in stock, so its stock is taken as 0. A delivery "
            "may be missing from the record.",
            missing,
            vaccine=vaccine,
        )
    if dropped := sum(row.doses for row in overdue if not row.expected):
        yield trn(
            "{vaccine}: {n} promised dose is overdue with no new date. The plan does not count on it.",
            "{vaccine}: {n} promised doses are overdue with no new date. The plan does not count on them.",
            dropped,
            vaccine=vaccine,
        )
    if awaited := sum(row.doses for row in overdue if row.expected):
        yield trn(
            "{vaccine}: {n} promised dose is overdue. The plan expects it late.",
            "{vaccine}: {n} promised doses are overdue. The plan expects them late.",
            awaited,
            vaccine=vaccine,
        )


def _calendar_notes(scenario: Scenario, progress: Progress, now: int, opening: Opening) -> Iterator[str]:
    day = scenario.date_of(now)
    left = scenario.population - sum(wave.people for wave in opening.invitations)
    if progress.today > day:
        yield tr(
            "The plan restarts on {date}, the first day of this week. Doses given since then are part of "
            "this week's slots.",
            date=formats.day(day),
        )
    if now >= scenario.first_dose_periods and opening.waiting + left:
        yield tr(
            "First doses were to end on {date}. The plan has one more period of them, for those who are "
            "waiting or uninvited. Lengthen the campaign to give more.",
            date=formats.day(scenario.last_day(scenario.first_dose_periods - 1)),
        )
    if left and all(wave.date < day for wave in scenario.waves):
        yield trn(
            "No wave is left, so one is added on {date} for {n} person not yet invited.",
            "No wave is left, so one is added on {date} for {n} people not yet invited.",
            left,
            date=formats.day(day),
        )
    tables = (progress.delivered, progress.given, progress.invited, progress.booked)
    if later := sum(row.date >= progress.today for rows in tables for row in rows):
        yield trn(
            "{n} row of actuals is left out, since it is dated today or later.",
            "{n} rows of actuals are left out, since they are dated today or later.",
            later,
        )
