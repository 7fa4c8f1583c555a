"""Fits an adaptive plan to its risk: the boldest correction that lets few enough futures down."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Futures, Sampler, Stream, mean_future
from vaxgui.engine.running import FixedPlan, Policy, run
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.control.bracketing import boldest, next_setting
from vaxgui.planning.control.levelling import levelled_rule
from vaxgui.planning.control.policies import CorrectedPlan, margins_of
from vaxgui.planning.placing.classes import on_classes, on_places
from vaxgui.planning.placing.courses import is_published
from vaxgui.planning.placing.place import with_invitations
from vaxgui.planning.placing.supply import runnable, served
from vaxgui.planning.plan import Plan
from vaxgui.planning.shortfalls import harmed_beyond
from vaxgui.task import Task

_BOLDEST = 1e9  # every total may then fall short with the whole risk
_FEWEST_FUTURES, _CELLS, _USUAL_RISK = 300, 600_000, 0.03


class Fitting:
    """A later plan of a campaign is no bolder than the `earlier` one: if each took the whole risk anew, it
    would add up over the weeks."""

    def __init__(self, campaign: Campaign, earlier: float | None, task: Task) -> None:
        self._sampler = Sampler(campaign, task)
        self.margins = margins_of(self._sampler)
        self._risk = campaign.risk or 0.0
        cells = campaign.periods * len(campaign.vaccines)
        usual = max(_FEWEST_FUTURES, min(CONSTANTS.fitting_futures, _CELLS // cells))
        self._runs = int(np.clip(usual * _USUAL_RISK / self._risk, usual, 10 * usual))
        spread = 0.0
        for lots in (vaccine.lots for vaccine in campaign.vaccines):
            late = lots.late_chance * (1 - lots.late_chance) * (lots.late > lots.on_time)
            spread += np.sqrt(lots.sd**2 + late * lots.doses**2).sum()
        start = CONSTANTS.first_correction * campaign.population / spread if spread else _BOLDEST
        self._least = CONSTANTS.most_cautious * start if spread else _BOLDEST
        # A stored correction below any that the search tries was itself the fault of a search.
        self._most = earlier if earlier and earlier >= self._least else _BOLDEST
        self.guess = min(start, self._most)

    def firmed(
        self, path: Schedule, correction: float, periods: int, task: Task
    ) -> tuple[Schedule, Floats | None]:
        """The path, cut to what the guard allows in the limits that are published in so many periods, and any
        ceilings on its workload."""
        campaign, (coarse, classes) = path.campaign, on_classes(path)
        firm = min(campaign.commitment + periods, campaign.first_periods)
        rule = CorrectedPlan(coarse, self.margins, correction)
        if campaign.max_workload_change is not None:
            futures = next(self._sampler.batches(_FEWEST_FUTURES, 0, Stream.TUNING))
            rule = levelled_rule(rule, firm, futures, task)
        guarded = rule.firmed(firm).schedule
        if np.array_equal(guarded.first, coarse.first) and np.array_equal(guarded.second, coarse.second):
            guarded = path
        elif campaign.is_placed:
            guarded = on_places(guarded, path, classes)
        if campaign.is_placed:
            guarded = self._at_every_place(path, guarded, correction, firm, task)
        return guarded, rule.ceiling

    def _at_every_place(
        self, path: Schedule, guarded: Schedule, correction: float, firm: int, task: Task
    ) -> Schedule:
        """A firm slot stays only if the engine serves it at its place, on the deliveries counted on."""
        campaign = path.campaign
        assumed = tuple(margins.assumed(correction) for margins in self.margins)
        published, early = is_published(campaign, guarded.courses), guarded.courses[:, 0] < firm
        settled = guarded.with_people(guarded.people * (early | published))
        kept, _ = served(
            settled, replace(mean_future(campaign), deliveries=assumed), early & ~published, task
        )
        if guarded is path and kept is settled:
            return path
        cut = guarded.with_people(np.where(early, kept.people, guarded.people))
        return with_invitations(runnable(cut, task), path.invitations.sum(axis=0))

    def within_risk(self, plan_at: Callable[[float], Plan], task: Task) -> Plan:
        """Searches on one set of futures, to one standard error within the risk, and confirms on fresh ones.
        Harm that remains at the most cautious correction is not paid for with coverage: it is left out."""
        plan_at, aim = functools.cache(plan_at), CONSTANTS.risk_aim * self._risk
        baseline = self._promised_alone(plan_at(self.guess))
        correction = self._searched(plan_at, baseline, task.step(0, 0.8))
        if correction is None:
            baseline = self._policy(plan_at(self._least))
            correction = self._searched(plan_at, baseline, task.silent()) or self._least
        for attempt in itertools.count():
            fresh = self._futures(Stream.CONFIRMING + attempt, baseline, task)
            found = self._added_risk(plan_at(correction), fresh, task.step(0.8, 1))
            if found <= self._risk or correction <= self._least:
                break
            correction = max(self._least, next_setting(correction, found, aim, attempt))
        self.guess = correction
        return plan_at(correction)

    def _searched(
        self, plan_at: Callable[[float], Plan], baseline: Policy | None, task: Task
    ) -> float | None:
        limit = max(0, self._risk - math.sqrt(self._risk * (1 - self._risk) / self._runs))
        futures, tries = self._futures(Stream.TUNING, baseline, task), itertools.count()

        def risk_at(correction: float) -> float:
            done = next(tries)
            return self._added_risk(
                plan_at(correction), futures, task.step(done / (done + 2), (done + 1) / (done + 3))
            )

        return boldest(risk_at, limit, CONSTANTS.risk_aim * self._risk, self.guess, self._least, self._most)

    def _policy(self, plan: Plan) -> Policy:
        return CorrectedPlan(
            on_classes(plan.schedule)[0], self.margins, plan.correction or self.guess, plan.ceiling
        )

    def _promised_alone(self, plan: Plan) -> Policy | None:
        """The plan with only what was owed and published before the start, if anything was."""
        campaign, schedule = plan.campaign, plan.schedule
        if not campaign.published and not campaign.owed.any():
            return None
        return FixedPlan(
            on_classes(schedule.with_people(schedule.people * is_published(campaign, schedule.courses)))[0]
        )

    def _futures(self, stream: int, baseline: Policy | None, task: Task) -> list[tuple[Futures, Floats]]:
        """Each batch, with the people whom the `baseline` lets down in it."""
        return [
            (
                batch,
                run(baseline, batch, task.silent(), stock=False).harmed if baseline else np.zeros(batch.runs),
            )
            for batch in self._sampler.batches(self._runs, 0, stream)
        ]

    def _added_risk(self, plan: Plan, futures: list[tuple[Futures, Floats]], task: Task) -> float:
        """Futures that the baseline spoils already do not count, since no caution can save them."""
        policy, added = self._policy(plan), 0
        for batch, unavoidable in futures:
            lived = run(policy, batch, task, stock=False)
            worse = (harmed_beyond(lived, plan.shortfalls) > 0) & (lived.harmed > unavoidable)
            added += int(np.count_nonzero(worse & (unavoidable <= plan.foreseen_harm)))
        return added / self._runs
