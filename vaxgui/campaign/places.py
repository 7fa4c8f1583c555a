"""A campaign's places, and classes of those that are alike."""

from dataclasses import dataclass, fields

import numpy as np

from vaxgui.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Places:
    """The place is the first axis of every array, and people are whole numbers held as floats. The counts of
    people are those at the start. `sent` has a column for each wave of earlier invitations."""

    population: Floats
    lead: Ints
    storage: Floats
    buffer: Floats
    invited: Floats
    sent: Floats
    waiting: Floats
    with_first_dose: Floats
    fully_vaccinated: Floats

    def __len__(self) -> int:
        return len(self.population)

    def merged(self, classes: Ints) -> "Places":
        """Each class as one place, with the shortest of its lead times, no limit on storage and no buffer."""
        sums = {field.name: by_class(classes, getattr(self, field.name)) for field in fields(self)}
        lead = np.full(classes.max() + 1, self.lead.max())
        np.minimum.at(lead, classes, self.lead)
        del sums["lead"], sums["storage"], sums["buffer"]
        return Places(lead=lead, storage=np.full(len(lead), np.inf), buffer=np.zeros(len(lead)), **sums)

    def classes(self, capacity: Floats, stock: Floats, most: int, tolerance: float = 0.0) -> Ints:
        """A class for each place, numbered from 0. A class's places have one lead time. Until there are
        `most`, a class is split if its capacity (place × period), stock or coverage for each head varies by
        more than `tolerance`."""
        by_then = np.cumsum(capacity, axis=1)
        stages = np.linspace(0, by_then.shape[1] - 1, 7).astype(int)[1:]
        per_head = by_then[:, stages] / self.population[:, None]
        relative = np.log(np.clip(per_head / np.maximum(np.median(per_head, axis=0), 1e-9), 0.05, 3))
        start = np.column_stack([self.with_first_dose, stock]) / self.population[:, None]
        traits = np.hstack([relative, 5 * start])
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
