"""Walks through every page and dialog of the window, and reads what is on each."""

import datetime as dt

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QComboBox,
    QGraphicsView,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QTabBar,
    QTableView,
    QTabWidget,
    QWidget,
)

from tests.planning.placing.cases import region
from tests.ui.keyboard import activate
from vaxgui.scenario.examples import example_data
from vaxgui.ui.plots.heading import Heading
from vaxgui.ui.results import studies
from vaxgui.ui.results.pages import TABS

_PROPERTIES = ("text", "title", "windowTitle", "plainText", "placeholderText", "suffix", "specialValueText")
_HINTS = ("toolTip", "accessibleName", "accessibleDescription")
_ROLES = (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole)


def campaign():
    """Groups, two vaccines and regions, under names with no Latin letter."""
    data = example_data("priority-groups") | {"name": "Ω", "notes": "", "coverage_target": 0.6, "risk": 0.05}
    weeks = 8  # enough for every screen, and the solver is soon done
    end = str(dt.date.fromisoformat(data["start"]) + dt.timedelta(weeks=weeks))
    data |= {"first_dose_periods": weeks, "waves": [wave for wave in data["waves"] if wave["date"] < end]}
    third, capacity = data["population"] // 3, data["capacity"][0]
    data["regions"] = [
        region("", people, 0) | {"capacity": [capacity]} for people in (third, data["population"] - third)
    ]
    for table in ("groups", "vaccines", "regions"):
        data[table] = [row | {"name": f"Ω{place}"} for place, row in enumerate(data[table])]
    return data


class Tour:
    """`look(name, widget)` is called for each screen."""

    def __init__(self, qtbot, window, look):
        self.qtbot, self.window, self.look = qtbot, window, look

    def run(self):
        window = self.window
        self.look("start", window)
        self.dialog("new", window.menus.new.trigger)
        window.file_controller.begin(campaign())
        self.settle()
        window.results.adopt()
        self.settle()
        self.look("published", window)
        self.dialog("update", window.workspace.live_actions[0].trigger, accept=True)
        self.editor_pages()
        self.result_pages()
        self.dialog("learn", window.workspace.live_actions[1].trigger)
        table = "Ψ,Φ\n2027-03-08,100\n2027-03-15,200\n"
        self.dialog("import", lambda: window.workspace.import_table("deliveries", text=table))
        window.document.apply("Ω", window.document.data | {"population": -1, "start": "Ψ", "waves": [{}]})
        self.settle()
        self.look("problems", window)

    def settle(self):
        window = self.window

        def idle():
            working = window.solver.busy or window.files.busy or window.document.worker.busy
            return not (working or window.results.solving.drafting) and (
                window.results.page.up_to_date or not window.results.isVisible()
            )

        for _ in range(2):
            self.qtbot.wait(10)
            self.qtbot.waitUntil(idle, timeout=120_000)

    def dialog(self, name, show, accept=False):
        show()
        self.qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None)
        activate(self.qtbot, dialog := QApplication.activeModalWidget())
        self.settle()
        self.look(name, dialog)
        for tabs in dialog.findChildren(QTabWidget):
            for index in range(1, tabs.count()):
                tabs.setCurrentIndex(index)
                self.look(f"{name} {index}", dialog)
        dialog.accept() if accept else dialog.reject()
        self.qtbot.waitUntil(lambda: QApplication.activeModalWidget() is None)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.settle()

    def editor_pages(self):
        editor = self.window.workspace.editor
        for index, page in enumerate(editor.pages):
            editor.show_page(index)
            self.settle()
            self.look(page.title, self.window)

    def result_pages(self):
        results = self.window.results
        results.solving.pin(results.result)
        results.solving.study(studies.policies(0))
        for kind in (kind for kinds in TABS.values() for kind in kinds):
            if kind.applies_to(results.result):
                results.show_page(kind)
                self.settle()
                self.look(kind.title, self.window)


def texts_in(top):
    """All that can be read there, pointed at or heard."""
    for menu in top.findChildren(QMenu):
        yield from (text for action in menu.actions() for text in (action.text(), action.toolTip()))
    for widget in (top, *top.findChildren(QWidget)):
        if not widget.isVisibleTo(top) and widget is not top:
            continue
        yield from (
            text for name in (*_PROPERTIES, *_HINTS) if isinstance(text := widget.property(name), str)
        )
        if isinstance(widget, QTabBar):
            yield from map(widget.tabText, range(widget.count()))
        elif isinstance(widget, QComboBox | QAbstractItemView) and widget.model():
            yield from _cells(widget.model(), isinstance(widget, QTableView))
        elif isinstance(widget, Heading):
            yield from (widget.title, widget.unit, *(key.label for key in widget.keys))
        elif isinstance(widget, QGraphicsView):
            yield from (item.toPlainText() for item in widget.items() if hasattr(item, "toPlainText"))


def _cells(model, headed):
    rows, columns = range(min(model.rowCount(), 40)), range(model.columnCount() if headed else 1)
    for role in _ROLES:
        found = [model.index(row, column).data(role) for row in rows for column in columns]
        found += [model.headerData(column, Qt.Orientation.Horizontal, role) for column in columns if headed]
        yield from (text for text in found if isinstance(text, str))


def clipped_in(top):
    """The texts that have less room than they need, and the pages that must be scrolled sideways."""
    for widget in top.findChildren(QWidget):
        if not widget.isVisibleTo(top):
            continue
        if isinstance(widget, QLabel) and widget.wordWrap():
            short = widget.heightForWidth(widget.width()) > widget.height() + 1
        elif isinstance(widget, QPushButton):
            short = widget.fontMetrics().size(Qt.TextFlag.TextShowMnemonic, widget.text()).width() > (
                widget.width() - 4
            )
        elif isinstance(widget, QLabel | QCheckBox | QTabBar):
            short = widget.sizeHint().width() > widget.width() + 1
        elif isinstance(widget, QLineEdit) and not widget.text():
            short = widget.fontMetrics().horizontalAdvance(widget.placeholderText()) > widget.width()
        else:
            short = isinstance(widget, QScrollArea) and widget.horizontalScrollBar().maximum() > 0
        if short:
            names = (widget.property(name) for name in ("text", "placeholderText", "accessibleName"))
            yield f"{type(widget).__name__}: {next(filter(None, names), '')}"
