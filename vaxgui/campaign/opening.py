"""Each place's people at the start. What the scenario says only of the whole is shared out."""

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.places import Places
from vaxgui.ledger.sharing import in_proportion, levelled
from vaxgui.scenario.model import Scenario


def places_of(scenario: Scenario) -> Places:
    regions, opening = scenario.regions, scenario.opening
    heads = np.array([place.population for place in regions or [scenario]], dtype=float)
    row_of = {region.name: row for row, region in enumerate(regions)}

    def counted(count: str, whole: float) -> Floats:
        """What the regions' own rows leave of the whole's count goes by population."""
        named = np.zeros(len(heads))
        for row in opening.people if regions else ():
            named[row_of[row.region]] += getattr(row, count)
        named = np.minimum(named, heads)
        if named.sum() > whole:
            return in_proportion(whole, named)
        return np.asarray(named + in_proportion(whole - named.sum(), heads - named))

    dosed = counted("with_first_dose", opening.with_first_dose)
    # Where no count says otherwise, each place has invited the same share...
    invited = counted("invited", scenario.population - scenario.to_invite)
    if (beyond := invited.sum() - dosed.sum()) >= 0:
        invited = dosed + levelled(beyond, invited - dosed, heads, heads - dosed)
    # ...and the queue is where first doses trail invitations.
    waiting = counted("waiting", opening.waiting)
    if regions and not any(row.waiting for row in opening.people):
        came = invited * (opening.with_first_dose + opening.waiting) / max(invited.sum(), 1)
        waiting = levelled(opening.waiting, came - dosed, heads, heads - dosed)
    sent, left = np.zeros((len(heads), len(opening.invitations))), invited.copy()
    for column, wave in enumerate(opening.invitations):
        sent[:, column] = in_proportion(wave.people, left)
        left -= sent[:, column]
    return Places(
        population=heads,
        lead=np.array([region.lead_periods for region in regions] or [0], dtype=np.int64),
        storage=np.array([np.inf if row.storage is None else row.storage for row in regions] or [np.inf]),
        buffer=np.array([row.buffer for row in regions] or [0], dtype=float),
        invited=invited,
        sent=sent,
        waiting=waiting,
        with_first_dose=dosed,
        fully_vaccinated=np.minimum(dosed, counted("fully_vaccinated", opening.fully_vaccinated)),
    )


def owed_of(scenario: Scenario, places: Places, is_open: Flags, capacity: Floats) -> Floats:
    """Place × link × period. Those that name no region go by first doses given."""
    owed, unnamed = np.zeros((len(places), len(scenario.vaccines), len(is_open))), np.zeros(len(places))
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    link_of = {vaccine.name: link for link, vaccine in enumerate(scenario.vaccines)}
    weights = places.with_first_dose if places.with_first_dose.any() else places.population
    for row in scenario.opening.owed:
        due = max(0, scenario.period_of(row.due))
        column = owed[:, link_of[row.vaccine], due]
        if row.region in row_of:
            column[row_of[row.region]] += row.people
            continue
        fair = weights * (unnamed.sum() + row.people) / weights.sum()
        parts = levelled(row.people, fair - unnamed, places.population, np.full(len(places), np.inf))
        column += parts
        unnamed += parts
    for period in np.flatnonzero(~is_open & owed.any(axis=(0, 1))):
        _move_from_closed_day(owed, int(period), is_open, capacity)
    return owed


def _move_from_closed_day(owed: Floats, closed: int, is_open: Flags, capacity: Floats) -> None:
    """To the first days with room beside those who are due then, so that nobody else has to move."""
    later = closed + np.flatnonzero(is_open[closed:])
    for link in range(owed.shape[1]) if len(later) else ():
        left, owed[:, link, closed] = owed[:, link, closed].copy(), 0
        for period in later:
            moved = np.minimum(left, (capacity[period] - owed[:, :, period].sum(axis=1)).clip(0))
            owed[:, link, period] += moved
            if not (left := left - moved).any():
                break
        owed[:, link, later[0]] += left
