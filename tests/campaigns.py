"""Seeded random campaigns as plain data, unlike the examples: lumpy, scarce, expiring, live and regional."""

import math
import random

from tests.simulation.worlds import week


def campaign(seed, unsure=True, regions=None, live=None):
    """`regions` and `live` are drawn unless they are given. No choice changes another's draws."""
    draw = random.Random(seed)
    weeks, people = draw.randint(6, 14), draw.choice([5_000, 40_000, 600_000])
    count, supply = draw.randint(1, 3), draw.choice([0.4, 0.8, 1.5, 3]) * people
    vaccines = [_vaccine(draw, name, weeks, supply / count, people, unsure) for name in "ABC"[:count]]
    capacity = math.ceil(people / weeks * draw.choice([0.8, 1.5, 3]))
    dates = [0, *sorted(draw.sample(range(1, weeks - 1), draw.randint(1, 3)))]
    data = {
        "format": "vaxplan",
        "version": 1,
        "start": week(0),
        "period": "week",
        "first_dose_periods": weeks,
        "population": people,
        "risk": draw.choice([0.05, 0.1]),
        "capacity": [{"from": week(0), "doses": capacity}],
        "waves": [
            {"date": week(date), "response": draw.choice([0.6, 0.75, 0.9]), "response_sd": 0.06 * unsure}
            for date in dates
        ],
        "booking_curve": {"shares": draw.choice([[1], [0.5, 0.5], [0.7, 0.2, 0.1]])}
        | ({"concentration": 30} if unsure else {}),
        "vaccines": vaccines,
    }
    places, drawn_regions, drawn_live = _regions(draw, people, capacity), draw.random(), draw.random()
    if drawn_regions < 0.6 if regions is None else regions:
        data |= {"regions": places, "capacity": []}
    if drawn_live < 0.3 if live is None else live:
        data["opening"] = _opening(draw, data, capacity)
    return data


def _vaccine(draw, name, weeks, doses, people, unsure):
    every, life = draw.choice([1, 1, 2, 3, 4]), draw.choice([None, 5, 7, 10])
    spread, late = draw.choice([0.1, 0.25]) * unsure, draw.choice([0, 0.1, 0.3]) * unsure
    dates, lots = [-1, *range(1, weeks + draw.choice([0, 4]), every)], []
    for date in dates:
        size = round(doses / len(dates) * draw.uniform(0.4, 1.6))
        lot, late_by, longer = {"date": week(date), "doses": size}, draw.randint(1, 2), draw.choice([0, 0, 2])
        if date >= 0:
            lot |= {"sd": round(spread * size), "late_chance": late, "late_by": late_by * bool(late)}
        lots.append(lot | ({"expires": week(date + life + longer, 6)} if life else {}))
    shortest, wider, drop_out = draw.randint(2, 5), draw.randint(0, 3), draw.choice([0, 0, 0.08])
    vaccine = {"name": name, "wastage": draw.choice([0, 0.05, 0.15]), "deliveries": lots}
    if draw.random() < 0.4:
        vaccine |= {"doses_per_vial": 10, "pack_doses": 10 if people < 10_000 else draw.choice([50, 100])}
    if draw.random() < 0.2:
        return vaccine | {"single_dose": True}
    return vaccine | {"interval": [shortest, shortest + wider], "drop_out": drop_out}


def _regions(draw, people, capacity):
    sizes = [draw.uniform(1, 4) for _ in range(draw.randint(2, 5))]
    heads = [round(people * size / sum(sizes)) for size in sizes]
    heads[0] += people - sum(heads)
    farthest, regions = draw.choice([0, 1, 1, 2]), []
    for number, size in enumerate(heads):
        doses = math.ceil(capacity * size / people * draw.uniform(0.7, 1.3))
        region = {"name": f"R{number}", "population": size, "capacity": [{"from": week(0), "doses": doses}]}
        region |= {"lead_periods": draw.randint(0, farthest) * (number > 0)}
        regions.append(region | ({"storage": 3 * doses + 300} if draw.random() < 0.25 else {}))
    return regions


