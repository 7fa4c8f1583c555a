"""The main window's menus, toolbar and shortcuts."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QObject, Qt, QUrl, Signal
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from vaxgui.languages import LANGUAGES
from vaxgui.scenario.examples import EXAMPLES
from vaxgui.text.translation import tr, trc
from vaxgui.ui.shell import appearance
from vaxgui.ui.shell.file_controller import FileController
from vaxgui.ui.shell.language import SYSTEM, chosen_language
from vaxgui.ui.shell.recent import recent_files
from vaxgui.ui.shell.recovery import own_folder
from vaxgui.ui.specialist import is_specialist
from vaxgui.ui.widgets.commands import COMMANDS, redo_keys
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.messages import tell
from vaxgui.ui.widgets.sheet_view import SheetView

if TYPE_CHECKING:
    from vaxgui.ui.shell.workspace import Workspace


class Menus(QObject):
    guide_asked = Signal()
    language_chosen = Signal(str)

    def __init__(self, window: QMainWindow, files: FileController) -> None:
        super().__init__(window)
        self._window, self._files = window, files
        self._need_scenario: list[QAction] = []
        self._commands: dict[str, QAction] = {}
        titles = (tr("&File"), tr("&Edit"), trc("menu", "&Plan"), tr("&View"), tr("&Help"))
        self._file, self._edit, self._plan, self._view, help = map(window.menuBar().addMenu, titles)
        self._fill_file()
        self._fill_edit()
        self._after_pages = self._view.addSeparator()
        themes = {name: tr(title) for name, title in appearance.THEMES.items()}
        self._add_choice(tr("&Theme"), themes, appearance.chosen_theme(), appearance.choose_theme)
        languages = {SYSTEM: tr("As the &System"), **LANGUAGES}
        self._add_choice(tr("&Language"), languages, chosen_language(), self.language_chosen.emit)
        self._add(help, tr("&Guide"), self.guide_asked.emit, "F1")
        self._add(help, tr("Show the &Log Folder"), self._show_log_folder)
        self._add(help, tr("&About vaxgui"), self._about).setMenuRole(QAction.MenuRole.AboutRole)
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
        menu, files = self._file, self._files
        self.new = self._add(menu, tr("&New…"), files.new, "Ctrl+N")
        self.open = self._add(menu, tr("&Open…"), files.open, "Ctrl+O")
        self._recent = menu.addMenu(tr("Open &Recent"))
        menu.aboutToShow.connect(self._list_recent_files)
        examples = menu.addMenu(tr("Exa&mples"))
        for name, title in EXAMPLES.items():
            self._add(examples, tr(title), partial(files.open_example, name))
        menu.addSeparator()
        self.save = self._add(menu, tr("&Save"), files.save, "Ctrl+S", True)
        self._add(menu, tr("Save &As…"), files.save_as, "Ctrl+Shift+S", True)
        menu.addSeparator()
        self._after_imports, self._after_exports = menu.addSeparator(), menu.addSeparator()
        self._add(menu, tr("C&lose"), files.close, "Ctrl+W", True)
        self._add(menu, tr("&Quit"), self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent_files(self) -> None:
        self._recent.clear()
        for number, path in enumerate(recent_files(), 1):
            title = f"&{number}  {path.name} ({path.parent.name})".replace("&", "&&")[1:]
            self._add(self._recent, title, partial(self._files.open_path, path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _fill_edit(self) -> None:
        menu, stack = self._edit, self._files.document.undo_stack
        undo, redo = tr("&Undo"), tr("&Redo")
        self.undo, self.redo = stack.createUndoAction(self, undo), stack.createRedoAction(self, redo)
        self.undo.setShortcuts(QKeySequence.StandardKey.Undo)
        self.redo.setShortcuts(redo_keys())
        for action, title in ((self.undo, undo.replace("&", "")), (self.redo, redo.replace("&", ""))):
            action.setIconText(title)
            action.setToolTip(title)  # a tooltip would format the user's text in the step's label
            menu.addAction(action)
        for name, (title, keys) in COMMANDS.items():
            if name in ("cut", "fill_down"):
                menu.addSeparator()
            self._commands[name] = self._add(menu, tr(title), partial(self._run_command, name), keys[0])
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

    def _add_choice(
        self, title: str, titles: Mapping[str, str], chosen: str, choose: Callable[[str], object]
    ) -> None:
        menu, group = self._view.addMenu(title), QActionGroup(self)
        for name, text in titles.items():
            action = group.addAction(self._add(menu, text, partial(choose, name)))
            action.setCheckable(True)
            action.setChecked(name == chosen)

    def _fill_toolbar(self) -> None:
        self._toolbar = self._window.addToolBar(tr("Common commands"))
        self._toolbar.setMovable(False)
        self._toolbar.setAccessibleName(self._toolbar.windowTitle())
        self._toolbar.toggleViewAction().setVisible(False)
        self._toolbar.addActions([self.new, self.open, self.save])
        self._toolbar.addSeparator()
        self._toolbar.addActions([self.undo, self.redo])
        self._finish_typing_before([self.undo, self.redo])

    def add_workspace(self, workspace: "Workspace") -> None:
        editor, results, live_actions = workspace.editor, workspace.results, workspace.live_actions
        self._add_imports(workspace)
        self._file.insertActions(self._after_exports, results.export_actions)
        self._plan.addActions(results.plan_actions)
        self._plan.addSeparator()
        self._plan.addActions(live_actions)
        self._toolbar.addSeparator()
        self._toolbar.addActions(live_actions[:1])
        self._finish_typing_before([*results.export_actions, *results.plan_actions, *live_actions])
        moves: list[tuple[str, Callable[[], object], str]] = [
            (f"&{index + 1}  {tr(page.title)}", partial(editor.show_page, index), f"Ctrl+{index + 1}")
            for index, page in enumerate(editor.pages[:-1])
        ]
        moves.append((tr("&Next Problem"), editor.problems.choose_next, "F8"))
        moves.append((tr("&Switch Between Scenario and Results"), workspace.switch_side, "Ctrl+0"))
        actions = [self._add(self._view, *move, scenario=True) for move in moves]
        self._view.insertActions(self._after_pages, actions)
        advanced = actions[len(editor.pages) - 2]
        self.specialist = self._view.addAction(tr("Pages for S&pecialists"))
        self.specialist.setCheckable(True)
        self.specialist.setChecked(is_specialist())
        advanced.setVisible(is_specialist())
        self.specialist.toggled.connect(workspace.show_specialist)
        self.specialist.toggled.connect(advanced.setVisible)
        self._add(self._view, tr("&Reset the Layout"), workspace.reset_layout, scenario=True)

    def _add_imports(self, workspace: "Workspace") -> None:
        pasted = QMenu(tr("Import from the Clip&board"), self._file)
        for kind, title, keys in (
            ("deliveries", tr("Import &Deliveries…"), "Ctrl+I"),
            ("capacity", tr("Import Ca&pacity…"), "Ctrl+Shift+I"),
            ("regions", tr("Import Re&gions…"), ""),
        ):
            action = self._add(self._file, title, partial(workspace.import_table, kind), keys, True)
            self._file.insertAction(self._after_imports, action)
            self._add(pasted, title, partial(workspace.import_clipboard, kind))
        self._need_scenario.append(self._file.insertMenu(self._after_imports, pasted))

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
            tell(self._window, tr("Log: {path}", path=own_folder()), warning=False)

    def _about(self) -> None:
        from vaxgui.ui.about import show_about

        show_about(self._window)
