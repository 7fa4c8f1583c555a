"""A campaign's places, and classes of those that are alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.people import People


@dataclass(frozen=True, eq=False)
class Places:
    """The place is the first axis of every array, and people are whole numbers held as floats. `sent` has a
    column for each of the opening's invitations.

    Three arrays are people × the place's uptake relative to the whole's: `booking` for the waves already sent
    that still bring bookings, `willing` for each group's uninvited, and `keen` for each whole group.
    """

    people: People
    lead: Ints
    storage: Floats
    buffer: Floats
    sent: Floats
    booking: Floats
    willing: Floats
    keen: Floats

    def __len__(self) -> int:
        return len(self.lead)

    @cached_property
    def population(self) -> Floats:
        return np.asarray(self.people.size.sum(axis=1))

    @cached_property
    def with_first_dose(self) -> Floats:
        return np.asarray(self.people.with_first_dose.sum(axis=1))

    @cached_property
    def fully_vaccinated(self) -> Floats:
        return np.asarray(self.people.fully_vaccinated.sum(axis=1))

    @cached_property
    def keenness(self) -> Floats:
        """Place × group: the uptake of its uninvited, over that of the whole's."""
        uninvited = self.people.uninvited
        return np.asarray(
            np.divide(self.willing, uninvited, out=np.ones(uninvited.shape), where=uninvited > 0)
        )

    @property
    def alike(self) -> bool:
        """Whether all have one group, with one uptake."""
        return self.keen.shape[1] == 1 and bool(np.ptp(self.keen[:, 0] / self.population) < 1e-9)

    def fair_share(self, people: Floats) -> Floats:
        """Splits these `people` by group among the places, in proportion to group size × uptake."""
        return np.asarray(self.keen / np.maximum(self.keen.sum(axis=0), 1e-9) @ people)

    def merged(self, classes: Ints) -> "Places":
        """Each class as one place, with the shortest of its lead times, no limit on storage and no buffer."""
        lead = np.full(classes.max() + 1, self.lead.max())
        np.minimum.at(lead, classes, self.lead)
        people = People(*(by_class(classes, counts) for counts in self.people))
        sums = (by_class(classes, counts) for counts in (self.sent, self.booking, self.willing, self.keen))
        return Places(people, lead, np.full(len(lead), np.inf), np.zeros(len(lead)), *sums)

    def classes(self, capacity: Floats, stock: Floats, most: int, tolerance: float = 0.0) -> Ints:
        """A class for each place, numbered from 0. A class's places have one lead time. Until there are
        `most`, a class is split if its capacity (place × period), stock, coverage or groups for each head
        vary by more than `tolerance`."""
        by_then = np.cumsum(capacity, axis=1)
        stages = np.linspace(0, by_then.shape[1] - 1, 7).astype(int)[1:]
        per_head = by_then[:, stages] / self.population[:, None]
        relative = np.log(np.clip(per_head / np.maximum(np.median(per_head, axis=0), 1e-9), 0.05, 3))
        start = np.column_stack([self.with_first_dose, stock]) / self.population[:, None]
        traits = np.hstack([relative, 5 * start, 3 * self.people.size / self.population[:, None]])
        members = [np.flatnonzero(self.lead == lead) for lead in np.unique(self.lead)]
        while len(members) < most:
            spreads = np.array([traits[rows].var(axis=0) * len(rows) for rows in members])
            widest, trait = np.unravel_index(spreads.argmax(), spreads.shape)
            if spreads[widest, trait] / len(members[widest]) < tolerance**2 + 1e-9:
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
