"""The plan, made again every week from what has happened so far. It follows one future at a time."""

from collections.abc import Iterator, Mapping

import numpy as np

from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.merging import without_places
from vaxgui.campaign.model import NONE
from vaxgui.engine.running import FixedPlan
from vaxgui.engine.state import Engine
from vaxgui.errors import VaxguiError
from vaxgui.languages import with_english
from vaxgui.ledger.sharing import DUST, down_the_list
from vaxgui.ledger.stock import NEVER
from vaxgui.planning.plan import Caution, Plan
from vaxgui.planning.planner import Planner
from vaxgui.scenario.by_group import by_group
from vaxgui.scenario.groups import courses_of, planned_groups
from vaxgui.scenario.live.restart import Lot, restart
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import GroupPeople, Opening, OwedSecondDoses, PublishedLimit, SentInvitations
from vaxgui.simulation.expected_deliveries import Outlook, ScenarioOutlook
from vaxgui.simulation.groups import first_doses_by_group
from vaxgui.task import Task
from vaxgui.text.translation import tr, trn


class Replanning:
    """`scenario` gives the costs and the waves' bounds. An adaptive plan keeps its `caution`, unless it
    must be fitted anew (`refit`), as Update to Today does."""

    def __init__(
        self,
        scenario: Scenario,
        task: Task,
        outlook: Outlook | None = None,
        caution: Caution | None = None,
        refit: bool = False,
    ) -> None:
        scenario = scenario.model_copy(update={"boosters": ()})
        placed = compiled(scenario)
        self._scenario, self.campaign, self._pooled = scenario, without_places(placed), placed.is_placed
        self._task = task.silent()
        self._outlook = outlook or ScenarioOutlook()
        self._first_caution, self._refit = caution, refit
        self._failures = 0
        (self.setting,) = with_english(lambda: [tr("fast method")])

    @property
    def notes(self) -> tuple[str, ...]:
        def note() -> str:
            return trn(
                "{n} re-plan found no plan, so the one before stayed in force.",
                "{n} re-plans found no plan, so the one before stayed in force.",
                self._failures,
            )

        pooled = with_english(
            lambda: [tr("Re-planning ignores regions, packs and vials, which flatters it.")]
        )
        return pooled * self._pooled + with_english(lambda: [note()] if self._failures else [])

    def decide(self, engine: Engine) -> None:
        scenario, now = self._scenario, engine.period
        if now == 0:
            self._published, self._caution, self._next = dict(self.campaign.announced), self._first_caution, 0
        if now == self._next:
            self._replan(engine)
        for wave, people, other in self._invitations.pop(now, ()):
            engine.invite(wave, np.array([people]), other)
        for period in range(now, min(now + scenario.notice + 1, scenario.first_dose_periods)):
            self._publish(engine, period)

    def _replan(self, engine: Engine) -> None:
        rest, week = (
            remainder(self._scenario, engine, self._published, self._outlook),
            7 // self._scenario.period_days,
        )
        self._next = engine.period + week - engine.period % week
        if rest.adapts:  # a plan by day is corrected after each unsure delivery
            lots = (
                lot for vaccine in rest.vaccines for lot in vaccine.deliveries if lot.sd or lot.late_chance
            )
            due = (self._scenario.period_of(lot.date) + 1 for lot in lots if lot.date >= rest.start)
            self._next = min([self._next, *due])
        try:
            plan = self._plan_for(rest, self._next - engine.period)
        except VaxguiError:
            if engine.period == 0:
                raise
            self._failures += 1
            return
        self._pairs, self._since = FixedPlan(plan.schedule).pairs, engine.period
        self._invitations: dict[int, list[tuple[int, float, int | None]]] = {}
        own, new = self.campaign.demand, plan.campaign.demand
        rows = [row for row, wave in enumerate(self._scenario.waves) if wave.date >= rest.start]
        for date, group, people in zip(
            new.date, new.group[new.own], plan.schedule.invitations[0], strict=True
        ):
            waves = own.order[own.group[own.own][own.order] == group]
            same = waves[own.date[waves] == rows[date]] if date < len(rows) else ()
            period = self._scenario.period_of(plan.scenario.waves[date].date)
            # A wave that was added for those still uninvited responds as the last one does.
            for wave in [*same, *waves[-1:]][:1]:
                self._invitations.setdefault(period, []).append((wave, people, None if len(same) else period))

    def _plan_for(self, rest: Scenario, periods: int) -> Plan:
        earlier = self._caution.correction if self._caution else None
        planner = Planner(rest, without_places(compiled(rest)), "fast", earlier, self._task)
        if planner.fitting and (self._refit or self._caution is None):
            self._caution = planner.fitted(self._task).caution
        return planner.plan(self._caution, self._task, periods)

    def _publish(self, engine: Engine, period: int) -> None:
        """A vaccine's limit stays as it was first published, less what the latest plan cancels."""
        for vaccine, links in enumerate(self.campaign.links_of):
            planned = [self._pairs.get((link, period - self._since), {}) for link in links]
            limit, withdrawn = (
                int(sum(np.sum([*own.values()]) for own in planned)),
                engine.lanes[vaccine].withdrawn,
            )
            withdrawn[period] = (
                withdrawn.get(period, 0) + self._published.get((vaccine, period), limit) - limit
            )
            self._published[vaccine, period] = limit
            for link, own in zip(links, planned, strict=True):
                before = engine.lanes[link].pairs.get(period, {})
                engine.publish(link, period, {later: -people for later, people in before.items()})
                engine.publish(
                    link, period, {later + self._since * (later != NONE): n for later, n in own.items()}
                )


