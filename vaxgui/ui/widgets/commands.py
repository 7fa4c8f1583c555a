"""What can be done to a table's selection: the view's method, its title and its keys."""

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from vaxgui.text.translation import marked
from vaxgui.ui.document import Document

COMMANDS: dict[str, tuple[str, tuple[str, ...]]] = {
    "cut": (marked("Cu&t"), ("Ctrl+X", "Shift+Del")),
    "copy": (marked("&Copy"), ("Ctrl+C", "Ctrl+Ins")),
    "paste": (marked("&Paste"), ("Ctrl+V", "Shift+Ins")),
    "clear_cells": (marked("C&lear Cells"), ("Del", "Backspace")),
    "fill_down": (marked("&Fill Down"), ("Ctrl+D",)),
    "insert_rows": (marked("&Insert Rows"), ("Ctrl++", "Ctrl+Shift++", "Ctrl+=", "Ctrl+Shift+=", "Ins")),
    "delete_rows": (marked("&Delete Rows"), ("Ctrl+-",)),
    "move_up": (marked("&Move Rows Up"), ("Alt+Shift+Up",)),
    "move_down": (marked("Move Rows Do&wn"), ("Alt+Shift+Down",)),
}
ROW_COMMANDS = ("insert_rows", "delete_rows", "move_up", "move_down")


def command_for(event: QKeyEvent) -> str | None:
    modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    pressed = QKeySequence(QKeyCombination(modifiers, event.keyCombination().key()))
    matches = (name for name, (_, keys) in COMMANDS.items() if pressed in map(QKeySequence, keys))
    return next(matches, None)


def add_undo_keys(dialog: QWidget, document: Document) -> None:
    """For a dialog that edits a document of its own."""
    undo, redo = document.undo_stack.createUndoAction(dialog), document.undo_stack.createRedoAction(dialog)
    undo.setShortcuts(QKeySequence.StandardKey.Undo)
    redo.setShortcuts(redo_keys())
    dialog.addActions([undo, redo])


def redo_keys() -> list[QKeySequence]:
    """The platform's own, and Excel's."""
    keys = QKeySequence.keyBindings(QKeySequence.StandardKey.Redo)
    return keys + [key for key in map(QKeySequence, ("Ctrl+Y", "Ctrl+Shift+Z")) if key not in keys]
