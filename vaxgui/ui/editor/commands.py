"""What can be done to a table's selection: the view's method, its title and its keys."""

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

COMMANDS: dict[str, tuple[str, tuple[str, ...]]] = {
    "cut": ("Cu&t", ("Ctrl+X", "Shift+Del")),
    "copy": ("&Copy", ("Ctrl+C", "Ctrl+Ins")),
    "paste": ("&Paste", ("Ctrl+V", "Shift+Ins")),
    "clear_cells": ("C&lear Cells", ("Del", "Backspace")),
    "fill_down": ("&Fill Down", ("Ctrl+D",)),
    "insert_rows": ("&Insert Rows", ("Ctrl++", "Ctrl+Shift++", "Ctrl+=", "Ctrl+Shift+=", "Ins")),
    "delete_rows": ("&Delete Rows", ("Ctrl+-",)),
    "move_up": ("&Move Rows Up", ("Alt+Shift+Up",)),
    "move_down": ("Move Rows Do&wn", ("Alt+Shift+Down",)),
}
ROW_COMMANDS = ("insert_rows", "delete_rows", "move_up", "move_down")


def command_for(event: QKeyEvent) -> str | None:
    modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    pressed = QKeySequence(QKeyCombination(modifiers, event.keyCombination().key()))
    matches = (name for name, (_, keys) in COMMANDS.items() if pressed in map(QKeySequence, keys))
    return next(matches, None)
