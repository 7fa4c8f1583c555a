"""Every table and chart that a result has, for the window, the workbook and scripts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from vaxgui.report import (
    changes,
    details,
    differences,
    groups,
    live,
    outcomes,
    plan_tables,
    policies,
    regions,
    series,
    so_far,
)
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.report.shortfalls import shortfalls_table
from vaxgui.report.tables import Table, those_present
from vaxgui.report.this_week import slots_table
from vaxgui.text.translation import marked, tr


@dataclass(frozen=True)
class Listed:
    """A table of the plan, which `make` gives if the result has it.

    With a `title`, the window's Schedule page offers it, where it `applies`: that is asked on the window's
    thread, and must be quick. `narrow` makes it for a screen, if the whole is too wide.
    """

    make: Callable[[Result], Table | None]
    title: str = ""
    applies: Callable[[Result], object] | None = None
    narrow: Callable[[Result], Table] | None = None
    exported: bool = True
    of_invitations: bool = False

    def suits(self, result: Result) -> bool:
        return result.scenario.appointments or not self.of_invitations

    def on_screen(self, result: Result) -> Table | None:
        return (self.narrow or self.make)(result)


def _has_regions(result: Result) -> bool:
    return bool(result.plan.scenario.regions)


def _in_groups(result: Result) -> bool:
    return result.plan.campaign.demand.in_groups


# By each table's key, in the order of the window's choices and of the workbook's sheets.
TABLES = {
    "schedule": Listed(plan_tables.schedule_table, marked("Slots to open"), narrow=plan_tables.totals_table),
    "by_vaccine": Listed(
        plan_tables.by_vaccine_table,
        marked("Slots by vaccine"),
        lambda result: len(result.plan.vaccines) > 1,
        exported=False,  # the whole schedule has its columns
    ),
    "by_group": Listed(groups.slots_table, marked("Slots by group"), _in_groups),
    "invitations": Listed(plan_tables.invitations_table, marked("Invitations"), of_invitations=True),
    "pairs": Listed(plan_tables.pairs_table, marked("Dose pairs")),
    "stock": Listed(plan_tables.stock_table, marked("Stock")),
    "coverage": Listed(plan_tables.coverage_table, marked("Coverage")),
    "groups": Listed(plan_tables.groups_table),
    "regions": Listed(regions.regions_table),
    "shipments": Listed(regions.shipments_table, marked("Shipments"), _has_regions),
    "by_region": Listed(regions.by_region_table, marked("Schedule by region"), _has_regions),
    "invitations_by_region": Listed(
        regions.invitations_by_region_table,
        marked("Invitations by region"),
        _has_regions,
        of_invitations=True,
    ),
    "groups_by_region": Listed(
        groups.by_region_table,
        marked("Coverage by group and region"),
        lambda result: _has_regions(result) and _in_groups(result),
    ),
    "changes": Listed(
        changes.changes_table, marked("Since the published plan"), lambda result: result.scenario.adopted
    ),
    "changes_by_region": Listed(
        changes.orders_table,
        marked("Changes by region"),
        lambda result: _has_regions(result) and result.scenario.adopted,
        exported=False,  # it is on the first sheet
    ),
    "past": Listed(live.past_table),
    "ledger": Listed(so_far.ledger_table),
}


def offered(result: Result | None, whole: bool = True) -> dict[str, str]:
    """The titles of the Schedule page's tables, by key. Without a result, or for one region, only those that
    every plan has."""
    return {
        key: tr(own.title)
        for key, own in TABLES.items()
        if own.title
        and (result is None or own.suits(result))
        and (own.applies is None or (result and whole and own.applies(result)))
    }


@dataclass(frozen=True)
class Sheet:
    """Tables that belong together, under the sentences of `lead`."""

    key: str
    title: str
    tables: Sequence[Table]
    lead: Sequence[str] = ()


def tables(result: Result) -> list[Table]:
    """No two have the same key. Those of the plan itself are there even when they have no rows."""
    first = those_present(
        slots_table(result),
        shortfalls_table(result),
        regions.shipping_list(result),
        changes.orders_table(result),
    )
    return [*first, *_plan_tables(result), *(table for sheet in _analyses(result) for table in sheet.tables)]


def sheets(result: Result) -> list[Sheet]:
    """What follows "This week"."""
    shown = (table for table in _plan_tables(result) if TABLES[table.key].suits(result))
    plan = [Sheet(table.key, table.title, [table]) for table in shown if table.row_count]
    return [*plan, *(sheet for sheet in _analyses(result) if sheet.tables)]


def _plan_tables(result: Result) -> list[Table]:
    return those_present(*(own.make(result) for own in TABLES.values() if own.exported))


def _analyses(result: Result) -> Iterator[Sheet]:
    scenario = result.plan.scenario
    if found := result.outcomes:
        yield Sheet("outcomes", tr("Outcomes"), outcomes.simulated_tables(scenario, found))
    what_ifs = outcomes.what_ifs_table(result.what_ifs) if result.what_ifs else None
    losses = outcomes.losses_table(scenario, result.losses) if result.losses else None
    yield Sheet("stress_test", tr("Stress test"), those_present(what_ifs, losses))
    if comparison := result.comparison:
        compared = those_present(policies.policies_table(comparison), policies.replanned_table(comparison))
        yield Sheet("policies", tr("Policies"), compared, [policies.verdict(comparison), *comparison.notes])
    if replay := result.replay:
        lead = [policies.replay_verdict(replay), *replay.notes]
        yield Sheet("replay", tr("Replay"), [policies.replay_table(replay)], lead)
    if pinned := result.pinned:
        changed = [
            differences.changed_outcomes_table(pinned, result),
            differences.changed_inputs_table(pinned, result),
        ]
        yield Sheet(
            "differences",
            tr("Before and after"),
            changed,
            [differences.pinned_sentence(pinned), *differences.end_date_sentences(pinned, result)],
        )
    if not result.share:
        yield Sheet("method", tr("Method"), [details.method_table(result), details.cost_table(result)])


def charts(result: Result) -> list[Chart]:
    scenario, found = result.plan.scenario, result.outcomes
    return those_present(
        series.limits_chart(result),
        series.coverage_chart(result),
        series.invitations_chart(result),
        live.past_chart(result),
        live.past_coverage_chart(result),
        series.groups_chart(result),
        *(series.supply_chart(result, vaccine) for vaccine in range(len(scenario.vaccines))),
        *(
            outcomes.fan_chart(scenario, found, key)
            for key in ("waiting", "stock")[not scenario.appointments :]
            if found
        ),
        policies.policies_chart(scenario, result.comparison) if result.comparison else None,
        policies.replay_chart(result.replay) if result.replay else None,
    )
