"""Message boxes. They quote file names and users' text, so nothing in them is taken for markup."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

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


def ask(parent: QWidget, text: str, more: str, choices: dict[str, Role]) -> str:
    """The title of the chosen button, without its &. The first is the default."""
    box = message_box(parent, QMessageBox.Icon.Question, text, more)
    buttons = [box.addButton(title, role) for title, role in choices.items()]
    box.setDefaultButton(buttons[0])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return clicked.text().replace("&", "") if clicked else ""
