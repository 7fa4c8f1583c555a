"""Where a live campaign stands at the beginning of the period that holds today."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from vaxgui.scenario.by_group import COUNTS, sums, uninvited
from vaxgui.scenario.groups import with_everyone
from vaxgui.scenario.live import by_region, warnings
from vaxgui.scenario.live.book import Book, book_of
from vaxgui.scenario.live.by_group import completed_by_date, people_by_group, waiting_by_group
from vaxgui.scenario.live.coming import coming_from, overdue_on
from vaxgui.scenario.live.courses import Courses, with_groups
from vaxgui.scenario.live.fulfilment import Fulfilment, fulfilments
from vaxgui.scenario.live.owed import Owing
from vaxgui.scenario.live.people import invitations_sent, waiting_in
from vaxgui.scenario.live.restart import Lot
from vaxgui.scenario.live.turnout import Turnout, turnout
from vaxgui.scenario.model import Delivery, Scenario
from vaxgui.scenario.opening import Opening, PublishedLimit, RegionalStock, SentInvitations
from vaxgui.scenario.progress import GivenDoses, OverdueDelivery, Progress
from vaxgui.text.translation import trn


@dataclass(frozen=True)
class Standing:
    """The dicts go by vaccine name. `notes` say, in a planner's words, what had to be assumed, and
    `supply_notes` are those of them that the planner can mend.
    The `opening` may name one more group than the scenario's `groups`: everyone else."""

    period: int
    opening: Opening
    books: dict[str, Book]
    met: dict[str, list[Fulfilment]]
    coming: dict[str, list[Delivery]]
    overdue: tuple[OverdueDelivery, ...]
    spare_capacity: int
    notes: tuple[str, ...]
    supply_notes: tuple[str, ...]
    spare_by_region: dict[str, int]
    turnout: Turnout | None
    groups: frozenset[str]

    @property
    def stock(self) -> dict[str, list[Lot]]:
        return {name: book.lots for name, book in self.books.items()}

    @property
    def doses_in_stock(self) -> float:
        """By the ledger, since the lots of `stock` are each rounded up."""
        return float(sum(book.ledger["closing"].sum() for book in self.books.values()))


def standing(scenario: Scenario) -> Standing:
    named = frozenset(group.name for group in scenario.groups)
    scenario = with_everyone(scenario) if scenario.people_differ else scenario
    progress = scenario.known(scenario.progress or Progress(today=scenario.start))
    now = max(0, scenario.period_of(progress.today))
    day = scenario.date_of(now)
    if regional := by_region.is_kept_by_region(scenario, progress):
        if scenario.people_differ and not any(row.region for row in progress.given):
            # The groups first, as they say where the doses went.
            progress = progress.model_copy(update={"given": tuple(with_groups(scenario, progress, False))})
        progress = progress.model_copy(update={"given": by_region.with_regions(scenario, progress.given)})
    books, met, coming, owing, courses = {}, {}, {}, [], Courses(scenario, progress, regional)
    overdue: list[OverdueDelivery] = []
    notes: list[str] = []
    on_supply: list[str] = []
    for vaccine in scenario.vaccines:
        met[vaccine.name] = own = fulfilments(scenario, vaccine)
        books[vaccine.name] = book_of(scenario, progress, vaccine, own, regional)
        missed = overdue_on(scenario, progress, vaccine, day, own)
        coming[vaccine.name] = coming_from(vaccine, day, own, missed)
        overdue += missed
        owing.append(courses.owing(vaccine, day))
        on_supply += warnings.on_supply(vaccine.name, books[vaccine.name], own, missed, day)
        notes += warnings.on_second_doses(scenario, vaccine.name, owing[-1], _has_all_first_doses(scenario))
    given = [row for row in progress.given if row.date < day]
    progress, weeks = progress.model_copy(update={"given": tuple(courses.given)}), None
    if scenario.people_differ:
        sent = invitations_sent(scenario, progress)
        weeks = turnout(scenario, courses, sent, books, day, regional)
        opening = _opening_by_group(scenario, progress, now, courses, sent, weeks, notes)
    else:
        opening = _opening(scenario, progress, now, owing, notes)
    owed, published = (row for own in owing for row in own.rows), _published(scenario, progress, now)
    opening = opening.model_copy(update={"owed": tuple(owed), "published": tuple(published)})
    if regional:
        opening = _by_region(scenario, progress, day, opening, books, owing)
    used = sum(row.doses for row in given if row.date >= scenario.start)
    spare = max(0, sum(scenario.capacity_by_period()[:now]) - used) if scenario.capacity_carries_over else 0
    notes += warnings.on_calendar(scenario, now, opening)
    spares = by_region.spare_capacity(scenario, given, now)
    return Standing(
        now,
        opening,
        books,
        met,
        coming,
        tuple(overdue),
        spare,
        (*on_supply, *notes),
        tuple(on_supply),
        spares,
        weeks,
        named,
    )


