"""Fits an adaptive plan's safety stock, by simulation: the least that keeps its `let_down` and `risk`."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Futures, Sampler, Stream, mean_future
from vaxgui.engine.running import FixedPlan, Policy, run
from vaxgui.engine.shapes import SHAPES, shares_let_down
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.control.bracketing import Goal, boldest, next_setting
from vaxgui.planning.control.levelling import ceilings
from vaxgui.planning.control.policies import CorrectedPlan, margins_of, policy_of
from vaxgui.planning.placing.classes import on_classes, on_places
from vaxgui.planning.placing.courses import is_published
from vaxgui.planning.placing.place import with_invitations
from vaxgui.planning.placing.supply import runnable, served
from vaxgui.planning.plan import Caution, Plan
from vaxgui.planning.shortfalls import harmed_beyond
from vaxgui.task import Task

_UNLIMITED_CORRECTION = 1e9  # so high that every quantile is taken at the full risk
_CLEARLY_FEWER = 0.85  # a share let down counts as lower only below this ratio
_MANY_DELIVERIES = 40  # with 1/n as many, n times the futures are run, up to four
_FEWEST_FUTURES, _BUDGET_CELLS = 300, 600_000  # a cell is one future, period and vaccine
_USUAL_RISK = 0.03  # a smaller risk takes more futures, in inverse proportion


class Fitting:
    """The correction is at most the `earlier` one, that of the published plan: if each week's plan took the
    whole risk afresh, the risks would add up. A share let down is a ratio, so it needs no such cap."""

    def __init__(self, campaign: Campaign, earlier: float | None, task: Task) -> None:
        self._sampler = Sampler(campaign, task)
        self.margins = margins_of(self._sampler)
        self._risk = campaign.risk or 0.0
        cells = campaign.periods * len(campaign.vaccines)
        usual = max(_FEWEST_FUTURES, min(CONSTANTS.fitting_futures, _BUDGET_CELLS // cells))
        self._runs = int(np.clip(usual * _USUAL_RISK / (self._risk or 1), usual, 10 * usual))
        # With few deliveries, each failure weighs more, and takes more futures to average out.
        deliveries = max(1, sum(len(vaccine.lots.promises.doses) for vaccine in campaign.vaccines))
        self._let_down, self._each_shape = (
            campaign.let_down,
            usual // SHAPES * min(max(_MANY_DELIVERIES // deliveries, 1), 4),
        )
        self._least_safety = CONSTANTS.doubted_safety if campaign.doubted else CONSTANTS.least_safety
        spread = 0.0
        for lots in (vaccine.lots for vaccine in campaign.vaccines):
            late = lots.late_chance * (1 - lots.late_chance) * (lots.late > lots.on_time)
            spread += np.sqrt(lots.sd**2 + late * lots.doses**2).sum()
        start = CONSTANTS.first_correction * campaign.population / spread if spread else _UNLIMITED_CORRECTION
        self._least = CONSTANTS.most_cautious * start if spread else _UNLIMITED_CORRECTION
        # A stored correction below the search's range cannot come from a sound fit, so it is ignored.
        self._most = earlier if earlier and earlier >= self._least else _UNLIMITED_CORRECTION
        self.guess = Caution(
            campaign.risk and min(start, self._most), self._let_down and CONSTANTS.doubted_safety
        )

    def firmed(
        self, path: Schedule, caution: Caution, periods: int, task: Task
    ) -> tuple[Schedule, Floats | None]:
        """The path with its firm limits cut to what the guard allows, and any caps on its workload. The firm
        limits are those that will be published within the next `periods`."""
        campaign, (coarse, classes) = path.campaign, on_classes(path)
        firm = min(campaign.commitment + periods, campaign.first_periods)
        rule = CorrectedPlan(coarse, self.margins, caution)
        ceiling = ceilings(campaign, lambda most: rule.under(most).firmed(firm), self._sampler, task)
        guarded = rule.under(ceiling).firmed(firm).schedule
        if np.array_equal(guarded.first, coarse.first) and np.array_equal(guarded.second, coarse.second):
            guarded = path
        elif campaign.is_placed:
            guarded = on_places(guarded, path, classes)
        if campaign.is_placed:
            guarded = self._at_every_place(path, guarded, caution, firm, task)
        return guarded, ceiling

    def _at_every_place(
        self, path: Schedule, guarded: Schedule, caution: Caution, firm: int, task: Task
    ) -> Schedule:
        """A firm slot stays only if the engine serves it at its place, on the deliveries counted on."""
        campaign = path.campaign
        assumed = tuple(margins.assumed(caution) for margins in self.margins)
        published, early = is_published(campaign, guarded.courses), guarded.courses[:, 0] < firm
        settled = guarded.with_people(guarded.people * (early | published))
        kept, _ = served(
            settled, replace(mean_future(campaign), deliveries=assumed), early & ~published, task
        )
        if guarded is path and kept is settled:
            return path
        cut = guarded.with_people(np.where(early, kept.people, guarded.people))
        return with_invitations(runnable(cut, task), path.invitations.sum(axis=0))

    def fit(self, plan_at: Callable[[Caution], Plan], task: Task) -> Plan:
        plan_at, (correction, safety) = functools.cache(plan_at), self.guess
        if self._let_down:
            step = task.step(0, 0.5 if correction else 1)
            safety = self._fit_safety(lambda safety: plan_at(Caution(None, safety)), self._let_down, step)
        if correction:
            step = task.step(0.5 if self._let_down else 0, 1)
            correction = self._fit_correction(
                lambda correction: plan_at(Caution(correction, safety)), correction, step
            )
        self.guess = Caution(correction, safety)
        return plan_at(self.guess)

    def _fit_safety(self, plan_at: Callable[[float], Plan], let_down: float, task: Task) -> float:
        """The safety factor k. Each unit of k about halves the share let down, so the search runs on 2^−k, to
        which that share is about proportional. Harm that no safety stock prevents is left out."""
        futures, tries = (
            list(self._sampler.of_every_shape(self._each_shape, 0, Stream.TUNING)),
            itertools.count(),
        )
        enough, aim, limit = (part * let_down for part in CONSTANTS.let_down_used)
        goal = Goal(enough, aim, limit, smooth=True)
        guess, least, most = (
            2.0**-k for k in (self.guess.safety or 0, CONSTANTS.most_safety, self._least_safety)
        )

        def safety_at(setting: float) -> float:
            return round(-math.log2(setting), 3)

        def searched(baseline: Policy | None) -> float | None:
            unavoidable = _simulated(baseline, futures, task.silent())[0] if baseline else 0

            def share_at(setting: float) -> float:
                harmed, given, _ = _simulated(
                    self._policy(plan_at(safety_at(setting))), futures, _progress_of_try(task, next(tries))
                )
                return float(shares_let_down(np.maximum(harmed - unavoidable, 0), given).max())

            return boldest(share_at, goal, guess, least, most)

        found = searched(self._commitments_only(plan_at(safety_at(guess))))
        return safety_at(found or searched(self._policy(plan_at(safety_at(least)))) or least)

    def _fit_correction(self, plan_at: Callable[[float], Plan], guess: float, task: Task) -> float:
        """Searches on one set of futures, for a risk one standard error below the limit, and confirms on
        fresh ones. Harm that remains at the lowest correction is left out, so that it costs no coverage."""
        aim, baseline = CONSTANTS.risk_aim * self._risk, self._commitments_only(plan_at(guess))
        correction = self._search_correction(plan_at, baseline, guess, task.step(0, 0.8))
        if correction is None:
            baseline = self._policy(plan_at(self._least))
            correction = self._search_correction(plan_at, baseline, guess, task.silent()) or self._least
        for attempt in itertools.count():
            fresh = self._futures(Stream.CONFIRMING + attempt, baseline, task)
            found = self._added_risk(plan_at(correction), fresh, task.step(0.8, 1))
            if found <= self._risk or correction <= self._least:
                break
            correction = max(self._least, next_setting(correction, found, aim, attempt))
        return correction

    def _search_correction(
        self, plan_at: Callable[[float], Plan], baseline: Policy | None, guess: float, task: Task
    ) -> float | None:
        limit = max(0, self._risk - math.sqrt(self._risk * (1 - self._risk) / self._runs))
        futures, tries = self._futures(Stream.TUNING, baseline, task), itertools.count()

        def risk_at(correction: float) -> float:
            return self._added_risk(plan_at(correction), futures, _progress_of_try(task, next(tries)))

        goal = Goal(CONSTANTS.risk_enough * self._risk, CONSTANTS.risk_aim * self._risk, limit)
        return boldest(risk_at, goal, guess, self._least, self._most)

    def improves(self, plan: Plan, on: Plan, task: Task) -> bool:
        """Whether it protects more, or lets clearly fewer down, on futures that neither was fitted to."""
        futures = list(self._sampler.of_every_shape(2 * self._each_shape, 0, Stream.CONFIRMING))
        new, old = (_simulated(self._policy(each), futures, task) for each in (plan, on))
        gain = (new - old)[2, ::SHAPES]
        safer = shares_let_down(*new[:2]).max() < _CLEARLY_FEWER * shares_let_down(*old[:2]).max()
        return bool(gain.mean() >= 2 * gain.std() / np.sqrt(len(gain)) or safer)

    def _policy(self, plan: Plan) -> Policy:
        return policy_of(plan, self._sampler)

    def _commitments_only(self, plan: Plan) -> Policy | None:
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
        """The share of futures in which the plan lets down more people than foreseen. Those in which the
        baseline already does so are not counted, since no safety stock can save them."""
        policy, added = self._policy(plan), 0
        for batch, unavoidable in futures:
            lived = run(policy, batch, task, stock=False)
            worse = (harmed_beyond(lived, plan.shortfalls) > 0) & (lived.harmed > unavoidable)
            added += int(np.count_nonzero(worse & (unavoidable <= plan.foreseen_harm)))
        return added / self._runs


def _simulated(policy: Policy, futures: Iterable[Futures], task: Task) -> Floats:
    """By future: the appointments let down, the doses given, and the protection."""
    runs = (run(policy, batch, task, stock=False) for batch in futures)
    return np.hstack([(lived.harmed, lived.given, lived.totals["protected_weeks"]) for lived in runs])


def _progress_of_try(task: Task, done: int) -> Task:
    """The number of tries is unknown, so each takes a shrinking part of the progress bar."""
    return task.step(done / (done + 2), (done + 1) / (done + 3))
