"""A scenario's places as arrays. Without regions there is one, which is the whole."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.sharing import in_proportion, levelled


@dataclass(frozen=True, eq=False)
class Sites:
    """The place is the first axis of every array, and people and doses are whole numbers held as floats."""

    scenario: Scenario

    def __len__(self) -> int:
        return len(self.population)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {region.name: row for row, region in enumerate(self.scenario.regions)}

    @cached_property
    def population(self) -> Floats:
        return np.array([place.population for place in self.scenario.regions or [self.scenario]], dtype=float)

    @cached_property
    def lead(self) -> Ints:
        return np.array([region.lead_periods for region in self.scenario.regions] or [0], dtype=np.int64)

    @cached_property
    def storage(self) -> Floats:
        limits = [np.inf if region.storage is None else region.storage for region in self.scenario.regions]
        return np.array(limits or [np.inf], dtype=float)

    @cached_property
    def open(self) -> Floats:
        """1 for each period, or 0 on a closed day."""
        return np.array([not self.scenario.is_closed(day) for day in range(self.scenario.periods)], float)

    @cached_property
    def capacity(self) -> Floats:
        places = self.scenario.regions or (None,)
        return np.array([self.scenario.capacity_by_period(place) for place in places], dtype=float)

    @cached_property
    def throughput(self) -> Floats:
        """The doses a period that storage allows, beside what is left over of each vaccine's last pack."""
        vaccines = self.scenario.vaccines
        clear = self.storage - sum(self.pack(vaccine) - 1 for vaccine in vaccines)
        usable = 1 - max(vaccine.wastage for vaccine in vaccines)
        return np.asarray(np.floor(np.maximum(clear, self.storage / 2) * usable))

    def pack(self, vaccine: Vaccine) -> int:
        return (vaccine.pack_doses or vaccine.doses_per_vial or 1) if self.scenario.regions else 1

    @cached_property
    def stocked_ahead(self) -> bool:
        """A campaign under way that does not say where its stock is has sent it where it is needed."""
        opening = self.scenario.opening
        return bool(opening.with_first_dose or opening.owed or opening.published) and not opening.stock

    @cached_property
    def own_stock(self) -> Floats:
        """Place × vaccine: doses that have already left the centre."""
        doses = np.zeros((len(self), len(self.scenario.vaccines)))
        for row in self.scenario.opening.stock:
            doses[self.row_of[row.region], self._vaccine_of[row.vaccine]] += row.doses
        return doses

    @cached_property
    def first_dose_limits(self) -> Floats:
        """Place × vaccine × period: what a place was told to publish, and none before doses can be there."""
        scenario = self.scenario
        limits = np.full((*self.own_stock.shape, scenario.first_dose_periods), np.inf)
        orders = [(row, scenario.period_of(row.date)) for row in scenario.opening.orders]
        orders = [(row, period) for row, period in orders if period in range(scenario.first_dose_periods)]
        for row, period in orders:
            limits[:, self._vaccine_of[row.vaccine], period] = 0
        for row, period in orders:
            limits[self.row_of[row.region], self._vaccine_of[row.vaccine], period] += row.first
        if not self.stocked_ahead:
            too_soon = np.arange(scenario.first_dose_periods) < self.lead[:, None]
            limits[too_soon[:, None, :] & (self.own_stock == 0)[:, :, None]] = 0
        return limits

    @cached_property
    def due(self) -> Floats:
        """Place × vaccine × period: second doses owed. Those that name no region go by first doses given."""
        due = np.zeros((*self.own_stock.shape, self.scenario.periods))
        given = self.opening("with_first_dose")
        weights, unnamed = given if given.any() else self.population, np.zeros(len(self))
        for row in self.scenario.opening.owed:
            column = due[:, self._vaccine_of[row.vaccine], max(0, self.scenario.period_of(row.due))]
            if row.region is not None:
                column[self.row_of[row.region]] += row.people
                continue
            fair = weights * (unnamed.sum() + row.people) / weights.sum()
            parts = levelled(row.people, fair - unnamed, self.population, np.full(len(self), np.inf))
            column += parts
            unnamed += parts
        for period in np.flatnonzero(self.open[:-1] == 0):
            due[:, :, period + 1] += due[:, :, period]
            due[:, :, period] = 0
        return due

    def opening(self, count: str) -> Floats:
        """One of the counts of `RegionalPeople`. What the rows leave of the whole's goes by population."""
        opening, named = self.scenario.opening, np.zeros(len(self))
        for row in opening.people:
            named[self.row_of[row.region]] += getattr(row, count)
        named = np.minimum(named, self.population)
        invited = self.scenario.population - self.scenario.to_invite
        whole = float(invited if count == "invited" else getattr(opening, count))
        if named.sum() > whole:
            return in_proportion(whole, named)
        return np.asarray(named + in_proportion(whole - named.sum(), self.population - named))

    @cached_property
    def invited(self) -> Floats:
        """Before the start. Where no count says otherwise, each place has invited the same share."""
        dosed, invited = self.opening("with_first_dose"), self.opening("invited")
        beyond = max(0, invited.sum() - dosed.sum())
        return dosed + levelled(beyond, invited - dosed, self.population, self.population - dosed)

    @cached_property
    def waiting(self) -> Floats:
        """At the start. Where no count says otherwise, the queue is where first doses trail invitations."""
        opening, dosed = self.scenario.opening, self.opening("with_first_dose")
        if any(row.waiting for row in opening.people):
            return self.opening("waiting")
        came = self.invited * (opening.with_first_dose + opening.waiting) / max(self.invited.sum(), 1)
        return levelled(opening.waiting, came - dosed, self.population, self.population - dosed)

    @cached_property
    def _vaccine_of(self) -> dict[str, int]:
        return {vaccine.name: row for row, vaccine in enumerate(self.scenario.vaccines)}

    def classes(self, most: int) -> Ints:
        """A class for each place, numbered from 0. Up to `most` places have one each. Otherwise a class's
        places have one lead time, and are alike in capacity, coverage and stock for each head."""
        if len(self) <= most:
            return np.arange(len(self))
        by_then = np.cumsum(np.minimum(self.capacity, self.throughput[:, None]), axis=1)
        stages = np.linspace(0, by_then.shape[1] - 1, 7).astype(int)[1:]
        per_head = by_then[:, stages] / self.population[:, None]
        relative = np.log(np.clip(per_head / np.maximum(np.median(per_head, axis=0), 1e-9), 0.05, 3))
        start = np.column_stack([self.opening("with_first_dose"), self.own_stock]) / self.population[:, None]
        traits = np.hstack([relative, 5 * start])
        members = [np.flatnonzero(self.lead == lead) for lead in np.unique(self.lead)]
        while len(members) < most:
            spreads = np.array([traits[rows].var(axis=0) * len(rows) for rows in members])
            widest, trait = np.unravel_index(spreads.argmax(), spreads.shape)
            if spreads[widest, trait] < 1e-9:
                break
            rows = members.pop(widest)
            high = traits[rows, trait] > traits[rows, trait].mean()
            members += [rows[high], rows[~high]]
        labels = np.zeros(len(self), dtype=np.int64)
        for label, rows in enumerate(members):
            labels[rows] = label
        return labels


def by_class(classes: Ints, values: Floats | Ints) -> Floats:
    """The sums of the places' `values` in each class."""
    sums = np.zeros((classes.max() + 1, *values.shape[1:]))
    np.add.at(sums, classes, values)
    return sums