def _has_all_first_doses(scenario: Scenario) -> bool:
    """Only then is a second dose that nobody was owed a mistake."""
    opening, progress = scenario.opening, scenario.progress
    return not (opening.with_first_dose or opening.owed or (progress and progress.owed))


def _counting(scenario: Scenario, progress: Progress, day: dt.date) -> list[GivenDoses]:
    """The doses that add to coverage. The opening may have counted those before the start."""
    since = scenario.start if scenario.opening.with_first_dose or scenario.opening.groups else dt.date.min
    return [row for row in progress.given if since <= row.date < day]


def _opening(
    scenario: Scenario, progress: Progress, now: int, owing: Sequence[Owing], notes: list[str]
) -> Opening:
    before, given = scenario.opening, _counting(scenario, progress, scenario.date_of(now))
    single = {vaccine.name for vaccine in scenario.vaccines if vaccine.single_dose}
    first = min(scenario.population, before.with_first_dose + sum(row.first for row in given))
    full = before.fully_vaccinated + sum(row.first if row.vaccine in single else row.second for row in given)
    twice = (own for vaccine, own in zip(scenario.vaccines, owing, strict=True) if not vaccine.single_dose)
    full -= round(sum(own.unowed.sum() for own in twice)) * _has_all_first_doses(scenario)
    sent = invitations_sent(scenario, progress)
    waiting = min(waiting_in(scenario, progress, sent, now), scenario.population - first)
    return Opening(
        invitations=_reconciled(scenario, sent, first + waiting, notes),
        waiting=waiting,
        with_first_dose=first,
        fully_vaccinated=min(first, full),
    )


def _opening_by_group(
    scenario: Scenario,
    progress: Progress,
    now: int,
    courses: Courses,
    sent: Sequence[SentInvitations],
    weeks: Turnout,
    notes: list[str],
) -> Opening:
    given = _counting(scenario, progress, scenario.date_of(now))
    rows = people_by_group(
        scenario, courses, given, waiting_by_group(scenario, progress, courses, sent, weeks, now)
    )
    waiting, dosed, full, _ = (sums(scenario, rows, count) for count in COUNTS)
    unasked = tuple(uninvited(scenario, waiting + dosed - sums(scenario, sent, "people")))
    notes += [_without_invitation(sum(row.people for row in unasked))] if unasked else []
    return Opening(
        invitations=(*unasked, *sent),
        waiting=int(waiting.sum()),
        with_first_dose=int(dosed.sum()),
        fully_vaccinated=int(full.sum()),
    ).model_copy(update={"groups": rows, "completed": completed_by_date(scenario, courses, given)})


def _without_invitation(people: int) -> str:
    return trn(
        "{n} person has had a first dose, or is waiting for one, without an invitation on record, "
        "and counts as invited.",
        "{n} people have had a first dose, or are waiting for one, without an invitation on record. "
        "They count as invited.",
        people,
    )


def _by_region(
    scenario: Scenario,
    progress: Progress,
    day: dt.date,
    opening: Opening,
    books: dict[str, Book],
    owing: Sequence[Owing],
) -> Opening:
    held = [row for book in books.values() for row in book.away]
    if not held and by_region.orders_of(scenario):  # known to be empty, which differs from unknown
        held = [RegionalStock(region=scenario.regions[0].name, vaccine=scenario.vaccines[0].name, doses=0)]
    completed = np.zeros(len(scenario.regions))
    for vaccine, own in zip(scenario.vaccines, owing, strict=True):
        completed += (own.visitors - own.unowed * _has_all_first_doses(scenario)) * (not vaccine.single_dose)
    people = by_region.people_by_region(scenario, progress, _counting(scenario, progress, day), completed)
    orders = by_region.published_by_region(scenario, opening.published)
    return opening.model_copy(update={"stock": tuple(held), "people": tuple(people), "orders": tuple(orders)})


def _reconciled(
    scenario: Scenario, sent: list[SentInvitations], came: int, notes: list[str]
) -> tuple[SentInvitations, ...]:
    """Invitations for all who came, so that nobody is invited twice, but only for the population."""
    invited = sum(wave.people for wave in sent)
    if invited < came:
        notes.append(_without_invitation(came - invited))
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
    """The published plan's limits within the notice period, unless the planner has corrected them."""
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
    return sum(row.first for row in progress.given if row.vaccine == vaccine and day <= row.date)
