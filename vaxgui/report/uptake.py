"""What was learnt of uptake and pace: as tables, sentences and the data of `vaxgui learn --json`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from vaxgui.campaign.compiling import compiled
from vaxgui.languages import english, with_english
from vaxgui.planning.formulation.commitment import returning
from vaxgui.report.tables import Column, Table, percents, texts
from vaxgui.scenario.learning.uptake import AHEAD, Fit, UptakeFit
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.text.formats import about, listed, percent
from vaxgui.text.translation import marked, tr

TOO_LITTLE = marked("Too little to learn from: enter the first doses given with Update to Today.")
_CLEARLY_FEWER = 0.9


def uptake_json(scenario: Scenario, fit: UptakeFit) -> dict[str, Any]:
    """Its keys are public: add to them, and never change one."""

    def row(own: Fit) -> dict[str, Any]:
        ranged = {"uptake": own.uptake, "pace": own.pace, "next": [round(people) for people in own.next]}
        ends = ("", "_low", "_high")
        figures = {
            key + end: value
            for key, values in ranged.items()
            for end, value in zip(ends, values, strict=True)
        }
        return {"name": own.name, **figures, "weeks": own.weeks, "short_weeks": own.short}

    notes = [english(note) for note in with_english(lambda: tuple(cautions(scenario, fit)))]
    return {"groups": [*map(row, fit.groups)], "regions": [*map(row, fit.regions)], "notes": notes}


def uptake_tables(fit: UptakeFit) -> list[Table]:
    tables = [Table("groups", tr("Groups"), _columns(tr("Group"), fit.groups))]
    return tables + [Table("regions", tr("Regions"), _columns(tr("Region"), fit.regions))] * bool(fit.regions)


def _columns(title: str, fits: Sequence[Fit]) -> list[Column]:
    return [
        texts("name", title, (own.name for own in fits)),
        percents("covered", tr("With a first dose"), (own.covered for own in fits)),
        texts("uptake", tr("Uptake"), (ranged(*map(percent, own.uptake)) for own in fits)),
        texts("pace", tr("Pace"), (ranged(*map(percent, own.pace)) for own in fits)),
        texts("next", tr("Wanted in the next four weeks"), (ranged(*map(about, own.next)) for own in fits)),
    ]


def ranged(value: str, low: str, high: str) -> str:
    return tr("{value} ({low} to {high})", value=value, low=low, high=high)


def cautions(scenario: Scenario, fit: UptakeFit) -> Iterator[str]:
    wanted, possible = sum(own.next.value for own in fit.groups), _possible(scenario)
    if wanted < _CLEARLY_FEWER * possible:
        yield tr(
            "Demand, not supply, will be the limit: about {wanted} first doses are wanted in the next four "
            "weeks, and about {possible} could be given.",
            wanted=about(wanted),
            possible=about(possible),
        )
    reach = sum(own.size * own.uptake.value for own in fit.groups) / scenario.population
    if scenario.coverage_target and reach < scenario.coverage_target:
        yield tr("Only {share} are likely ever to come, which is below the target.", share=percent(reach))
    if names := [own.name for own in fit.groups if own.short and own.weeks < own.short]:
        yield tr(
            "Slots or stock ran out in most weeks, so more may want a dose than this: {who}.",
            who=listed(names),
        )
    if names := [own.name for own in fit.groups if not own.weeks and not own.short]:
        yield tr("These figures are assumed, since no week shows their demand yet: {who}.", who=listed(names))
    if not fit.by_group:
        yield tr("The doses on record name no group, so they were shared by priority. Check these figures.")


def _possible(scenario: Scenario) -> float:
    """The first doses that stock and capacity allow in that time, beside all the second doses owed."""
    campaign = compiled(remaining(scenario))
    soon = min(AHEAD * campaign.week, campaign.first_periods)
    owed = campaign.second_by_vaccine(returning(campaign) * campaign.owed.sum(axis=0))[:, :soon].sum(axis=1)
    doses = np.array([supply.arrived[soon - 1] for supply in campaign.supplies]) - owed
    each = [1 + link.returning * bool(link.gaps) for link in campaign.links[: len(doses)]]
    offered = campaign.first_by_vaccine(campaign.starts)[:, :soon].any(axis=1)
    room = campaign.capacity[:soon].sum() - campaign.owed[:, :, :soon].sum()
    return float(min(room, (doses.clip(0) / each) @ offered))
