"""Message boxes. They quote file names and users' text, so nothing in them is taken for markup."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from vaxgui.text.translation import tr
from vaxgui.ui.widgets.waiting import is_waiting

Role = QMessageBox.ButtonRole
_LONGEST = 900


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str, more: str = "") -> QMessageBox:
    box = QMessageBox(icon, "vaxgui", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    lines = more.splitlines()
    if len(more) > _LONGEST or len(lines) > 14:
        box.setDetailedText(more[:100_000])
        more = "\n".join(lines[:8])[:_LONGEST] + "…"
    box.setText(f"{text}\n\n{more}" if more else text)
    return box


def tell(parent: QWidget, text: str, more: str = "", warning: bool = True) -> None:
    """Returns at once; the box stays until it is dismissed."""
    box = message_box(
        parent, QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information, text, more
    )
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, more: str, titles: dict[Role, str]) -> Role:
    """The role of the chosen button. The first is the default."""
    box = message_box(parent, QMessageBox.Icon.Question, text, more)
    buttons = [box.addButton(title, role) for role, title in titles.items()]
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return box.buttonRole(box.clickedButton())


def confirm(parent: QWidget, text: str, more: str, go_on: str) -> bool:
    """For a step that loses something, so Cancel is the default."""
    titles = {Role.RejectRole: tr("Cancel"), Role.DestructiveRole: go_on}
    return ask(parent, text, more, titles) == Role.DestructiveRole


def when_free(owner: QWidget, act: Callable[[], object]) -> None:
    """For what may come up while a dialog is open or a file is being written."""

    def attempt() -> None:
        if QApplication.activeModalWidget() or is_waiting():
            QTimer.singleShot(100, owner, attempt)
        else:
            act()

    QTimer.singleShot(0, owner, attempt)
