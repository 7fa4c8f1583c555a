"""Campaigns whose history was drawn from known parameters."""

import datetime as dt

import numpy as np

from tests.samples import sample_data

START = dt.date(2027, 3, 1)


def week(number, days=7):
    return (START + dt.timedelta(days * int(number))).isoformat()


def history(
    weeks=200,
    seed=0,
    bias=0.8,
    spread=0.1,
    late=0.2,
    late_by=1,
    linked=False,
    response=0.6,
    sd=0.05,
    curve=(0.5, 0.3, 0.15, 0.05),
):
    random = np.random.default_rng(seed)
    promised = random.integers(8000, 12_000, weeks + 5).tolist()
    delivered = [
        {
            "vaccine": "Vaccine A",
            "date": week(due + late_by * (random.random() < late)),
            "doses": round(doses * random.normal(bias, spread)),
        }
        | ({"promised": week(due)} if linked else {})
        for due, doses in enumerate(promised[:weeks])
    ]
    invited = {start: int(random.integers(5000, 20_000)) for start in range(0, weeks, 3)}
    booked = np.zeros(weeks + len(curve))
    for start, people in invited.items():
        shares = random.dirichlet(300 * np.array(curve)) if sd else np.array(curve)
        booked[start : start + len(curve)] += people * random.normal(response, sd) * shares
    data = sample_data() | {"first_dose_periods": weeks + 5, "population": 10**7}
    data["waves"] = [{"date": week(start), "response": 0.8, "response_sd": 0.01} for start in (0, weeks + 1)]
    data["vaccines"][0]["deliveries"] = [
        {"date": week(due), "doses": doses} for due, doses in enumerate(promised)
    ]
    data["progress"] = {
        "today": week(weeks),
        "delivered": [row for row in delivered if row["date"] < week(weeks)],
        "invited": [{"date": week(start), "people": people} for start, people in invited.items()],
        "booked": [
            {"date": week(number), "people": round(people)}
            for number, people in enumerate(booked[:weeks].tolist())
        ],
    }
    return data
