"""The workbook for a result."""

import io
import os
from collections.abc import Iterator, Sequence

import xlsxwriter

from vaxgui.files import write_atomically
from vaxgui.report import details, differences, live, outcomes, plan_tables, policies, series
from vaxgui.report.overview import overview
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.report.tables import Table
from vaxgui.sheets.workbook.assumptions import write_assumptions
from vaxgui.sheets.workbook.charts import chart_page, draw_charts
from vaxgui.sheets.workbook.pages import FONT, FONT_SIZE, Book, Page, printable, table_page
from vaxgui.task import Task
from vaxgui.version import VERSION

Sheet = tuple[str, Sequence[Table | None], Sequence[str]]  # its name, its tables, and sentences to put first
SUMMARY_WIDTH = 105
ONE_PAGE_ROWS = 70


def write_workbook(result: Result, path: str | os.PathLike[str], task: Task | None = None) -> None:
    """Stopped, or on any failure, it leaves an older file as it was."""
    task = task or Task()
    content = io.BytesIO()
    font = {"font_name": FONT, "font_size": FONT_SIZE}
    workbook = xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"title": printable(result.name)[:200], "comments": f"Made by vaxgui {VERSION}"})
    book = Book(workbook, result.name, result.scenario.period == "day", task)
    _write_summary(book, result)
    charts = chart_page(book)
    sheets = [*_plan_sheets(result), *_simulation_sheets(result), *_comparison_sheets(result)]
    sheets.append(("Method", [details.method_table(result), details.cost_table(result)], ()))
    for number, (name, tables, lead) in enumerate(sheets):
        task.progress(0.6 * number / len(sheets), "Writing the workbook")
        if found := [table for table in tables if table]:
            table_page(book, name, found, lead)
    write_assumptions(book, result.scenario)
    task.progress(0.7, "Writing the workbook")
    draw_charts(charts, [chart for chart in _charts(result) if chart])
    workbook.close()
    task.raise_if_stopped()
    write_atomically(path, content.getvalue())


def _write_summary(book: Book, result: Result) -> None:
    summary = overview(result)
    page = Page(book, "Summary", [SUMMARY_WIDTH / len(summary.figures)] * len(summary.figures))
    page.paragraph(summary.title, "title")
    page.paragraph(summary.status, "note")
    page.gap()
    for column, figure in enumerate(summary.figures):
        for row, (text, style) in enumerate(
            ((figure.label, "caption"), (figure.value, "figure"), (figure.detail, "caption"))
        ):
            page.put(page.row + row, column, text, book.style(style, left=5, right=5, border_color="white"))
            page.sheet.set_row(page.row + row, 31)
    page.sheet.ignore_errors({"number_stored_as_text": "A1:H9"})
    page.row += 3
    if summary.warnings:
        page.gap()
    for warning in summary.warnings:
        page.paragraph(warning, "warning")
    sections = [(section.title, section.sentences) for section in summary.sections]
    if result.scenario.notes.strip():
        sections.append(("Notes", [result.scenario.notes]))
    for title, sentences in sections:
        page.gap()
        page.paragraph(title, "heading")
        for sentence in sentences:
            page.paragraph(sentence)
    page.sheet.fit_to_pages(1, 1 if page.row <= ONE_PAGE_ROWS else 0)


def _plan_sheets(result: Result) -> Iterator[Sheet]:
    for build in (
        plan_tables.schedule_table,
        plan_tables.shortfalls_table,
        live.changes_table,
        live.past_table,
        plan_tables.pairs_table,
        plan_tables.invitations_table,
        plan_tables.stock_table,
        plan_tables.coverage_table,
        plan_tables.groups_table,
        details.marginal_table,
    ):
        if (table := build(result)) and (table.row_count or table.key == "changes"):
            yield table.title, [table], ()


def _simulation_sheets(result: Result) -> Iterator[Sheet]:
    scenario = result.plan.scenario
    if found := result.outcomes:
        milestones = outcomes.milestones_table(scenario, found) if found.milestones else None
        tables = [outcomes.chances_table(found), milestones, outcomes.outcomes_table(found)]
        yield "Outcomes", [*tables, outcomes.group_outcomes_table(found)], ()
    what_ifs = outcomes.what_ifs_table(result.what_ifs) if result.what_ifs else None
    losses = outcomes.losses_table(scenario, result.losses) if result.losses else None
    yield "Stress test", [what_ifs, losses], ()


def _comparison_sheets(result: Result) -> Iterator[Sheet]:
    if comparison := result.comparison:
        tables = [policies.policies_table(comparison), policies.replanned_table(comparison)]
        yield "Policies", tables, [policies.verdict(comparison.policies), *comparison.notes]
    choice = result.risk_choice
    trade_offs = [result.risk_trade_off or (choice.tried if choice else None), result.invitation_trade_off]
    lead = [policies.risk_choice_sentence(choice)] if choice else []
    yield "Trade-offs", [policies.trade_off_table(found) for found in trade_offs if found], lead
    if replay := result.replay:
        yield "Replay", [policies.replay_table(replay)], [policies.replay_verdict(replay), *replay.notes]
    if pinned := result.pinned:
        tables = [
            differences.changed_outcomes_table(pinned, result),
            differences.changed_inputs_table(pinned, result),
        ]
        yield (
            "Before and after",
            tables,
            [f"Before is the pinned result, “{pinned.name}”. After is this plan."],
        )


def _charts(result: Result) -> Iterator[Chart | None]:
    scenario, found = result.plan.scenario, result.outcomes
    yield series.limits_chart(result)
    yield outcomes.coverage_fan_chart(scenario, found) if found else series.coverage_chart(result)
    yield series.invitations_chart(result)
    yield live.past_chart(result)
    yield live.past_coverage_chart(result)
    yield series.groups_chart(result)
    yield from series.supply_charts(result)
    if found:
        yield outcomes.fan_chart(scenario, found, "waiting")
        yield outcomes.fan_chart(scenario, found, "stock")
    yield details.marginal_chart(result)
    if result.comparison:
        yield policies.policies_chart(scenario, result.comparison)
    if result.replay:
        yield policies.replay_chart(result.replay)
