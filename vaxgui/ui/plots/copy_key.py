"""Copy belongs to the plot or table that has the focus, though the Edit menu has the same shortcut."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence


def took_copy_key(event: QKeyEvent, copy: QAction) -> bool:
    if not event.matches(QKeySequence.StandardKey.Copy):
        return False
    if event.type() == QEvent.Type.KeyPress:
        copy.trigger()
    event.accept()
    return True
