"""The doses given, by course: each of a group, and each second dose under the vaccine that began it."""

import bisect
import datetime as dt
import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import down_the_list, in_proportion
from vaxgui.scenario.by_group import by_group, owed_by_group, responding, sizes_of, sums
from vaxgui.scenario.groups import courses_of, may_have, planned_groups, second_vaccine, sizes_by_region
from vaxgui.scenario.live.owed import Owing, owed_on
from vaxgui.scenario.live.people import invitations_sent
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import Opening, OwedSecondDoses
from vaxgui.scenario.progress import GivenDoses, Progress
from vaxgui.scenario.supply import Vaccine


@dataclass(order=True)
class _Cohort:
    """Those still to come for a second dose."""

    due: dt.date
    vaccine: str = field(compare=False)
    group: int = field(compare=False)
    people: int = field(compare=False)


class Courses:
    """Of a scenario `with_everyone`, if people differ. If it is `regional`, `progress.given` all name a
    region. Second doses without a group follow the first."""

    def __init__(self, scenario: Scenario, progress: Progress, regional: bool) -> None:
        self._scenario, self._progress, self._regional = scenario, progress, regional
        self._names, self._vaccines = planned_groups(scenario), {row.name: row for row in scenario.vaccines}
        self.opening, self.given = scenario.opening, list(progress.given)
        self._tells_apart = scenario.people_differ or any(row.switches for row in scenario.vaccines)
        if not self._tells_apart:
            return
        self._dosed: dict[str | None, Floats] = defaultdict(lambda: np.zeros(len(self._names)))
        self._open: dict[tuple[str | None, int], list[_Cohort]] = defaultdict(list)
        if scenario.people_differ:
            self.opening, self.given = _opening(scenario), list(with_groups(scenario, progress, regional))
            for row in (row for row in self.given if row.group):
                self._dosed[self._place(row.region)][self._names.index(row.group)] += row.first
        for owed in self.opening.owed:
            self._expect(owed.region, owed.due, owed.vaccine, owed.group, owed.people)
        self.given = [
            part for row in sorted(self.given, key=lambda row: row.date) for part in self._entered(row)
        ]

    def _place(self, region: str | None) -> str | None:
        return region if self._regional else None

    def _expect(self, region: str | None, due: dt.date, vaccine: str, group: str | None, people: int) -> None:
        cohort = _Cohort(
            due, vaccine, self._names.index(group), round(people * (1 - self._vaccines[vaccine].drop_out))
        )
        bisect.insort(self._open[self._place(region), cohort.group], cohort)

    def _entered(self, row: GivenDoses) -> Iterator[GivenDoses]:
        """Boosters without a group stay so."""
        if row.first and (gaps := self._vaccines[row.vaccine].gaps):
            days = row.days_to_second or gaps[0] * self._scenario.period_days
            self._expect(row.region, row.date + dt.timedelta(days=days), row.vaccine, row.group, row.first)
        if row.first or row.booster:
            yield row.model_copy(update={"second": 0})
        for (vaccine, group), people in self._settled(row).items() if row.second else ():
            yield _only(row, self._names[group], second=people).model_copy(update={"vaccine": vaccine})

    def _settled(self, row: GivenDoses) -> Counter[tuple[str, int]]:
        """First those who are due for that vaccine, then those who are due and began with it, then any who
        are not yet due."""
        scenario, place, found, left = (
            self._scenario,
            self._place(row.region),
            Counter[tuple[str, int]](),
            row.second,
        )
        groups = [self._names.index(row.group)] if row.group else range(len(self._names))
        lists = [self._open[key] for key in {(own, group) for own in (place, None) for group in groups}]
        last_day = scenario.last_day(scenario.period_of(row.date))
        given = cache(
            lambda vaccine, group: second_vaccine(self._vaccines[vaccine], self._names[group], last_day)
        )
        for until, as_switched in (
            (last_day, True),
            (last_day, False),
            (dt.date.max, True),
            (dt.date.max, False),
        ):
            for cohort in heapq.merge(*sorted(lists, key=lambda own: own[0].group if own else 0)):
                if not left or cohort.due > until:
                    break
                if row.vaccine == (given(cohort.vaccine, cohort.group) if as_switched else cohort.vaccine):
                    found[cohort.vaccine, cohort.group] += (people := min(left, cohort.people))
                    cohort.people, left = cohort.people - people, left - people
        for own in lists:
            own[:] = [cohort for cohort in own if cohort.people]
        found[row.vaccine, max(groups, key=lambda group: self._dosed[place][group])] += left
        return +found

    def owing(self, vaccine: Vaccine, day: dt.date) -> Owing:
        """On the morning of that day, to those who began with the vaccine."""
        scenario, progress = self._scenario, self._progress.model_copy(update={"given": tuple(self.given)})
        if not scenario.people_differ:
            return owed_on(scenario, progress, vaccine, day, self._regional)
        cohorts: dict[str | None, list[_Cohort]] = defaultdict(list)
        in_all, found = np.zeros(len(self._names)), []
        for (place, group), own in self._open.items():
            cohorts[place] += (
                begun := [cohort for cohort in own if cohort.vaccine == vaccine.name and cohort.people]
            )
            in_all[group] += sum(cohort.people for cohort in begun)
        counts = [row for row in progress.owed if row.vaccine == vaccine.name]
        counted = sums(scenario, [row for row in counts if row.date == max(x.date for x in counts)], "people")
        counts = [*owed_by_group(scenario, counts, in_all), *(row for row in counts if not row.people)]
        for course in (own for own in courses_of(scenario) if scenario.vaccines[own.vaccine] is vaccine):
            opening, own_counts = (
                tuple(
                    row if row.group in course.groups else row.model_copy(update={"people": 0})
                    for row in rows
                )
                for rows in (self.opening.owed, counts)
            )
            given = tuple(row for row in self.given if row.group in course.groups)
            owing = owed_on(
                scenario.model_copy(update={"opening": self.opening.model_copy(update={"owed": opening})}),
                progress.model_copy(update={"given": given, "owed": own_counts}),
                vaccine,
                day,
                self._regional,
            )
            members, rows = np.array([name in course.groups for name in self._names]), list[OwedSecondDoses]()
            usual = next(
                own
                for weights in (counted, in_all, sizes_of(scenario) + 1)
                if (own := members * weights).any()
            )
            for place, here in groupby(owing.rows, lambda row: row.region):
                begun = [
                    own for own in cohorts[place] if members[own.group] and not (members * counted).any()
                ]
                rows += self._in_groups(list(here), sorted(begun), usual)
            found.append(replace(owing, rows=rows))
        visitors, unowed = np.sum([(own.visitors, own.unowed) for own in found], axis=0)
        return Owing([row for own in found for row in own.rows], visitors, unowed)

    def _in_groups(
        self, rows: Sequence[OwedSecondDoses], cohorts: Sequence[_Cohort], usual: Floats
    ) -> Iterator[OwedSecondDoses]:
        """One place's rows and cohorts, both by date, are laid side by side. Without any, by `usual`
        weights."""
        sizes = [cohort.people * (np.arange(len(usual)) == cohort.group) for cohort in cohorts] or [usual]
        running, ends = np.cumsum([0 * usual, *sizes], axis=0), np.cumsum([0, *(row.people for row in rows)])
        reached = [
            np.interp(ends / ends[-1], running.sum(axis=1) / running[-1].sum(), own) for own in running.T
        ]
        for row, weights in zip(rows, np.diff(reached).T, strict=True):
            parts = in_proportion(row.people, weights)
            for group in np.flatnonzero(parts):
                yield row.model_copy(update={"group": self._names[group], "people": int(parts[group])})


