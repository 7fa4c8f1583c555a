"""The plan beside other policies, other scenarios and what really happened."""

import contextlib
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFileDialog

from vaxgui.report import differences, policies, series
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.report.tables import Table, those_present
from vaxgui.simulation.outcomes import CURVES
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task
from vaxgui.text import formats
from vaxgui.text.dates import read_date
from vaxgui.text.questions import Ambiguous
from vaxgui.text.translation import marked, tr, trc, trn
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content, with_charts
from vaxgui.ui.results.controls import amount, choice, offer, telling
from vaxgui.ui.results.page import Builder, Page
from vaxgui.ui.results.solve_controller import first_plan
from vaxgui.ui.save_as import last_folder
from vaxgui.ui.widgets.date_edit import DateEdit
from vaxgui.ui.widgets.labels import button, caption, label
from vaxgui.ui.widgets.messages import tell


class _CurvePage(Page):
    """Plots one curve, of the planner's choosing, for every policy. Only the workbook has room for every
    column of the table."""

    charts_last = for_specialists = True

    def add_curve_choice(self) -> None:
        self.corner = self.curve = choice(tr("Curve to plot"), self.refresh)
        offer(self.curve, {key: tr(title) for key, (title, _) in CURVES.items()})

    def curve_key(self) -> str:
        return str(self.curve.currentData())


def _settings(table: Table) -> list[str]:
    return [
        formats.labelled(policy, setting)
        for policy, setting in zip(table["policy"], table["setting"], strict=True)
        if setting
    ]


class PoliciesPage(_CurvePage):
    title = marked("Policies")
    fields = ("comparison",)

    def add_controls(self) -> None:
        self.add_curve_choice()
        self.replan = QCheckBox(tr("Also try re-planning, for"))
        self.replan.setChecked(True)
        self.replan.setToolTip(
            tr("Re-planning is slow, so it is tried on as many simulations as fit in this time.")
        )
        self.seconds = amount(tr("Time for re-planning"), 60, 1, 3600, " s")
        self.replan.toggled.connect(self.seconds.setEnabled)
        self.run = self.runner(tr("Compare policies"), "", self._run)
        self.add_row(self.run, self.replan, self.seconds, None)

    def _run(self) -> None:
        self.controller.study(studies.policies(self.seconds.value() * self.replan.isChecked()))

    def builder(self) -> Builder:
        key = self.curve_key()

        def build(result: Result) -> Content:
            if (found := result.comparison) is None:
                return Content(lead=[tr("Set this plan beside the rules that planners use today.")])
            table = policies.policies_table(found)
            return Content(
                lead=[policies.verdict(found)],
                notes=[*_settings(table), *found.notes],
                charts=[policies.policies_chart(result.plan.scenario, found, key)],
                tables=those_present(
                    table.without("setting", "first_doses", "expired"), policies.replanned_table(found)
                ),
            )

        return build


def result_of_file(path: Path, task: Task) -> Result:
    from vaxgui.sheets.open_scenario import load_any  # loads the spreadsheet readers

    scenario = load_any(path)
    plan, _ = first_plan(scenario, task.step(0, 0.7))
    return Result(scenario, plan, simulate(plan, task=task.step(0.7, 1)))


class ScenariosPage(Page):
    title = marked("Scenarios")

    def add_controls(self) -> None:
        self.pin = self.runner(
            tr("Pin this result"),
            tr("Keep this result, to see what a change does."),
            lambda: self.controller.pin(self.controller.settled),
        )
        self.from_file = button(
            tr("Pin a saved file…"), tr("Set this scenario against a saved one."), self._choose
        )
        self.unpin = button(tr("Unpin"), "", lambda: self.controller.pin(None))
        self.add_row(self.pin, self.from_file, self.unpin, None)

    def update_controls(self, result: Result | None) -> None:
        self.unpin.setEnabled(self.controller.pinned is not None)
        self.pin.setEnabled(self.controller.can_pin)

    def _choose(self) -> None:
        folder = path.parent if (path := self.controller.document.path) else last_folder()
        chosen, _ = QFileDialog.getOpenFileName(
            self, tr("Pin a saved file…"), str(folder), f"{tr('Scenarios')} (*.vaxplan *.xlsx *.ods)"
        )
        if chosen:
            self.pin_file(Path(chosen))

    def pin_file(self, path: Path) -> None:
        self.controller.activities.start(
            "pin",
            tr("Planning {file}", file=path.name),
            lambda task: result_of_file(path, task),
            self.controller.pin,
            telling(self, tr("{file} cannot be compared.", file=path.name)),
        )

    def builder(self) -> Builder:
        def charts(result: Result) -> list[Chart]:
            return [series.limits_chart(result), series.coverage_chart(result)]

        def build(result: Result) -> Content:
            if (pinned := result.pinned) is None:
                return Content(lead=[tr("Pin this result and change something, to see both on every plot.")])
            tables = [
                differences.changed_inputs_table(pinned, result),
                differences.changed_outcomes_table(pinned, result),
            ]
            return with_charts(
                Content(
                    warnings=list(differences.end_date_sentences(pinned, result)),
                    lead=[differences.pinned_sentence(pinned)],
                    tables=tables,
                ),
                result,
                charts,
            )

        return build