def remainder(
    scenario: Scenario,
    engine: Engine,
    published: Mapping[tuple[int, int], int],
    outlook: Outlook | None = None,
) -> Scenario:
    """What is left to plan, from only what is known at the start of the engine's period."""
    stock, coming, now = {}, {}, engine.period
    for number, store in enumerate(engine.stores):
        stock[store.product.name] = [
            Lot(doses.item(), None if last == NEVER else scenario.last_day(last))
            for last, doses in sorted(store.centre.lots.items())
            if doses.item() > DUST
        ]
        coming[store.product.name] = (outlook or ScenarioOutlook()).coming(scenario, engine, number)
    spare = int(engine.campaign.capacity[:now].sum() - engine.used.taken.sum())
    rest = restart(scenario, now, _opening(scenario, engine, published), stock, coming, spare)
    return by_group(rest) if rest.people_differ else rest


def _opening(scenario: Scenario, engine: Engine, published: Mapping[tuple[int, int], int]) -> Opening:
    now, before, day = engine.period, scenario.opening, scenario.date_of
    owed = [
        OwedSecondDoses(
            vaccine=scenario.vaccines[course.vaccine].name,
            due=day(period),
            people=int(people.item()),
            group=course.groups[0],
        )
        for course, lane in zip(courses_of(scenario), engine.lanes, strict=True)
        for period, people in enumerate([lane.overdue, *lane.owed()[now:]], now - 1)
        if people.item()
    ]
    limits = [
        PublishedLimit(vaccine=scenario.vaccines[link].name, date=day(period), first=limit)
        for (link, period), limit in published.items()
        if period >= now
    ]
    demand, names, sent = engine.campaign.demand, planned_groups(scenario), []
    for wave, period, people in engine.sent:
        row, group = scenario.waves[demand.date[wave]], names[demand.group[demand.own][wave]]
        own = {"response": row.response, "response_sd": row.response_sd, "group": group}
        if people.any() or group:  # a row of 0 says that an open group is still uninvited
            sent.append(
                SentInvitations(
                    date=row.date if period is None else day(period), people=int(people.sum()), **own
                )
            )
    return Opening(
        invitations=(*before.invitations, *sent),
        waiting=int(engine.waiting.sum()),
        owed=tuple(owed),
        published=tuple(limits),
        with_first_dose=before.with_first_dose + int(engine.started.sum()),
        fully_vaccinated=before.fully_vaccinated + int(engine.completed.sum()),
        groups=tuple(_groups(scenario, engine))
        if engine.period and scenario.people_differ
        else before.groups,
    )


def _groups(scenario: Scenario, engine: Engine) -> Iterator[GroupPeople]:
    """A queue's people wait in its last groups that have been invited."""
    demand, dosed = engine.campaign.demand, first_doses_by_group(scenario, engine, 1)[:, -1, 0]
    invited = engine.campaign.places.people.invited[0].copy()
    for wave, _, people in engine.sent:
        invited[demand.group[demand.own][wave]] += people.sum()
    waiting = np.zeros(len(dosed))
    for queue, count in enumerate(engine.waiting.ravel().tolist()):
        waiting += down_the_list(count, ((invited - dosed).clip(0) * (demand.queue_of == queue))[::-1])[::-1]
    for group, had, waits in zip(scenario.groups, dosed.tolist(), waiting.tolist(), strict=True):
        yield GroupPeople(group=group.name, with_first_dose=int(had), waiting=int(waits))
