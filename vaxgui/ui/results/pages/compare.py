"""The plan beside other policies, other scenarios and what really happened."""

import datetime as dt
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFileDialog

from vaxgui.report import differences, policies, series
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.paths import as_date
from vaxgui.simulation.outcomes import CURVES
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content, those_present, with_charts
from vaxgui.ui.results.controls import amount, choice, offer, telling
from vaxgui.ui.results.page import Builder, Page
from vaxgui.ui.results.pages.plan import coverage_chart
from vaxgui.ui.results.solve_controller import first_plan
from vaxgui.ui.save_as import last_folder
from vaxgui.ui.widgets.cell_text import read
from vaxgui.ui.widgets.date_edit import DateEdit
from vaxgui.ui.widgets.labels import button, caption, label
from vaxgui.ui.widgets.messages import tell

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"
_CURVE_KEYS = {title: key for key, (title, _) in CURVES.items()}


class _CurvePage(Page):
    """Plots one curve, of the planner's choosing, for every policy."""

    def add_curve_choice(self) -> None:
        self.corner = self.curve = choice("Curve to plot", self.refresh)
        offer(self.curve, list(_CURVE_KEYS))

    def curve_key(self) -> str:
        return _CURVE_KEYS[self.curve.currentText()]


class PoliciesPage(_CurvePage):
    title = "Policies"
    fields = ("comparison",)

    def add_controls(self) -> None:
        self.add_curve_choice()
        self.replan = QCheckBox("Also try re-planning, for")
        self.replan.setChecked(True)
        self.replan.setToolTip("Re-planning is slow, so it is tried on as many futures as fit in this time.")
        self.seconds = amount("Time for re-planning", 60, 1, 3600, " s")
        self.replan.toggled.connect(self.seconds.setEnabled)
        self.run = self.runner("Compare policies", "Simulate every policy on the same futures.", self._run)
        self.add_row(self.run, self.replan, self.seconds, None)

    def _run(self) -> None:
        self.session.study(studies.policies(self.seconds.value() * self.replan.isChecked()))

    def builder(self) -> Builder:
        key = self.curve_key()

        def build(result: Result) -> Content:
            if (found := result.comparison) is None:
                return Content(
                    lead=["Set this plan beside the rules that planners use today, on the same futures."]
                )
            lead = [policies.verdict(found.policies)]
            if found.replanned:
                lead.append(f"With re-planning: {policies.verdict(found.replanned)}")
            return Content(
                lead=lead,
                notes=found.notes,
                charts=[policies.policies_chart(result.plan.scenario, found, key)],
                tables=those_present(policies.policies_table(found), policies.replanned_table(found)),
            )

        return build


def result_of_file(path: Path, task: Task) -> Result:
    from vaxgui.sheets.open_scenario import load_any  # loads the spreadsheet readers

    scenario = load_any(path)
    plan, _ = first_plan(scenario, task.step(0, 0.7))
    return Result(scenario, plan, simulate(plan, task=task.step(0.7, 1)))


class ScenariosPage(Page):
    title = "Scenarios"

    def add_controls(self) -> None:
        self.pin = self.runner(
            "Pin this result",
            "Keep this result, to see what a change does.",
            lambda: self.session.pin(self.session.settled),
        )
        self.from_file = button("Pin a saved file…", "Set this scenario against a saved one.", self._choose)
        self.unpin = button("Unpin", "Stop comparing.", lambda: self.session.pin(None))
        self.add_row(self.pin, self.from_file, self.unpin, None)

    def update_controls(self, result: Result | None) -> None:
        self.unpin.setEnabled(self.session.pinned is not None)
        self.pin.setEnabled(self.session.can_pin)

    def _choose(self) -> None:
        folder = path.parent if (path := self.session.document.path) else last_folder()
        chosen, _ = QFileDialog.getOpenFileName(
            self, "Pin a Saved File", str(folder), "Scenarios (*.vaxplan *.xlsx)"
        )
        if chosen:
            self.pin_file(Path(chosen))

    def pin_file(self, path: Path) -> None:
        self.session.activities.start(
            "pin",
            f"Planning {path.name}",
            lambda task: result_of_file(path, task),
            self.session.pin,
            telling(self, f"{path.name} cannot be compared."),
        )

    def builder(self) -> Builder:
        def charts(result: Result) -> list[Chart]:
            return [series.limits_chart(result), coverage_chart(result)]

        def build(result: Result) -> Content:
            if (pinned := result.pinned) is None:
                return Content(lead=["Pin this result and change something, to see both on every plot."])
            tables = [
                differences.changed_inputs_table(pinned, result),
                differences.changed_outcomes_table(pinned, result),
            ]
            return with_charts(Content(lead=[f"Pinned: {pinned.name}"], tables=tables), result, charts)

        return build


