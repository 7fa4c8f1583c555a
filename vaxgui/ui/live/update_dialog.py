"""Update to today: what happened on the left, and where that leaves the campaign on the right."""

import datetime as dt
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QGridLayout, QPlainTextEdit, QWidget

from vaxgui.report.revisions import count_sentences, revision_sentences
from vaxgui.scenario.fields import FIELDS, Field, describe
from vaxgui.scenario.live.proposals import likely_today
from vaxgui.scenario.live.update import Update, first_draft, is_corrected, updated
from vaxgui.scenario.paths import as_date
from vaxgui.scenario.validation.problems import Problem
from vaxgui.text import formats
from vaxgui.text.questions import some
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data, Document
from vaxgui.ui.live.tables import ACTUALS, STATE, DraftTables
from vaxgui.ui.widgets.commands import add_undo_keys
from vaxgui.ui.widgets.form import Form, finish_typing
from vaxgui.ui.widgets.labels import Notice, button, label, row
from vaxgui.ui.widgets.messages import confirm
from vaxgui.ui.worker import Job, Worker

if TYPE_CHECKING:
    from vaxgui.planning.plan import Plan
    from vaxgui.scenario.model import Scenario


class UpdateDialog(QDialog):
    """`plan` is the one on screen, if there is one. The document must hold a valid scenario."""

    def __init__(self, parent: QWidget, document: Document, plan: "Plan | None", files: Worker) -> None:
        super().__init__(parent)
        assert document.scenario is not None
        self.setWindowTitle(tr("Update to today"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._scenario, self._files = document, document.scenario, files
        adopted = self._scenario.adopted
        self._plan = plan if plan and (adopted is None or adopted.start < plan.scenario.start) else None
        self._adopting = cache(partial(_with_adopted, document.data, self._scenario, self._plan))
        self._job: Job | None = None
        self._update: Update | None = None
        self._accepting = False
        today = likely_today(self._scenario, dt.date.today())
        self.draft = Document(first_draft(document.data, today), self, check=self._problems_meanwhile)
        self._build()
        self._lay_out()
        add_undo_keys(self, self.draft)
        self.draft.changed.connect(self._follow)

    def open(self) -> None:
        """The worker starts only now, since laying out beside it would stall the window."""
        super().open()
        self._derive()

    @property
    def busy(self) -> bool:
        return self._job is not None and not self._job.finished

    def _build(self) -> None:
        self._date_form, self._queue_form = Form(self.draft), Form(self.draft)
        self.today = self._date_form.add("today", field=FIELDS["progress.today"])
        waiting = Field(
            tr("Waiting for a first dose"), "count", help=tr("Empty it to have it worked out again.")
        )
        self.waiting = self._queue_form.add("waiting", field=waiting)
        self.followed = QCheckBox(tr("It was published: propose its figures"))
        self.unpublished = Notice(self.followed)
        self.followed.clicked.connect(self._derive)
        self.actuals = DraftTables(self.draft, ACTUALS, self._document.data, self.import_into)
        self.state = DraftTables(self.draft, STATE, self._document.data, self.import_into)
        self._past, self._present = label(bold=True), label(bold=True)
        self.discard = button(tr("Discard corrections"), "", self._discard)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName(tr("Summary"))
        self.problem = Notice(button(tr("Show"), "", self._show_problem), colour="red")
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.update_button = self._buttons.addButton(
            tr("Update and re-plan"), QDialogButtonBox.ButtonRole.AcceptRole
        )
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def _lay_out(self) -> None:
        metrics = self.fontMetrics()
        self.notes.setFixedHeight(8 * metrics.lineSpacing() + 12)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(16)
        grid.addWidget(self._date_form, 0, 0)
        grid.addWidget(self.unpublished, 1, 0, 1, 2)
        grid.addWidget(self._past, 2, 0)
        grid.addLayout(row(self._present, None, self.discard), 2, 1)
        grid.addWidget(self.actuals, 3, 0, 2, 1)
        grid.addWidget(self.state, 3, 1)
        grid.addWidget(self._queue_form, 4, 1)
        for line, widget in enumerate((self.notes, self.problem, self._buttons), 5):
            grid.addWidget(widget, line, 0, 1, 2)
        grid.setRowStretch(3, 1)
        grid.setColumnStretch(0, 6)
        grid.setColumnStretch(1, 5)
        wanted = QSize(165 * metrics.horizontalAdvance("0"), 42 * metrics.height())
        self.resize(wanted.boundedTo(self.screen().availableSize() * 0.92))

    def _problems_meanwhile(self, _draft: Data) -> tuple[None, list[Problem]]:
        """The real check runs on the worker. Until it answers, the marks stay as they are."""
        return None, self._update.problems if self._update else []

    def _follow(self) -> None:
        if self._update and self._update.draft is self.draft.data and not self.busy:
            self._show(self._update)
        else:
            self._derive()

    def _derive(self) -> None:
        if self._job:
            self._job.cancel()
        data, draft, adopting = self._document.data, self.draft.data, self._adopting
        today, plan = as_date(draft.get("today")), self._plan
        # A plan of which no period has passed was never followed: the campaign is only now being entered.
        doubt = plan and today and plan.scenario.period_of(today) > 0
        self.unpublished.say(tr("The plan on screen is not marked as published.") if doubt else "")
        followed = doubt and self.followed.isChecked()
        self._job = self._files.submit(
            lambda _: updated(adopting() if followed else data, draft), self._derived
        )

    def _derived(self, update: Update) -> None:
        """What is derived is no step of the user's, so it goes past the undo stack."""
        moved = self._update is None or self._update.draft.get("proposed") != update.draft.get("proposed")
        self._update = update
        self.draft.data, self.draft.problems = update.draft, update.problems
        self.draft.changed.emit()
        if moved:
            self.actuals.show_latest()
        if self._accepting:
            self.accept()

    def _show(self, update: Update) -> None:
        problems = update.problems
        self.problem.say(_worded(problems[0], self._document.data) if problems else "")
        self.discard.setEnabled(is_corrected(update.draft))
        today = as_date(update.draft.get("today"))
        self._past.setText(tr("What happened up to {date}", date=formats.day(today)) if today else "")
        restart = update.standing and today
        self._present.setText(tr("On the morning of {date}", date=formats.day(restart)) if restart else "")
        self.notes.setPlainText("\n".join(self._summary(update)))

    def _summary(self, update: Update) -> list[str]:
        if (standing := update.standing) is None:
            return []
        opening, day = standing.opening, self._scenario.date_of(standing.period)
        overdue = sum(owed.people for owed in opening.owed if owed.due < day)
        left = self._scenario.population - sum(wave.people for wave in opening.invitations)
        summary = tr(
            "Doses in stock: {stock}. Second doses owed: {owed}, of which overdue: {overdue}. "
            "Still to invite: {left}.",
            stock=formats.count(standing.doses_in_stock),
            owed=formats.count(sum(owed.people for owed in opening.owed)),
            overdue=formats.count(overdue),
            left=formats.count(left),
        )
        unplanned = standing.period > 0 and not update.draft.get("given")
        advice = [tr("No doses are recorded as given. Type or import them under Given.")] if unplanned else []
        counts = count_sentences(standing, update.revisions)
        return [
            summary,
            *advice,
            *standing.notes,
            *self._silent(update),
            *counts,
            *revision_sentences(update.revisions),
        ]

    def _silent(self, update: Update) -> list[str]:
        silent = list(
            dict.fromkeys(
                row["region"] for row in update.draft["given"] if row.get("assumed") and row.get("region")
            )
        )
        text = (
            tr("Reports are missing from {regions}: the plan's figures are assumed.", regions=some(silent))
            if silent
            else ""
        )
        return [text] * bool(text)

    def _discard(self) -> None:
        self.draft.apply(self.discard.text(), self.draft.data | self.draft.data["derived"])

    def _show_problem(self) -> None:
        path = self.draft.problems[0].path if self.draft.problems else ()
        for tables in (self.actuals, self.state):
            tables.go_to(path)
        for editor in (self.today, self.waiting):
            if editor.path == path:
                editor.widget.setFocus()

    def import_into(self, table: str, path: Path | None = None, text: str | None = None) -> QDialog | None:
        """Several files may be chosen. Then only those that raise a question wait for a click."""
        from vaxgui.ui.importing.dialog import ask_for_files

        finish_typing()
        paths = [path] if path or text is not None else ask_for_files(self, tr("Import actuals"))
        return self._import_next([(table, own) for own in paths], text, len(paths) > 1)

    def _import_next(
        self, queue: list[tuple[str, Path | None]], text: str | None, unasked: bool
    ) -> QDialog | None:
        from vaxgui.sheets.importing.own_report import own_mapping
        from vaxgui.sheets.importing.targets.actuals import ActualsTarget
        from vaxgui.ui.importing.dialog import open_preview

        if not queue:
            return None
        (table, path), target = queue[0], ActualsTarget(self._scenario, self.draft.data, queue[0][0])

        def use(data: Data) -> None:
            # The draft may have been derived anew while the preview was open.
            self.draft.apply(
                target.title,
                self.draft.data | {key: x for key, x in data.items() if x is not target.data.get(key)},
            )
            source = dialog and dialog.preview and dialog.preview.source
            counted = table == "given" and source and own_mapping(source, "stock", if_filled=True)
            self._import_next([("stock", path)] * bool(counted) + queue[1:], None, True)

        dialog = open_preview(self, self._files, target, use, path, text)
        if dialog:
            dialog.accepts_unasked = unasked
        return dialog

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter finishes a field or a cell. It must not accept figures that have not been seen yet.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.accept()

    def accept(self) -> None:
        finish_typing()
        self._accepting = self.busy
        if self.busy or self._update is None or self._update.draft is not self.draft.data:
            return
        if self._update.data is None:
            self._show_problem()
            return
        data, today = self._update.data, dt.date.fromisoformat(self._update.data["progress"]["today"])
        super().accept()
        self._document.apply(tr("Update to {date}", date=formats.day(today)), data)

    def reject(self) -> None:
        finish_typing()
        question = tr("Discard the figures that you entered?")
        if not self._has_typed() or confirm(self, question, "", tr("&Discard")):
            super().reject()

    def _has_typed(self) -> bool:
        """More than a date."""
        draft, saved = self.draft.data, self._document.data.get("progress") or {}
        proposed = draft.get("proposed", {})
        untouched = {key: [*saved.get(key, ()), *proposed.get(key, ())] for key in ACTUALS}
        untouched["counts"] = saved.get("stock", [])
        changed = draft.get("deleted") or any(draft.get(key, []) != rows for key, rows in untouched.items())
        return self.draft.undo_stack.canUndo() and bool(changed or is_corrected(draft))

    def done(self, result: int) -> None:
        if self._job:
            self._job.cancel()
        super().done(result)


def _with_adopted(data: Data, scenario: "Scenario", plan: "Plan | None") -> Data:
    from vaxgui.planning.publishing.records import published

    return data | {"adopted": published(scenario, plan)} if plan else data


def _worded(problem: Problem, data: Data) -> str:
    if not problem.path or problem.path == ("published",):
        return problem.message
    return formats.labelled(describe(("progress", *problem.path), data), problem.message)
