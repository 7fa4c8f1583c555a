"""The main window's menus, toolbar and shortcuts."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QObject, Qt, QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMenu

from vaxgui.scenario.examples import EXAMPLES
from vaxgui.ui.shell import appearance
from vaxgui.ui.shell.recent import recent_files
from vaxgui.ui.shell.recovery import own_folder
from vaxgui.ui.widgets.commands import COMMANDS, redo_keys
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.messages import tell
from vaxgui.ui.widgets.sheet_view import SheetView

if TYPE_CHECKING:
    from vaxgui.ui.main_window import MainWindow
    from vaxgui.ui.shell.workspace import Workspace

_TABLE_KEYS = """In a table, type to replace a cell, or press F2 to edit it.
Enter moves down, Tab moves right, and Esc abandons the typing.
Alt+Down opens a date's calendar.
F6 and Shift+F6 leave the table.

Every other shortcut is shown beside its command in the menus."""


class Menus(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._need_scenario: list[QAction] = []
        self._commands: dict[str, QAction] = {}
        titles = ("&File", "&Edit", "&Plan", "&View", "&Help")
        self._file, self._edit, self._plan, self._view, help = map(window.menuBar().addMenu, titles)
        self._fill_file()
        self._fill_edit()
        self._fill_view()
        self._add(help, "&Keyboard", partial(tell, window, "Keyboard", _TABLE_KEYS, False), "F1")
        self._add(help, "Show the &Log Folder", self._show_log_folder)
        self._add(help, "&About vaxgui", self._about).setMenuRole(QAction.MenuRole.AboutRole)
        self._fill_toolbar()
        self._need_scenario.append(self._plan.menuAction())
        for menu in (self._file, self._edit, self._plan):
            menu.aboutToShow.connect(finish_typing)

    def _add(
        self, menu: QMenu, title: str, act: Callable[[], object], keys: str = "", scenario: bool = False
    ) -> QAction:
        action = menu.addAction(title)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: act())
        self._need_scenario += [action] if scenario else []
        return action

    def _fill_file(self) -> None:
        window, menu, session = self._window, self._file, self._window.session
        self.new = self._add(menu, "&New…", window.new_scenario, "Ctrl+N")
        self.open = self._add(menu, "&Open…", session.open, "Ctrl+O")
        self._recent = menu.addMenu("Open &Recent")
        menu.aboutToShow.connect(self._list_recent_files)
        examples = menu.addMenu("Exa&mples")
        for name, title in EXAMPLES.items():
            self._add(examples, title, partial(session.open_example, name))
        menu.addSeparator()
        self.save = self._add(menu, "&Save", session.save, "Ctrl+S", True)
        self._add(menu, "Save &As…", session.save_as, "Ctrl+Shift+S", True)
        menu.addSeparator()
        self._add(menu, "Import &Deliveries…", partial(window.import_table, "deliveries"), "Ctrl+I", True)
        self._add(menu, "Import Ca&pacity…", partial(window.import_table, "capacity"), "Ctrl+Shift+I", True)
        pasted = menu.addMenu("Import from the Clip&board")
        self._need_scenario.append(pasted.menuAction())
        for kind in ("deliveries", "capacity"):
            self._add(pasted, f"&{kind.title()}…", partial(window.import_clipboard, kind))
        menu.addSeparator()
        self._after_exports = menu.addSeparator()
        self._add(menu, "C&lose", window.close_scenario, "Ctrl+W", True)
        self._add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent_files(self) -> None:
        self._recent.clear()
        for number, path in enumerate(recent_files(), 1):
            title = f"&{number}  {path.name} ({path.parent.name})".replace("&", "&&")[1:]
            self._add(self._recent, title, partial(self._window.open_path, path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _fill_edit(self) -> None:
        menu, stack = self._edit, self._window.document.undo_stack
        self.undo, self.redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        self.undo.setShortcuts(QKeySequence.StandardKey.Undo)
        self.redo.setShortcuts(redo_keys())
        for action, title in ((self.undo, "Undo"), (self.redo, "Redo")):
            action.setIconText(title)
            action.setToolTip(
                title
            )  # the step's label may quote the user's text, which a tooltip would format
            menu.addAction(action)
        for name, (title, keys) in COMMANDS.items():
            if name in ("cut", "fill_down"):
                menu.addSeparator()
            self._commands[name] = self._add(menu, title, partial(self._run_command, name), keys[0])
            # The keys are only shown here: the focused table or text box acts on them itself.
            self._commands[name].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        menu.aboutToShow.connect(self._enable_commands)

    def _command(self, name: str) -> Any:
        widget = self._window.focusWidget()
        return None if isinstance(widget, SheetView) and not widget.can(name) else getattr(widget, name, None)

    def _enable_commands(self) -> None:
        for name, action in self._commands.items():
            action.setEnabled(callable(self._command(name)))

    def _run_command(self, name: str) -> None:
        if callable(command := self._command(name)):
            command()

    def _fill_view(self) -> None:
        self._after_pages = self._view.addSeparator()
        menu, group = self._view.addMenu("&Theme"), QActionGroup(self)
        for name, title in appearance.THEMES.items():
            action = self._add(menu, title, partial(appearance.choose_theme, name))
            action.setCheckable(True)
            action.setChecked(name == appearance.chosen_theme())
            group.addAction(action)

    def _fill_toolbar(self) -> None:
        self._toolbar = self._window.addToolBar("Common commands")
        self._toolbar.setMovable(False)
        self._toolbar.setAccessibleName("Common commands")
        self._toolbar.toggleViewAction().setVisible(False)
        self._toolbar.addActions([self.new, self.open, self.save])
        self._toolbar.addSeparator()
        self._toolbar.addActions([self.undo, self.redo])
        self._finish_typing_before([self.undo, self.redo])

    def add_workspace(self, workspace: "Workspace", live_actions: list[QAction]) -> None:
        editor, results = workspace.editor, workspace.results
        self._file.insertActions(self._after_exports, results.export_actions)
        self._plan.addActions(results.plan_actions)
        self._plan.addSeparator()
        self._plan.addActions(live_actions)
        self._toolbar.addSeparator()
        self._toolbar.addActions(live_actions[:1])
        self._finish_typing_before([*results.export_actions, *results.plan_actions, *live_actions])
        moves: list[tuple[str, Callable[[], object], str]] = [
            (f"&{index + 1}  {page.title}", partial(editor.show_page, index), f"Ctrl+{index + 1}")
            for index, page in enumerate(editor.pages[:-1])
        ]
        moves.append(("&Next Problem", editor.problems.choose_next, "F8"))
        moves.append(("&Switch Between Scenario and Results", workspace.switch_side, "Ctrl+0"))
        for move in moves:
            self._view.insertAction(self._after_pages, self._add(self._view, *move, scenario=True))
        self._add(self._view, "&Reset the Layout", workspace.reset_layout, scenario=True)

    def _finish_typing_before(self, actions: Iterable[QAction]) -> None:
        for action in actions:
            action.installEventFilter(self)
            if control := self._toolbar.widgetForAction(action):
                control.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Shortcuts and toolbar buttons leave the focus where it is, with the typing unfinished."""
        if event.type() in (QEvent.Type.Shortcut, QEvent.Type.MouseButtonPress):
            finish_typing()
        return False

    def show_scenario(self, shown: bool) -> None:
        self._toolbar.setVisible(shown)
        for action in self._need_scenario:
            action.setEnabled(shown)

    def _show_log_folder(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(own_folder())):
            tell(self._window, "The log is in this folder:", str(own_folder()), False)

    def _about(self) -> None:
        from vaxgui.ui.about import show_about

        show_about(self._window)