def _opening(draw, data, capacity):
    """Second doses are owed, which the opening stock can cover."""
    owed = [
        {"vaccine": vaccine["name"], "due": week(due), "people": people}
        for vaccine in data["vaccines"]
        if not vaccine.get("single_dose")
        for due in range(3)
        if (people := int(min(vaccine["deliveries"][0]["doses"] / 4, capacity / 6) * draw.random()))
    ]
    dosed = sum(row["people"] for row in owed)
    waiting = draw.choice([0, data["population"] // 20])
    invitations = [{"date": week(-4), "people": math.ceil(1.25 * (dosed + waiting)) + 1, "response": 0.8}]
    return {"owed": owed, "with_first_dose": dosed, "waiting": waiting, "invitations": invitations}


def with_vaccines(data, change):
    return data | {"vaccines": [vaccine | change(vaccine) for vaccine in data["vaccines"]]}


def wider(data, weeks=6):
    def change(vaccine):
        gaps = vaccine.get("interval")
        return {"interval": [gaps[0], gaps[1] + weeks]} if gaps else {}

    return with_vaccines(data, change)


def more_doses(data, factor=1.3):
    def larger(lot):
        return lot | {key: round(lot[key] * factor) for key in ("doses", "sd") if key in lot}

    return with_vaccines(data, lambda vaccine: {"deliveries": [*map(larger, vaccine["deliveries"])]})


def more_capacity(data, factor=1.5):
    def larger(place):
        return place | {
            "capacity": [row | {"doses": int(row["doses"] * factor)} for row in place["capacity"]]
        }

    return larger(data) | {"regions": [*map(larger, data.get("regions", []))]}


def in_equal_regions(data, count):
    """Of a campaign without regions."""
    capacity = [row | {"doses": math.ceil(row["doses"] / count)} for row in data["capacity"]]
    regions = [
        {"name": f"R{number}", "population": data["population"] // count, "capacity": capacity}
        for number in range(count)
    ]
    return data | {"regions": regions, "capacity": []}


def differing(seed, **kinds):
    """A random campaign whose groups differ in uptake, pace, opening date, vaccines and where they live."""
    data, draw = campaign(seed, **kinds), random.Random(f"people {seed}")
    weeks, people, names = data["first_dose_periods"], data["population"], "PQRS"[: draw.randint(2, 4)]
    unsure, vaccines = "concentration" in data["booking_curve"], [row["name"] for row in data["vaccines"]]
    grouped = draw.choice([0.8, 1]) * people
    groups = [{"name": name, "size": int(grouped // len(names))} for name in names]
    for group in groups:
        if draw.random() < 0.8:
            group |= {"uptake": draw.choice([0.5, 0.75, 0.95]), "uptake_sd": 0.04 * unsure}
        group |= {"pace": draw.choice([0.15, 0.3, 0.6])} if draw.random() < 0.6 else {}
        group |= {"opens": week(draw.randint(1, weeks - 2))} if draw.random() < 0.3 else {}
    for vaccine in data["vaccines"]:
        if draw.random() < 0.6:
            dates = [{}, {}, {"from": week(draw.randint(1, 4))}, {"until": week(draw.randint(2, weeks), 6)}]
            chosen = draw.sample(names, draw.randint(1, len(names)))
            vaccine["eligible"] = [{"group": name} | draw.choice(dates) for name in chosen]
        others = [name for name in vaccines if name != vaccine["name"]]
        if others and "interval" in vaccine and draw.random() < 0.4:
            switch = {"to": draw.choice(others), "from": week(draw.randint(0, weeks))}
            vaccine["switches"] = [switch | draw.choice([{}, {"group": draw.choice(names)}])]
    if draw.random() < 0.5:
        data["boosters"] = [
            {"group": name, "vaccines": draw.sample(vaccines, draw.randint(1, len(vaccines)))}
            | {"after": draw.randint(1, 4), "from": week(draw.randint(0, 5)), "uptake": 0.6}
            for name in draw.sample(names, draw.randint(1, 2))
        ]
    if "regions" in data and draw.random() < 0.6:
        region = data["regions"][0]
        size = min(groups[0]["size"], region["population"] * 3 // 4)
        region["groups"] = [{"group": names[0], "people": size, "uptake": 0.6}]
    limit = draw.choice([{"risk": None}, {}, {"risk": None, "let_down": 0.02}])
    return data | {"groups": groups} | limit
