"""From a scenario to its campaign. Dates, wastage and lead times are worked out here, once."""

import datetime as dt
from collections import Counter, defaultdict

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.campaign.eligibility import boosters_of, links_of, queues_of
from vaxgui.campaign.lots import Lots, Promises
from vaxgui.campaign.model import Campaign, Product, Resource, Sent
from vaxgui.campaign.opening import owed_of, sent_by_place
from vaxgui.campaign.people import people_of
from vaxgui.campaign.places import Places
from vaxgui.campaign.published import with_published
from vaxgui.campaign.waves import demand_of
from vaxgui.ledger.sharing import in_proportion
from vaxgui.ledger.stock import NEVER
from vaxgui.scenario.by_group import by_group
from vaxgui.scenario.model import Scenario, Vaccine


def compiled(scenario: Scenario) -> Campaign:
    """Of a scenario without `progress`, such as `remaining` gives."""
    scenario = by_group(scenario) if scenario.people_differ else scenario
    periods, opening, people = scenario.periods, scenario.opening, people_of(scenario)
    is_open = np.array([not scenario.is_closed(period) for period in range(periods)])
    links, open_to = links_of(scenario)
    queue_of, sent = queues_of(open_to), sent_by_place(scenario, people)
    demand, weighed = demand_of(scenario, people, sent, queue_of, open_to.sum(axis=1) > 0)
    regions, whole = scenario.regions, np.array(scenario.capacity_by_period(), dtype=float)
    lead = np.array([region.lead_periods for region in regions] or [0], dtype=np.int64)
    storage = np.array([np.inf if row.storage is None else row.storage for row in regions] or [np.inf])
    buffer = np.array([row.buffer for row in regions] or [0], dtype=float)
    places = Places(people, lead, storage, buffer, sent, *weighed)
    resources = _resources(scenario, places, whole, is_open)
    offered = np.cumsum(whole) if scenario.capacity_carries_over else whole
    owed = owed_of(scenario, people, is_open, resources["capacity"].limit)
    campaign = Campaign(
        periods=periods,
        first_periods=scenario.first_dose_periods,
        period_days=scenario.period_days,
        notice=scenario.notice,
        commitment=scenario.commitment,
        doubted=any(lot.doubted for vaccine in scenario.vaccines for lot in vaccine.deliveries),
        appointments=scenario.appointments,
        reserve=scenario.reserve_periods,
        risk=scenario.risk,
        let_down=scenario.let_down,
        costs=scenario.costs,
        max_workload_change=scenario.max_workload_change,
        open=is_open,
        working=is_open & (offered > 0),
        resources=resources,
        places=places,
        regions=bool(scenario.regions),
        # A campaign under way that does not say where its stock is has sent it where it is needed.
        stocked_ahead=bool(opening.with_first_dose or opening.owed or opening.published)
        and not opening.stock,
        vaccines=tuple(_product(scenario, vaccine) for vaccine in scenario.vaccines),
        links=links,
        open_to=open_to[:, :, np.unique(queue_of, return_index=True)[1]],
        boosters=boosters_of(scenario, people),
        demand=demand,
        owed=owed.sum(axis=1),
        owed_by_group=owed,
        published={},
        ordered={},
    )
    return with_published(scenario, campaign)


def compiled_by_group(scenario: Scenario) -> Campaign:
    """In one place, and with its groups told apart even if they are alike."""
    return compiled(by_group(scenario.without_regions()))


def _resources(scenario: Scenario, places: Places, whole: Floats, is_open: Flags) -> dict[str, Resource]:
    own = np.array(
        [scenario.capacity_by_period(place) for place in scenario.regions] or [whole.tolist()], dtype=float
    )
    resources = {"capacity": Resource(own.T, scenario.capacity_carries_over)}
    if np.isfinite(places.storage).any():
        # A period's doses must fit beside what is left over of each vaccine's last pack.
        clear = places.storage - sum(_pack(scenario, vaccine) - 1 for vaccine in scenario.vaccines)
        usable = 1 - max(vaccine.wastage for vaccine in scenario.vaccines)
        passing = np.floor(np.maximum(clear, places.storage / 2) * usable)
        resources["storage"] = Resource(np.where(is_open[:, None], passing, 0))
    if (whole < own.sum(axis=0)).any():
        resources["capacity in all"] = Resource(whole[:, None], scenario.capacity_carries_over)
    return resources