def _table_files() -> str:
    return f"{tr('Tables')} (*.csv *.tsv *.txt *.xlsx *.xls *.xlsb *.ods);;{tr('All files')} (*)"


class ReplayPage(_CurvePage):
    title = marked("Replay")
    fields = ("replay",)

    def add_controls(self) -> None:
        self.add_curve_choice()
        self.actual: Path | None = None
        self.forecasts: list[Path] = []
        self._actual_name, self._forecast_names = caption(), caption()
        self.choose_actual = button(
            tr("Real deliveries…"), tr("The table of what was really delivered."), self._choose_actual
        )
        self.choose_forecasts = button(
            tr("Forecasts…"),
            tr("Tables of promised deliveries, each with its date in its name."),
            self._choose_forecasts,
        )
        self.until = DateEdit()
        self.until.setAccessibleName(tr("Last day to replay"))
        self.until.setPlaceholderText(tr("the end"))
        self.until.setMaximumWidth(130)
        self.run = self.runner(trc("button", "Replay"), "", self._run)
        self.choose_forecasts.setMinimumWidth(self.choose_actual.sizeHint().width())
        self.add_row(self.choose_actual, self._actual_name).setStretch(1, 1)
        self.add_row(
            self.choose_forecasts, self._forecast_names, label(tr("Until")), self.until, self.run
        ).setStretch(1, 1)

    def update_controls(self, result: Result | None) -> None:
        self._actual_name.setText(self.actual.name if self.actual else tr("No file chosen"))
        names = (
            self.forecasts[0].name
            if len(self.forecasts) == 1
            else trn("{n} file", "{n} files", len(self.forecasts))
        )
        self._forecast_names.setText(
            names if self.forecasts else tr("None: the scenario's deliveries are the promises")
        )
        self.run.setEnabled(self.run.isEnabled() and self.actual is not None)

    def _choose_actual(self) -> None:
        chosen, _ = QFileDialog.getOpenFileName(self, tr("Real deliveries…"), self._folder(), _table_files())
        self.actual = Path(chosen) if chosen else self.actual
        self.refresh()

    def _choose_forecasts(self) -> None:
        """Choosing none goes back to the scenario's own deliveries."""
        chosen, _ = QFileDialog.getOpenFileNames(self, tr("Forecasts…"), self._folder(), _table_files())
        self.forecasts = [Path(name) for name in chosen]
        self.refresh()

    def _folder(self) -> str:
        known = self.actual or self.controller.document.path
        return str(known.parent if known else last_folder())

    def _run(self) -> None:
        typed = self.until.text().strip()
        until = None
        with contextlib.suppress(Ambiguous):
            until = read_date(typed, formats.habits())
        if typed and until is None:
            tell(
                self,
                tr("“{text}” is not a date.", text=typed),
                tr("Pick the last day to replay, or leave it empty."),
            )
        elif self.actual:
            self.controller.study(studies.replay_of(self.actual, tuple(self.forecasts), until))

    def builder(self) -> Builder:
        key = self.curve_key()

        def build(result: Result) -> Content:
            if (found := result.replay) is None:
                return Content(
                    lead=[tr("See how each policy would have done, knowing only what was known each week.")]
                )
            table = policies.replay_table(found)
            return Content(
                lead=[policies.replay_verdict(found)],
                notes=[*_settings(table), *found.notes],
                charts=[policies.replay_chart(found, key)],
                tables=[table.without("setting", "second_doses", "left_in_stock")],
            )

        return build
