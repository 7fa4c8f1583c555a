"""Every table and chart that a result has, for the workbook and for scripts."""

from collections.abc import Iterator, Sequence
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
from vaxgui.text.translation import tr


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
    shown = (
        own for own in _plan_tables(result) if result.scenario.appointments or "invitations" not in own.key
    )
    plan = [Sheet(table.key, table.title, [table]) for table in shown if table.row_count]
    return [*plan, *(sheet for sheet in _analyses(result) if sheet.tables)]


def _plan_tables(result: Result) -> list[Table]:
    return those_present(
        plan_tables.schedule_table(result),
        changes.changes_table(result),
        live.past_table(result),
        so_far.ledger_table(result),
        plan_tables.pairs_table(result),
        plan_tables.invitations_table(result),
        plan_tables.stock_table(result),
        plan_tables.coverage_table(result),
        plan_tables.groups_table(result),
        groups.slots_table(result),
        groups.by_region_table(result),
        regions.regions_table(result),
        regions.shipments_table(result),
        regions.by_region_table(result),
        regions.invitations_by_region_table(result),
    )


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