def _pack(scenario: Scenario, vaccine: Vaccine) -> int:
    return (vaccine.pack_doses or vaccine.doses_per_vial or 1) if scenario.regions else 0


def _product(scenario: Scenario, vaccine: Vaccine) -> Product:
    ordered = sorted(enumerate(vaccine.deliveries), key=lambda row: row[1].date)
    kept = [(row, lot) for row, lot in ordered if lot.expires is None or lot.expires >= scenario.start]
    lots, usable = [lot for _, lot in kept], 1 - vaccine.wastage
    due = np.array([scenario.period_of(lot.date) for lot in lots], dtype=np.int64)
    deviation = np.array([lot.sd for lot in lots], dtype=float)
    distance = np.abs(np.subtract.outer(np.arange(len(lots)), np.arange(len(lots))))
    promises = Promises(
        rows=np.array([row for row, _ in kept], dtype=np.int64),
        in_hand=due < 0,
        doses=np.array([lot.doses if lot.sd else lot.doses // 1 for lot in lots], dtype=float),
        covariance=float(vaccine.delivery_correlation) ** distance * np.outer(deviation, deviation),
        correlation=float(vaccine.delivery_correlation),
        late_chance=np.array([lot.late_chance for lot in lots], dtype=float),
    )
    days = np.array([(lot.expires - scenario.start).days if lot.expires else NEVER for lot in lots], np.int64)
    lasting = _lasting(scenario, vaccine, days, promises.doses)
    share = np.divide(lasting, promises.doses, out=np.ones(len(lots)), where=promises.doses > 0)
    last, late_by = _period(scenario, days), np.array([lot.late_by for lot in lots], dtype=np.int64)
    on_time, late = np.maximum(due, 0), np.where(due < 0, 0, due + late_by)
    parts = Lots(promises, np.arange(len(lots)), np.ones(len(lots)), on_time, late, last).split(
        np.column_stack([1 - share, share]), last_usable=np.column_stack([last - 1, last])
    )
    sent = _sent(scenario, vaccine, days[due < 0], lasting[due < 0])
    return Product(vaccine.name, usable, vaccine.doses_per_vial or 1, _pack(scenario, vaccine), parts, sent)


def _period(scenario: Scenario, days: Ints) -> Ints:
    """The last usable period of doses that expire so many days after the start."""
    return np.where(days < scenario.periods * scenario.period_days, days // scenario.period_days, NEVER)


def _lasting(scenario: Scenario, vaccine: Vaccine, days: Ints, doses: Floats) -> Floats:
    """The doses of each lot that last into its last period. The rest expire with the period before."""
    lasting, left = doses.copy(), dict[int, float]()
    for day in sorted(set(days.tolist()) - {NEVER}, reverse=True):
        period, lots = day // scenario.period_days, days == day
        most = scenario.usable_in_last_period(vaccine, scenario.start + dt.timedelta(days=day))
        if most < np.inf:
            room = min(left.get(period, most), most)
            lasting[lots], left[period] = _within(room, doses[lots]), max(0, room - doses[lots].sum())
    return lasting


def _within(most: float, doses: Floats) -> Floats:
    return doses if doses.sum() <= most else np.minimum(in_proportion(most, doses), doses)


def _sent(scenario: Scenario, vaccine: Vaccine, days: Ints, lasting: Floats) -> tuple[Sent, ...]:
    """The opening stock expires on these `days`. Its `lasting` doses go to the latest arrivals first."""
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    lots: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(len(row_of)))
    for row in scenario.opening.stock:
        if row.vaccine == vaccine.name:
            day = (row.expires - scenario.start).days if row.expires else NEVER
            arrival = max(0, scenario.period_of(row.arrives or scenario.start))
            lots[day, arrival][row_of[row.region]] += row.doses
    claimed, sent = Counter[int](), list[Sent]()
    for (day, arrival), doses in sorted(lots.items(), reverse=True):
        last = int(_period(scenario, np.array(day)))
        rest = _within(lasting[days == day].sum() - claimed[day], doses) if day in days else doses
        claimed[day] += int(rest.sum())
        parts = Sent(last - 1, arrival, doses - rest), Sent(last, arrival, rest)
        sent += [part for part in parts if part.last_usable >= arrival and part.doses.any()]
    return tuple(sorted(sent, key=lambda part: part[:2]))
