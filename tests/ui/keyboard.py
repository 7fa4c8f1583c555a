"""Real key events, sent to whatever has the focus."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def activate(qtbot, window):
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def press(*shortcuts):
    for shortcut in shortcuts:
        combination = QKeySequence(shortcut)[0]
        QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())


def type_in(text):
    """A newline is Enter."""
    for letter in text:
        key = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}.get(letter, letter)
        QTest.keyClick(QApplication.focusWidget(), key)
