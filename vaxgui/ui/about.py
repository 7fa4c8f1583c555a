"""The About dialog: the version, and the licences of the software that vaxgui is built on."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QSplitter,
    QWidget,
)

from vaxgui.text.translation import marked, tr
from vaxgui.ui.licences import licences
from vaxgui.ui.widgets.labels import label
from vaxgui.version import VERSION

SUMMARY = (
    marked("Plans a two-dose vaccination campaign under uncertain supply and demand. It uses no network."),
    marked("The translations were made by a language model, and not reviewed by a native speaker."),
    marked(
        "It is built on Qt, under the GNU Lesser General Public License, and on the other software below."
    ),
)


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("About vaxgui"))
        self.resize(900, 560)
        self._licences = licences()
        self.components = QListWidget()
        self.components.setAccessibleName(tr("Software that vaxgui is built on"))
        self.components.addItems(list(self._licences))
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName(tr("Licence"))
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.components.currentTextChanged.connect(self._show_licence)
        self.components.setCurrentRow(0)
        self._lay_out()

    def _lay_out(self) -> None:
        picture = QLabel()
        picture.setPixmap(self.windowIcon().pixmap(72))
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.components)
        panes.addWidget(self.text)
        panes.setSizes([210, 690])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QGridLayout(self)
        layout.setSpacing(10)
        layout.addWidget(picture, 0, 0, 2, 1)
        layout.addWidget(label(f"vaxgui {VERSION}", scale=1.5, bold=True), 0, 1)
        layout.addWidget(label("\n".join(map(tr, SUMMARY)), wrap=True), 1, 1)
        layout.addWidget(panes, 2, 0, 1, 2)
        layout.addWidget(buttons, 3, 0, 1, 2)
        layout.setColumnStretch(1, 1)
        layout.setRowStretch(2, 1)

    def _show_licence(self, title: str) -> None:
        self.text.setPlainText(self._licences[title]() if title else "")


def show_about(parent: QWidget | None) -> None:
    dialog = AboutDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