def with_groups(scenario: Scenario, progress: Progress, regional: bool) -> Iterator[GivenDoses]:
    """The same doses, with all first doses in rows that name a group. They are shared by priority."""
    names, vaccines = planned_groups(scenario), {row.name: row for row in scenario.vaccines}
    sent, opening = invitations_sent(scenario, progress), _opening(scenario)
    so_far_dosed: dict[str | None, Floats] = defaultdict(lambda: np.zeros(len(names)))
    whole = np.maximum(sizes_of(scenario), 1)
    sizes: dict[str | None, Floats] = {None: whole}
    sizes |= zip((row.name for row in scenario.regions), sizes_by_region(scenario), strict=False)
    before = sums(scenario, opening.groups, "with_first_dose") / whole
    silent: dict[object, Floats] = defaultdict(lambda: np.ones(len(whole)))
    for row in (row for row in progress.given if row.group):
        silent[row.date, row.region, row.vaccine][names.index(row.group)] = 0
        so_far_dosed[row.region if regional else None][names.index(row.group)] += row.first

    @cache
    def likely(vaccine: str, date: dt.date) -> Floats:
        """The shares that can have had a first dose: of those who respond, those invited, and all."""
        so_far = [row for row in sent if scenario.period_of(row.date) <= scenario.period_of(date)]
        allowed = [may_have(vaccines[vaccine], name, date)[0] for name in names]
        people = responding(scenario, so_far), sums(scenario, so_far, "people"), whole
        return np.asarray(np.vstack([np.array(people) * allowed, whole]) / whole - before)

    for row in sorted(progress.given, key=lambda row: row.date):
        if row.group or not row.first:
            yield row
            continue
        dosed = so_far_dosed[place := row.region if regional else None]

        # It is the rest, so it goes first to the groups that have no row of their own.
        rooms = np.rint(likely(row.vaccine, row.date) * sizes[place]) - dosed
        parts = down_the_list(row.first, *rooms * silent[row.date, row.region, row.vaccine], rooms[-1])
        dosed += parts
        for group in np.flatnonzero(parts):
            yield _only(row, names[group], first=int(parts[group]))
        yield row.model_copy(update={"first": 0})


def _opening(scenario: Scenario) -> Opening:
    return by_group(scenario.model_copy(update={"progress": None})).opening


def _only(row: GivenDoses, group: str | None, first: int = 0, second: int = 0) -> GivenDoses:
    return row.model_copy(update={"group": group, "first": first, "second": second, "booster": 0})
