"""The guard against counting dose by dose and against the engine, and its margins against closed forms."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import campaigns
from tests.simulation.worlds import town, vaccine, week
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.merging import merged
from vaxgui.campaign.model import NONE
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Sampler, mean_future, promised_future
from vaxgui.engine.mean_run import tried
from vaxgui.engine.running import FixedPlan, run
from vaxgui.engine.state import Engine
from vaxgui.planning.control.guard import Guard, LinkGuard
from vaxgui.planning.control.margins import Margins
from vaxgui.planning.control.policies import margins_of
from vaxgui.planning.placing.classes import on_classes
from vaxgui.planning.plan import Caution
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.validation.checks import validate
from vaxgui.task import Task

AT_THE_RISK = Caution(1e9)  # so bold that every total may fail with the scenario's whole risk


def guard_of(scenario, period, claims=()):
    campaign = compiled(scenario)
    engine = Engine(campaign, promised_future(campaign))
    for first, second, people in claims:
        engine.publish(0, first, {second: people})
    return Guard(engine, 0, period, Margins(Sampler(campaign), 0), AT_THE_RISK)


def can_be_given(lots, courses):
    lots = sorted(([first, last, doses] for first, last, doses in lots), key=lambda lot: lot[1])
    for period, needed in sorted((period, people) for *periods, people in courses for period in periods):
        for lot in lots:
            taken = min(needed, lot[2]) * (lot[0] <= period <= lot[1])
            lot[2], needed = lot[2] - taken, needed - taken
        if needed:
            return False
    return True


@given(
    st.lists(st.integers(0, 30), min_size=6, max_size=6),
    st.integers(0, 6),
    st.integers(1, 3),
    st.integers(0, 4),
)
def test_with_certain_deliveries_it_allows_exactly_what_can_be_given(sizes, life, gap, earlier):
    lots = [(number, number + life, doses) for number, doses in enumerate(sizes)]
    rows = [{"doses": doses, "expires": week(last, 6)} for _, last, doses in lots]
    scenario = town(vaccine(rows, interval=(1, 3)), risk=0.05)
    claims = [(0, 3, earlier)] if can_be_given(lots, [(0, 3, earlier)]) else []
    most = max(people for people in range(200) if can_be_given(lots, [*claims, (1, 1 + gap, people)]))
    assert guard_of(scenario, 1, claims).allows(0, 1 + gap) == most


@pytest.mark.parametrize(("late_chance", "counted"), [(0.02, 1000), (0.1, 0)])
def test_a_delivery_counts_from_its_late_date_if_that_is_likelier_than_the_risk(late_chance, counted):
    lots = [0, {"doses": 1000, "late_chance": late_chance, "late_by": 1}]
    scenario = town(vaccine(lots, single_dose=True), risk=0.05)
    assert (guard_of(scenario, 1).allows(0, NONE), guard_of(scenario, 2).allows(0, NONE)) == (counted, 1000)


def test_the_margin_of_independent_deliveries_is_the_normal_quantile_of_their_sum():
    scenario = town(vaccine([{"doses": 10_000, "sd": 100}] * 4, single_dose=True), weeks=4, risk=0.05)
    assert guard_of(scenario, 3).allows(0, NONE) == pytest.approx(40_000 - 1.645 * 200, abs=15)


def test_a_reserve_keeps_second_doses_in_stock_beforehand():
    lots = vaccine([1000, 0, 1000])
    allowed = [guard_of(town(lots, risk=0.05, reserve_periods=weeks), 0).allows(0, 2) for weeks in (0, 1)]
    assert np.ravel(allowed).tolist() == [1000, 500]


class Greedy:
    """Opens a random share of what the guard allows, often all of it, at places and intervals in any
    order."""

    def __init__(self, campaign, seed):
        self.campaign, self.draw = campaign, random.Random(seed)
        self.margins = margins_of(Sampler(campaign))

    def decide(self, engine):
        campaign, draw = self.campaign, self.draw
        engine.waiting += 1e9
        period, places = engine.period + campaign.commitment, len(campaign.places)
        for link, row in enumerate(campaign.links if period < campaign.first_periods else ()):
            guards = [Guard(engine, v, period, own, AT_THE_RISK) for v, own in enumerate(self.margins)]
            guard = LinkGuard(row, guards.__getitem__)
            for place in draw.choices(range(places), k=2 * places * campaign.starts[link, period]):
                later = period + draw.choice(row.gaps) if row.gaps else NONE
                people = np.zeros((places, 1))
                people[place] = np.floor(guard.allows(place, later) * draw.choice([0.1, 0.3, 1]))
                people = engine.booked.fit(people, period, later)
                guard.add(place, later, people[place])
                engine.publish(link, period, {later: people})


@pytest.mark.parametrize("seed", range(150))
def test_the_engine_serves_every_slot_that_it_allows(seed):
    data = (campaigns.differing if seed % 2 else campaigns.campaign)(seed, unsure=False)
    data["risk"] = data.get("risk") or 0.05
    plan = plan_for(validate(data), "expected") if seed % 10 == 0 else None
    campaign = compiled(validate(data))
    campaign = (
        on_classes(plan.schedule)[0].campaign if plan else merged(campaign, np.arange(len(campaign.places)))
    )
    owed_alone = run(FixedPlan(Schedule.of(campaign)), promised_future(campaign), Task())
    lived = run(Greedy(campaign, seed), promised_future(campaign), Task())
    assert lived.totals["first_doses"] > 0
    assert lived.harmed == owed_alone.harmed


@pytest.mark.parametrize("seed", range(8))
def test_firm_slots_are_served_at_every_place_on_the_deliveries_that_it_counts_on(seed):
    plan = plan_for(validate(campaigns.campaign(seed, regions=True, live=False)), "fast")
    firm = plan.schedule.with_people(plan.schedule.people * (plan.schedule.courses[:, 0] < plan.firm))
    poor = tuple(margins.assumed(plan.caution) for margins in margins_of(Sampler(plan.campaign)))
    lived = tried(firm, replace(mean_future(plan.campaign), deliveries=poor), Task())
    assert firm.first.any() and np.array_equal(lived.first, firm.first) and not lived.late.any()


def test_second_doses_that_are_overdue_have_their_claim_on_the_stock():
    owed = {"owed": [{"vaccine": "A", "due": week(0), "people": 300}], "with_first_dose": 300}
    campaign = compiled(town(vaccine([0, 1000]), risk=0.05, opening=owed))
    engine = Engine(campaign, promised_future(campaign))
    engine.step()
    assert engine.lanes[0].overdue == 300
    assert Guard(engine, 0, 1, Margins(Sampler(campaign), 0), AT_THE_RISK).allows(0, 3) == 350
