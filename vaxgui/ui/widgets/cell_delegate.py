"""How a cell is drawn and typed in."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPalette, QPen
from PySide6.QtWidgets import (
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionButton,
    QStyleOptionViewItem,
    QWidget,
)

from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.widgets.cell_text import NUMERIC, TEXTS, exact, shown
from vaxgui.ui.widgets.date_edit import DateEdit
from vaxgui.ui.widgets.reasons import labelled
from vaxgui.ui.widgets.sheet_models import Index, SheetModel

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_MOVING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class CellDelegate(QStyledItemDelegate):
    passed_on = Signal(QKeyEvent)  # a key that ended the typing, and is the table's to act on

    def __init__(self, view: QWidget, model: SheetModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """One call for each cell, where Qt's own would ask the model seven times."""
        model, view, rect, state = self._model, self._view, option.rect, option.state
        row, column = index.row(), index.column()
        accent = view.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
        if state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, theme.paper(view))
            tint = accent.toRgb()
            tint.setAlpha(60 if view.hasFocus() else 25)
            painter.fillRect(rect, tint)
        if model.problem(row, column):
            red, corner = theme.colour("red", view), rect.topRight()
            painter.fillRect(rect, theme.paper(view))
            painter.fillRect(rect, theme.colour("red", view, 0.25))
            painter.setPen(red)
            painter.setBrush(red)
            painter.drawPolygon([corner, corner + QPoint(-7, 0), corner + QPoint(0, 7)])
            painter.setBrush(Qt.BrushStyle.NoBrush)
        if self._is_box(index):
            box = QStyleOptionButton()
            box.initFrom(view)
            box.rect = QRect(0, 0, side := option.fontMetrics.height(), side)
            box.rect.moveCenter(rect.center())
            ticked = QStyle.StateFlag.State_On if model.value(row, column) else QStyle.StateFlag.State_Off
            box.state = QStyle.StateFlag.State_Enabled | ticked
            view.style().drawPrimitive(QStyle.PrimitiveElement.PE_IndicatorCheckBox, box, painter, view)
        elif text := model.text(row, column):
            inner = rect.adjusted(5, 0, -5, 0)
            faint = model.is_faint(row, column) or not view.isEnabled()
            painter.setPen(theme.ink(view, 0.5 if faint else 1))
            text = option.fontMetrics.elidedText(text[:200], Qt.TextElideMode.ElideRight, inner.width())
            painter.drawText(inner, _LEFT if model.field(column).kind in TEXTS else _RIGHT, text)
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(accent, 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))

    def _is_box(self, index: Index) -> bool:
        """A yes or no is a tick box, unless the cell holds something else, which must stay in sight."""
        model, row, column = self._model, index.row(), index.column()
        is_flag = model.field(column).kind == "flag" and row < len(model.rows)
        return is_flag and isinstance(model.value(row, column), bool | None)

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        """A click on a tick box turns it, and so does Space."""
        if not self._is_box(index):
            return False
        if isinstance(event, QMouseEvent):
            on_box = (
                event.position().toPoint() - option.rect.center()
            ).manhattanLength() < option.rect.height()
            released = event.type() == QEvent.Type.MouseButtonRelease
            turned = on_box and released and event.button() == Qt.MouseButton.LeftButton
        else:
            turned = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space
        if turned:
            ticked = self._model.value(index.row(), index.column())
            model.setData(index, exact(not ticked, self._model.field(index.column())))
        return turned or event.type() == QEvent.Type.MouseButtonDblClick

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field = self._model.field(index.column())
        editor = QLineEdit(parent) if field.kind != "date" else DateEdit(parent)
        if isinstance(editor, DateEdit):
            above = self._model.value(index.row() - 1, index.column())
            editor.near = above or self._model.document.data.get("start")
            editor.picked.connect(self._finish_picking)
        if field.kind in NUMERIC:
            editor.setAlignment(_RIGHT)
        editor.setAccessibleName(labelled(field.label, tr("row {n}", n=index.row() + 1)))
        return editor

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        rect = option.rect.adjusted(0, 0, 28 if isinstance(editor, DateEdit) else 0, 0)
        if parent := editor.parentWidget():
            rect.translate(min(0, parent.width() - 1 - rect.right()), 0)
        editor.setGeometry(rect)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and not editor.isModified():
            row, column = index.row(), index.column()
            date = isinstance(editor, DateEdit) and shown(
                self._model.value(row, column), self._model.field(column)
            )
            editor.setText(date or index.data(Qt.ItemDataRole.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit):
            model.setData(index, editor.text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and isinstance(editor, QLineEdit):
            pasting = event.matches(QKeySequence.StandardKey.Paste) and _clipboard_holds_cells()
            if pasting or event.key() in _MOVING_KEYS:
                if not pasting:
                    self.commitData.emit(editor)
                self.closeEditor.emit(editor)
                self.passed_on.emit(event)
                return True
        return super().eventFilter(editor, event)

    def _finish_picking(self) -> None:
        editor = self.sender()
        self.commitData.emit(editor)
        self.closeEditor.emit(editor)


def _clipboard_holds_cells() -> bool:
    return any(mark in QGuiApplication.clipboard().text() for mark in "\t\n")
