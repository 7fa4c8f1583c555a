"""Scenarios with regions, and plain arithmetic that checks their plans."""

import datetime as dt
import math
import random
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from tests.simulation.worlds import START, town, week
from vaxgui.engine.mean_run import on_means
from vaxgui.planning.placing.place import place
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.validation.checks import validate
from vaxgui.task import Task


def placed(scenario, method="expected"):
    return plan_for(scenario, method)


def region(name, people, capacity, **more):
    return {"name": name, "population": people, "capacity": [{"from": week(0), "doses": capacity}]} | more


def country(regions, *vaccines, **more):
    people = sum(row["population"] for row in regions)
    return town(*vaccines, people=people, capacity=10**9, regions=regions, **more)


def random_scenario(seed, sites=None, spread=0.0):
    """Any mix of lead times, tight storage, big packs, closed days, and scarce or expiring stock."""
    draw = random.Random(seed)
    days = draw.choice([1, 7, 7])
    periods = draw.randint(14, 35) if days == 1 else draw.randint(4, 14)

    def date(period):
        return (START + dt.timedelta(days=period * days)).isoformat()

    sizes = [draw.choice([40, 300, 1000, 5000]) for _ in range(sites or draw.randint(1, 6))]
    count, vaccines = draw.randint(1, 3), []
    arrivals = range(-1, periods + 3, draw.choice([1, 2]) * 7 // days)
    for number in range(count):
        vial, shortest, life = draw.choice([1, 1, 5, 10]), draw.randint(1, 4), draw.choice([3, 6, 99, 99])
        doses = sum(sizes) * draw.choice([0.5, 1.5, 3]) / count / len(arrivals)
        lots = [(period, round(doses * draw.uniform(0.5, 1.5))) for period in arrivals]
        vaccines.append(
            {
                "name": f"V{number}",
                "doses_per_vial": vial,
                "pack_doses": vial * draw.choice([1, 4, 20]),
                "wastage": draw.choice([0, 0, 0.05]),
                "deliveries": [
                    {"date": date(period), "doses": size, "sd": spread * size * (period >= 0)}
                    | {"expires": date(period + life * 7 // days)}
                    for period, size in lots
                ],
            }
            | (
                {"single_dose": True}
                if draw.random() < 0.2
                else {
                    "interval": [shortest, shortest + draw.randint(0, 3)],
                    "drop_out": draw.choice([0, 0, 0.1]),
                }
            )
        )
    pack, far = max(vaccine["pack_doses"] for vaccine in vaccines), draw.choice([0, 1, 3])
    regions = []
    for number, people in enumerate(sizes):
        doses = math.ceil(people / periods * draw.choice([0.7, 2, 4]))
        rows = [{"from": date(0), "doses": doses}, {"from": date(periods // 2), "doses": doses * 3 // 2}]
        regions.append(
            {
                "name": f"R{number}",
                "population": people,
                "capacity": rows,
                "lead_periods": draw.randint(0, far),
            }
            | ({"storage": max(pack, doses * draw.choice([1, 3]))} if draw.random() < 0.3 else {})
        )
    return validate(
        {
            "format": "vaxplan",
            "version": 1,
            "start": date(0),
            "period": "day" if days == 1 else "week",
            "first_dose_periods": periods,
            "population": sum(sizes),
            "closed_weekdays": ["sun"] if days == 1 else [],
            "capacity_carries_over": draw.random() < 0.15,
            "waves": [{"date": date(period), "response": 0.9} for period in range(0, periods - 2, 4)],
            "booking_curve": {"shares": [0.7, 0.3]},
            "vaccines": vaccines,
            "regions": regions,
        }
    )


def first_by_place(plan):
    return plan.schedule.first.sum(axis=1)[:, : plan.scenario.first_dose_periods]


def parts_of(plan):
    """Each vaccine's tables by place."""
    schedule, run = plan.schedule, on_means(plan.schedule)
    return [
        SimpleNamespace(
            first=schedule.first[:, link, : plan.scenario.first_dose_periods],
            second=schedule.second[:, link],
            pairs=schedule.pairs(link)[1],
            shipments=schedule.shipments[:, link],
            **{name: getattr(run, name)[:, link] for name in ("stock", "expired", "vial_waste")},
        )
        for link in range(len(plan.vaccines))
    ]


def check(plan):
    scenario, schedule, parts, first = plan.scenario, plan.schedule, parts_of(plan), first_by_place(plan)
    assert plan.invitations.tolist() == plan.pooled.invitations[0].tolist()
    for row, place_ in enumerate(scenario.regions):
        assert schedule.invitations[row].min(initial=0) >= 0
        assert max(schedule.invitations[row].sum(), first[row].sum()) <= place_.population
        used, capacity = schedule.workload[row], np.array(scenario.capacity_by_period(place_))
        if scenario.capacity_carries_over:
            used, capacity = np.cumsum(used), np.cumsum(capacity)
        assert (used <= capacity).all()
        held = sum(part.stock[row] + part.expired[row] + part.vial_waste[row] for part in parts)
        held[: scenario.first_dose_periods] += first[row]
        assert scenario.opening.stock or held.max() <= (place_.storage or math.inf)
    for vaccine, whole, part in zip(scenario.vaccines, plan.vaccines, parts, strict=True):
        assert min(part.first.min(), part.second.min(), part.shipments.min()) >= 0
        assert not (part.shipments % (vaccine.pack_doses or vaccine.doses_per_vial or 1)).any()
        _check_centre(scenario, vaccine, part)
        for row, place_ in enumerate(scenario.regions):
            _check_pairs(scenario, vaccine, whole, part, row)
            _check_doses(scenario, vaccine, part, row, place_)


def _check_pairs(scenario, vaccine, whole, part, row):
    starting, ending = Counter(), Counter()
    for (first, second, _), people in zip(whole.pairs.tolist(), part.pairs[row].tolist(), strict=True):
        assert second - first in vaccine.gaps
        starting[first] += people
        ending[second] += people
    if vaccine.gaps:
        assert +starting == +Counter(dict(enumerate(part.first[row].tolist())))
    owed = part.second[row] - [ending[period] for period in range(scenario.periods)]
    ours = (None, scenario.regions[row].name)
    assert owed.min() >= 0
    assert owed.sum() <= sum(due.people for due in scenario.opening.owed if due.region in ours)


def _check_doses(scenario, vaccine, part, row, place_):
    """What has arrived at the place, less what expired there, covers the vials opened."""
    own = (lot for lot in scenario.opening.stock if (lot.region, lot.vaccine) == (place_.name, vaccine.name))
    held, vial = sum(lot.doses for lot in own), vaccine.doses_per_vial or 1
    for period in range(scenario.periods):
        first = part.first[row, period] if period < scenario.first_dose_periods else 0
        people = first + part.second[row, period] * (1 - vaccine.drop_out)
        opened = math.ceil(people / vial - 1e-9) * vial if vial > 1 else people
        held += part.shipments[row, period] - opened / (1 - vaccine.wastage) - part.expired[row, period]
        assert held >= -1e-3


def _check_centre(scenario, vaccine, part):
    """Each shipment leaves from lots that have come by then, and that are in date when it arrives."""
    lots = sorted(
        [scenario.period_of(lot.expires or dt.date.max), scenario.period_of(lot.date), lot.doses]
        for lot in vaccine.deliveries
    )
    for arrival in range(scenario.periods):
        for row in sorted(range(len(scenario.regions)), key=lambda row: -scenario.regions[row].lead_periods):
            leaving = arrival - scenario.regions[row].lead_periods
            assert leaving >= 0 or not part.shipments[row, arrival] or scenario.opening.with_first_dose
    orders = sorted(
        (max(0, arrival - place_.lead_periods), arrival, doses)
        for place_, shipped in zip(scenario.regions, part.shipments.tolist(), strict=True)
        for arrival, doses in enumerate(shipped)
    )
    for leaving, arrival, doses in orders:
        for lot in lots:
            taken = min(doses, lot[2]) if lot[1] <= leaving and lot[0] >= arrival else 0
            lot[2] -= taken
            doses -= taken
        assert doses <= 1e-6


def place_of(plan):
    """A schedule worked out by hand, in its vials."""
    campaign = plan.campaign
    return replace(plan, schedule=place(campaign, plan.schedule, campaign.owed, Task()).schedule)