class ReplayPage(_CurvePage):
    title = "Replay"
    fields = ("replay",)

    def add_controls(self) -> None:
        self.add_curve_choice()
        self.actual: Path | None = None
        self.forecasts: list[Path] = []
        self._actual_name, self._forecast_names = caption(), caption()
        self.choose_actual = button(
            "Real deliveries…", "The table of what was really delivered.", self._choose_actual
        )
        self.choose_forecasts = button(
            "Forecasts…",
            "Tables of promised deliveries, each with its date in its name.",
            self._choose_forecasts,
        )
        self.until = DateEdit()
        self.until.setAccessibleName("Last day to replay")
        self.until.setPlaceholderText("the end")
        self.until.setMaximumWidth(130)
        self.run = self.runner("Replay", "Step through the real deliveries with every policy.", self._run)
        self.choose_forecasts.setMinimumWidth(self.choose_actual.sizeHint().width())
        self.add_row(self.choose_actual, self._actual_name).setStretch(1, 1)
        self.add_row(
            self.choose_forecasts, self._forecast_names, label("Until"), self.until, self.run
        ).setStretch(1, 1)

    def update_controls(self, result: Result | None) -> None:
        self._actual_name.setText(self.actual.name if self.actual else "No file chosen")
        names = self.forecasts[0].name if len(self.forecasts) == 1 else f"{len(self.forecasts)} files"
        self._forecast_names.setText(
            names if self.forecasts else "None: the scenario's deliveries are the promises"
        )
        self.run.setEnabled(self.run.isEnabled() and self.actual is not None)

    def _choose_actual(self) -> None:
        chosen, _ = QFileDialog.getOpenFileName(self, "Real Deliveries", self._folder(), _TABLES)
        self.actual = Path(chosen) if chosen else self.actual
        self.refresh()

    def _choose_forecasts(self) -> None:
        """Choosing none goes back to the scenario's own deliveries."""
        chosen, _ = QFileDialog.getOpenFileNames(self, "Dated Forecasts", self._folder(), _TABLES)
        self.forecasts = [Path(name) for name in chosen]
        self.refresh()

    def _folder(self) -> str:
        known = self.actual or self.session.document.path
        return str(known.parent if known else last_folder())

    def _run(self) -> None:
        typed = self.until.text().strip()
        until: dt.date | None = as_date(read(typed, FIELDS["start"])) if typed else None
        if typed and until is None:
            tell(self, f"“{typed}” is not a date.", "Pick the last day to replay, or leave it empty.")
        elif self.actual:
            self.session.study(studies.replay_of(self.actual, tuple(self.forecasts), until))

    def builder(self) -> Builder:
        key = self.curve_key()

        def build(result: Result) -> Content:
            if (found := result.replay) is None:
                return Content(
                    lead=["See how each policy would have done, knowing only what was known each week."]
                )
            return Content(
                lead=[policies.replay_verdict(found)],
                notes=found.notes,
                charts=[policies.replay_chart(found, key)],
                tables=[policies.replay_table(found)],
            )

        return build
