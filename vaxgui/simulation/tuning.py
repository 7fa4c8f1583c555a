"""Each named rule at its best: the setting with the most protection within the limits."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Futures, Sampler, Stream
from vaxgui.engine.running import Policy, run
from vaxgui.engine.shapes import SHAPES
from vaxgui.languages import with_english
from vaxgui.planning.control.bracketing import boldest_of
from vaxgui.planning.control.levelling import ceilings
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.expected_deliveries import Outlook
from vaxgui.simulation.outcomes import Limits
from vaxgui.simulation.rules import Rule, RulePolicy, unavoidable_harm
from vaxgui.simulation.trade_offs import check_risk_limit
from vaxgui.task import Task
from vaxgui.text.formats import percent
from vaxgui.text.translation import tr, trn

RULES = ("hold-back", "release", "set-aside", "stretch")
DEFAULT_RISK_LIMIT = 0.05
_UNTRIED_TRUST = 0.5


def limits_of(scenario: Scenario, risk: float | None = None) -> Limits:
    """The scenario's, with this `risk` in place of its own. A fixed plan's rules get the usual risk."""
    check_risk_limit(risk or 0)
    own = scenario.risk if scenario.adapts else DEFAULT_RISK_LIMIT
    return Limits(own if risk is None else risk, scenario.let_down)


Score = tuple[bool, float, float]  # whether it is within the risk, then what ranks it
Entry = tuple[str, str, Policy]  # the policy's name, its setting in words, and the policy


@dataclass(frozen=True, eq=False)
class Tuning:
    """Tunes on `runs` futures that are never reported: by default 300, and down to 100 for a very long
    campaign. The share of promised doses that a rule counts is tried in `steps` steps: first the same for all
    vaccines, then for each vaccine in turn.

    Only the risk that a policy adds counts, or a campaign that already owes too much could not be tuned.
    The rules run on the places of the `schedule`, and send its invitations.
    """

    sampler: Sampler
    schedule: Schedule
    limits: Limits
    seed: int = 0
    runs: int = 0
    steps: int = 10

    @property
    def _runs(self) -> int:
        campaign = self.sampler.campaign
        return self.runs or int(np.clip(100_000 // (campaign.periods * len(campaign.vaccines)), 100, 300))

    def _policy(self, rule: Rule, outlook: Outlook | None = None, ceiling: Floats | None = None) -> Policy:
        return RulePolicy(self.schedule.campaign, rule, self.schedule.invitations, outlook, ceiling)

    def best(self, name: str, task: Task) -> Rule:
        """Where no setting is within the risk, the least risky."""
        return self._best(name, task)[1]

    def entry(self, name: str, task: Task, outlook: Outlook | None = None) -> Entry:
        (within, _, _), rule = self._best(name, task)
        (setting,) = with_english(lambda: [setting_of(rule, self.sampler.campaign, within)])
        ceiling = ceilings(
            self.schedule.campaign, lambda most: self._policy(rule, None, most), self.sampler, task.silent()
        )
        return name, setting, self._policy(rule, outlook, ceiling)

    def _best(self, name: str, task: Task) -> tuple[Score, Rule]:
        campaign = self.sampler.campaign
        variants, batches = _variants(name, campaign), list(self._batches(task))
        vaccines = [
            number
            for number, vaccine in enumerate(campaign.vaccines)
            if vaccine.lots.doses[~vaccine.lots.in_hand].any()
        ]
        alone = vaccines if len(vaccines) > 1 else []
        marks = np.linspace(0, 1, len(variants) + len(alone) + 1)
        steps = (
            task.step(start, end, tr("Tuning the rules of thumb")) for start, end in itertools.pairwise(marks)
        )
        score, best = max(
            (self._sweep(rule, vaccines, batches, next(steps)) for rule in variants),
            key=lambda found: found[0],
        )
        for vaccine in alone:
            score, best = self._sweep(best, [vaccine], batches, next(steps))
        if len(vaccines) < len(best.trust):
            # Tuning says nothing of a vaccine without promises. Its later ones get the least trust of any.
            least = min((float(best.trust[vaccine]) for vaccine in vaccines), default=_UNTRIED_TRUST)
            trust = tuple(own if v in vaccines else least for v, own in enumerate(best.trust))
            best = replace(best, trust=trust)
        return score, best

    def risk_of(self, policy: Policy, task: Task) -> float:
        added = 0
        for futures, unavoidable in self._batches(task):
            added += int(
                np.count_nonzero(run(policy, futures, task.silent(), stock=False).harmed > unavoidable)
            )
        return added / self._runs

    def _batches(self, task: Task) -> Iterator[tuple[Futures, Floats]]:
        """For a share let down, of every shape."""
        draw = self.sampler.of_every_shape if self.limits.let_down else self.sampler.batches
        for futures in draw(self._runs, self.seed, Stream.TUNING):
            yield futures, unavoidable_harm(self.schedule.campaign, futures, self.schedule.invitations, task)

    def _sweep(
        self, rule: Rule, vaccines: list[int], batches: list[tuple[Futures, Floats]], task: Task
    ) -> tuple[Score, Rule]:
        """The best trust for these vaccines, of those tried on the way to the highest within the limits."""
        tried: list[tuple[Score, Rule]] = []

        def is_within(setting: float) -> bool:
            trust = (round(setting - 1, 6) if v in vaccines else own for v, own in enumerate(rule.trust))
            trusting = replace(rule, trust=tuple(trust))
            tried.append((self._score(trusting, batches, task.silent()), trusting))
            return tried[-1][0][0]

        grid = np.linspace(1, 2, self.steps + 1).tolist()  # 1 + trust, since a setting must be above 0
        boldest_of(is_within, grid, 2)
        task.progress(1)
        return max(tried, key=lambda found: (found[0], found[1].trust))

    def _score(self, rule: Rule, batches: list[tuple[Futures, Floats]], task: Task) -> Score:
        shapes = SHAPES if self.limits.let_down else 1
        sums = np.zeros((4, shapes))
        for futures, unavoidable in batches:
            lived = run(self._policy(rule), futures, task, stock=False)
            added = np.maximum(lived.harmed - unavoidable, 0)
            measures = (added > 0, added, lived.given, lived.totals["protected_weeks"])
            sums += [np.bincount(np.arange(futures.runs) % shapes, row, shapes) for row in measures]
        spoilt, harmed, given, protection = sums / self._runs
        found = spoilt[0], (harmed / np.maximum(given, 1)).max()
        over = max(own - limit for own, limit in zip(found, self.limits, strict=True) if limit is not None)
        return bool(over <= 0), float(protection[0] if over <= 0 else -over), float(-harmed[0])


def _variants(name: str, campaign: Campaign) -> list[Rule]:
    trust = (1.0,) * len(campaign.vaccines)
    longest = max(max(link.gaps, default=0) for link in campaign.links)
    week = campaign.week
    reserves = sorted({max(1, min(periods, longest)) for periods in (campaign.reserve, week, 2 * week)})
    hold_back = [Rule(None, trust)]
    set_aside = [Rule(reserve, trust, ahead) for reserve in reserves for ahead in (True, False)]
    variants = {
        "hold-back": hold_back,
        "release": [Rule(0, trust)],
        "set-aside": set_aside,
        "stretch": [
            replace(rule, stretched=True)
            for rule in (*hold_back, *set_aside, Rule(0, trust, look_ahead=True))
        ],
    }[name]
    if any((row.lots.late_chance * (row.lots.late - row.lots.on_time)).any() for row in campaign.vaccines):
        return variants + [replace(rule, wary=True) for rule in variants]
    return variants


def setting_of(rule: Rule, campaign: Campaign, within_risk: bool = True) -> str:
    """A tuned rule as a list of phrases. The shares are in the order of the vaccines."""
    if not rule.reserve:
        reserve = tr("full reserve") if rule.reserve is None else tr("no reserve")
    elif campaign.period_days == 1:
        reserve = trn("{n}-day reserve", "{n}-day reserve", rule.reserve)
    else:
        reserve = trn("{n}-week reserve", "{n}-week reserve", rule.reserve)
    shares = [percent(float(share), 0) for share in rule.trust]
    counted = tr(
        "counts {shares} of promises", shares="/".join(shares if len(set(shares)) > 1 else shares[:1])
    )
    extras = [tr("looks ahead")] * rule.look_ahead + [tr("assumes delays")] * rule.wary
    return "; ".join(
        [", ".join([reserve, counted, *extras]), *[tr("misses the risk limit")] * (not within_risk)]
    )
