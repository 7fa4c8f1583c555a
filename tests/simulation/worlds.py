"""Small scenarios and plans for the simulation's tests. The plans need no solver, nor sense."""

import datetime as dt
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.model import NONE
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Sampler
from vaxgui.engine.running import run
from vaxgui.planning.plan import Cost, Plan
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.outcomes import Limits
from vaxgui.simulation.tuning import Tuning
from vaxgui.task import Task

START = dt.date(2027, 3, 1)


def week(number, days=0):
    return (START + dt.timedelta(weeks=number, days=days)).isoformat()


def vaccine(doses, name="A", interval=(2, 2), **more):
    """`doses` by week: a number, or a delivery's other keys."""
    rows = [lot if isinstance(lot, dict) else {"doses": lot} for lot in doses]
    deliveries = [{"date": week(number)} | lot for number, lot in enumerate(rows) if lot["doses"]]
    return {"name": name, "interval": list(interval), "deliveries": deliveries} | more


def town(*vaccines, weeks=3, people=1000, capacity=1000, **more):
    """Everybody is invited on the first day, and books at once."""
    return validate(
        {
            "format": "vaxplan",
            "version": 1,
            "start": week(0),
            "period": "week",
            "first_dose_periods": weeks,
            "population": people,
            "capacity": [{"from": week(0), "doses": capacity}],
            "waves": [{"date": week(0), "response": 1}],
            "booking_curve": {"shares": [1]},
            "vaccines": list(vaccines),
        }
        | more
    )


def plan_of(scenario, *courses, invitations=None):
    """Each vaccine's rows of (first period, second period, people). A single dose repeats the period."""
    campaign = compiled(scenario)
    flows = [
        ((first, link, NONE if row.single_dose else second), np.array([people]))
        for link, (row, given) in enumerate(zip(scenario.vaccines, courses, strict=True))
        for first, second, people in given
    ]
    invitations = np.array([[scenario.to_invite] if invitations is None else invitations], dtype=float)
    schedule = replace(Schedule.of(campaign, flows), invitations=invitations)
    return Plan(scenario, "fast", "solved", Cost(0, 0, 0), schedule)


def tuning_of(scenario, invited, risk=0.05, let_down=None, **more):
    campaign = compiled(scenario)
    schedule = replace(Schedule.of(campaign), invitations=np.array([[invited]]))
    return Tuning(Sampler(campaign), schedule, Limits(risk, let_down), **more)


def adaptive(scenario, risk=0.05):
    return scenario.model_copy(update={"risk": risk, "let_down": None, "reserve_periods": 0})


def with_let_down(scenario):
    return scenario.model_copy(update={"risk": None, "let_down": 0.02, "reserve_periods": 0})


def swing(scenario, workload):
    """The mean change between open first-dose periods, over the mean workload. Futures are columns."""
    given = workload[np.flatnonzero(compiled(scenario).working[: scenario.first_dose_periods])]
    return float(np.mean(np.abs(np.diff(given, axis=0)).mean(axis=0) / given.mean(axis=0)))


def swing_of_path(plan):
    return swing(plan.scenario, plan.first + plan.second[: len(plan.first)])


def lived(policy, runs=1, seed=0):
    found = run(policy, next(Sampler(policy.campaign).batches(runs, seed)), Task())
    return found.engine, found


def means(outcomes, *names):
    return [outcomes.totals[name].mean for name in names]


@st.composite
def random_plans(draw):
    """A daily scenario with every feature in play, and a plan that may ask too much of it."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    days, count = draw(st.integers(3, 10)), draw(st.integers(1, 3))

    def day(number):
        return week(0, int(number))

    def delivery():
        date, doses = random.integers(-2, days + 3), int(random.integers(1, 200))
        lot = {"date": day(date), "doses": doses, "sd": doses * float(random.choice([0, 0.5]))}
        if date >= 0 and random.random() < 0.5:
            lot |= {"late_chance": 0.4, "late_by": int(random.integers(1, 4))}
        return lot | ({"expires": day(max(date, 0) + random.integers(0, 6))} if random.random() < 0.6 else {})

    vaccines = [
        {
            "name": f"V{number}",
            "interval": sorted(random.integers(1, 5, 2).tolist()),
            "wastage": float(random.choice([0, 0.125])),
            "deliveries": [delivery() for _ in range(random.integers(1, 6))],
        }
        | ({"single_dose": True} if number == 2 else {"drop_out": float(random.choice([0, 0.25]))})
        for number in range(count)
    ]
    opening = {
        "invitations": [{"date": day(-1), "people": 200, "response": 0.8, "response_sd": 0.1}],
        "waiting": 30,
        "with_first_dose": 50,
        "owed": [{"vaccine": "V0", "due": day(due), "people": 20} for due in (-3, 2)],
    }
    scenario = town(
        *vaccines,
        weeks=days,
        capacity=draw(st.integers(20, 150)),
        period="day",
        waves=[{"date": day(date), "response": 0.7, "response_sd": 0.2} for date in (days - 2, 0)],
        booking_curve={"shares": [0.5, 0.3, 0.2], "concentration": 5},
        capacity_carries_over=draw(st.booleans()),
        closed_weekdays=draw(st.sampled_from([[], ["thu"]])),
        notice_periods=draw(st.integers(0, 3)),
        opening=opening if draw(st.booleans()) else {},
    )
    courses = [
        [(t, t + gap, random.integers(0, 40)) for t in range(days) for gap in row.gaps or [0]]
        for row in scenario.vaccines
    ]
    return plan_of(scenario, *courses, invitations=[300, scenario.to_invite - 300])


def with_invitations(scenario, invitations):
    """The scenario with its waves settled, so that a plan chooses only the doses."""
    waves = tuple(
        wave.model_copy(update={"least": people, "most": people})
        for wave, people in zip(scenario.waves, invitations.tolist(), strict=True)
    )
    return scenario.model_copy(update={"waves": waves})
