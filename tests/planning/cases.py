"""Seeded random scenarios, and a check of the hard constraints that shares no code with the planner."""

import datetime as dt
from fractions import Fraction

import numpy as np

from tests.planning.textbook import open_periods
from vaxgui.planning.formulation.commitment import commitment
from vaxgui.planning.formulation.costs import backlog, waiting_weights
from vaxgui.report.result import Result
from vaxgui.scenario.validation.checks import validate

START = dt.date(2027, 3, 1)


def random_data(seed, periods=None, per_period=None, extras=True, vaccines=None, untidy=False):
    """With `extras`, each of the format's optional features is switched on now and then. With `untidy`,
    short-dated lots overtake older ones."""
    random = np.random.default_rng(seed)
    mess = np.random.default_rng([seed, 2])
    daily = random.random() < 0.35
    periods = periods or int(random.integers(1, 30 if daily else 14))
    size = per_period or 10 ** random.uniform(2.3, 7.5)

    def date(period):
        return (START + dt.timedelta(days=int(period) * (1 if daily else 7))).isoformat()

    def last_day(period):
        return (dt.date.fromisoformat(date(period + 1)) - dt.timedelta(days=1)).isoformat()

    def sometimes(chance=0.25):
        return extras and random.random() < chance

    def vaccine(number, share):
        shortest = int(random.integers(1, 5))
        spread, late, life = (
            random.choice([0, 0.02, 0.2, 0.5]),
            random.choice([0, 0, 0.2]),
            random.integers(1, 9),
        )
        every = int(random.choice([1, 3, 7])) if daily else 1
        deliveries = []
        for period in range(-1, periods + shortest, every):
            doses = round(share * size * every * random.uniform(0.2, 1.4))
            deliveries.append({"date": date(period), "doses": doses, "sd": round(spread * doses)})
            deliveries[-1] |= {"late_chance": late, "late_by": int(random.integers(1, 3))} if late else {}
            deliveries[-1] |= {"expires": last_day(period + life * every)} if life < 7 else {}
            if untidy and mess.random() < 0.3:
                deliveries[-1]["expires"] = date(period + mess.integers(0, 5))
        row = {
            "name": f"V{number}",
            "interval": [shortest, shortest + int(random.integers(0, 3))],
            "deliveries": deliveries,
        }
        row["delivery_correlation"] = random.choice([0, 0.4, 0.9, -0.3])
        optional = {
            "single_dose": True,
            "wastage": 0.07,
            "drop_out": 0.13,
            "last_first_dose": date(periods // 2),
        }
        return row | {key: value for key, value in optional.items() if sometimes(0.15)}

    count = vaccines or int(random.choice([1, 1, 2, 3]))
    population = max(1, round(size * periods * random.choice([0.2, 0.5, 0.5, 3])))
    offsets = np.unique(random.integers(0, periods, random.integers(1, 6)))
    sd = random.choice([0, 0.01, 0.08, 0.2])
    waves = [
        {"date": date(t), "response": round(random.uniform(0.4, 0.9), 2), "response_sd": sd} for t in offsets
    ]
    if len(waves) > 1 and sometimes():
        waves[0]["most"], waves[-1]["least"] = population // 3, population // 5
    shares = random.dirichlet(np.ones(random.integers(1, 10 if daily else 5)))
    curve = {"shares": shares.tolist(), "concentration": random.choice([None, 5, 30, 200])}
    if sometimes(0.15):
        curve = {
            "shares": shares.tolist(),
            "covariance": np.diag((0.1 * shares * (1 - shares)) ** 2).tolist(),
        }
    correlation = random.choice([0, 0.5, 1.0])
    if sometimes(0.15):
        correlation = ((-0.6) ** np.abs(np.subtract.outer(range(len(waves)), range(len(waves))))).tolist()
    data = {
        "format": "vaxplan",
        "version": 1,
        "start": date(0),
        "period": "day" if daily else "week",
        "first_dose_periods": periods,
        "population": population,
        "reserve_periods": int(random.integers(0, 4)),
        "capacity": [{"from": date(0), "doses": round(size * random.uniform(0.5, 1.5))}],
        "capacity_carries_over": bool(sometimes()),
        "closed_weekdays": ["sun"] if daily and sometimes(0.6) else [],
        "waves": waves,
        "response_correlation": correlation,
        "booking_curve": curve,
        "vaccines": [vaccine(number, 1 / count) for number in range(count)],
        "costs": {
            "shortage": None if sometimes() else random.choice([1.5, 6, 6, 100]),
            "expiry": None if sometimes() else random.choice([0, 1, 1, 5]),
            "unserved": random.choice([0, 4, 28]),
            "dose": random.choice([0, 0.001]),
            "late_second_dose": 0.02,
            "invitation": {
                "form": "quadratic" if sometimes(0.15) else "linear",
                "scale": random.choice([0.01, 0.45, 1]),
            },
        },
    }
    if periods > 2:
        data["capacity"].append({"from": date(periods // 2), "doses": round(size * random.uniform(0.5, 3))})
    if sometimes():
        data["max_workload_change"] = round(size * random.choice([0, 0.03, 0.3]))
    return _plain(data)


def _plain(value):
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def random_scenario(seed, **options):
    return validate(random_data(seed, **options))


def under_way(seed, **options):
    """A random scenario with an opening state that may be more than stock and capacity can honour."""
    data, random = random_data(seed, **options), np.random.default_rng([seed, 1])
    size, days = data["capacity"][0]["doses"], 1 if data["period"] == "day" else 7

    def rows(date_key, count_key, periods, most):
        return [
            {"vaccine": vaccine["name"], date_key: (START + dt.timedelta(days=t * days)).isoformat()}
            | {count_key: int(size * random.uniform(0, most))}
            for vaccine in data["vaccines"]
            for t in periods
            if not vaccine.get("single_dose")
        ]

    sent = {
        "date": (START - dt.timedelta(days=days)).isoformat(),
        "people": size,
        "response": 0.8,
        "response_sd": 0.1,
    }
    data["population"] += size
    data["opening"] = {
        "invitations": [sent],
        "waiting": size // 2,
        "owed": rows("due", "people", range(-1, 5), random.choice([0.1, 1])),
        "published": rows(
            "date", "first", range(min(2, data["first_dose_periods"])), random.choice([0.1, 1])
        ),
    }
    return validate(data)


def assert_hard_constraints(plan):
    """In exact arithmetic. Owed doses are checked by their own tests."""
    scenario = plan.scenario
    assert plan.invitations.dtype == np.int64
    uninvited = scenario.to_invite - sum(plan.invitations.tolist())
    assert uninvited >= 0 if scenario.risk else uninvited == 0
    for people, wave in zip(plan.invitations.tolist(), scenario.waves, strict=True):
        assert wave.least <= people <= (people if wave.most is None else wave.most)
    workload = [0] * scenario.periods
    for vaccine, doses, supply in zip(scenario.vaccines, plan.vaccines, plan.campaign.supplies, strict=True):
        _assert_vaccine(scenario, vaccine, doses, supply)
        for t in range(scenario.periods):
            workload[t] += int(doses.second[t]) + (int(doses.first[t]) if t < len(doses.first) else 0)
    capacity = scenario.capacity_by_period()
    for t in range(scenario.periods):
        since = 0 if scenario.capacity_carries_over else t
        assert sum(workload[since : t + 1]) <= sum(capacity[since : t + 1])
        assert not (scenario.is_closed(t) and workload[t])
    if scenario.max_workload_change is not None and not any(
        "change faster" in note for note in Result(scenario, plan).notes
    ):
        assert np.all(
            np.abs(np.diff([workload[t] for t in open_periods(scenario)])) <= scenario.max_workload_change
        )


def _assert_vaccine(scenario, vaccine, doses, supply):
    assert len(doses.first) == scenario.first_dose_periods
    assert len(doses.second) == len(doses.write_off) == scenario.periods
    for counts in (doses.first, doses.second, doses.write_off, doses.pairs):
        assert counts.dtype == np.int64
        assert np.all(counts >= 0)
    assert not doses.first[scenario.first_dose_periods_of(vaccine) :].any()
    first, owed = doses.first.copy(), doses.second.copy()
    for t, later, people in doses.pairs.tolist():
        assert later - t in vaccine.gaps
        first[t] -= people
        owed[later] -= people
    assert vaccine.single_dose or not first.any()
    assert owed.min() >= 0
    assert owed.sum() <= sum(row.people for row in scenario.opening.owed if row.vaccine == vaccine.name)
    returning = 1 - Fraction(str(vaccine.drop_out))
    for t in range(scenario.periods):
        committed = int(doses.first[: t + 1].sum() + doses.write_off[: t + 1].sum())
        committed += returning * int(doses.second[: t + 1 + scenario.reserve_periods].sum())
        if scenario.costs.shortage is None and not owed.any():
            assert committed <= supply.arrived[t] + 1e-6
        if scenario.costs.expiry is None:
            # Where all that has arrived has also expired, a fraction of a dose cannot be written off.
            tight = scenario.costs.shortage is None and supply.arrived[t] - supply.expired[t] < 2
            fraction = 1 + 1e-6 if tight else 1e-6
            assert committed >= supply.expired[t] - fraction


def costs_at(plan, bookings, arrived, expired):
    """The plan's total cost in each future (row). Supply is in running totals of usable doses."""
    scenario = plan.scenario
    total = backlog(bookings - plan.first) @ waiting_weights(plan.campaign) + plan.cost.certain
    for committed, come, gone in zip(commitment(plan.schedule), arrived, expired, strict=True):
        total += (scenario.costs.shortage or 0) * np.maximum(committed - come, 0).sum(axis=-1)
        total += (scenario.costs.expiry or 0) * np.maximum(gone - committed, 0).sum(axis=-1)
    return total
