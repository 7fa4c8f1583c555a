"""Qt without a display."""

import os
import sys

from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtWidgets import QApplication

_EXPECTED_REMARKS = ("This plugin does not support", "XDG_RUNTIME_DIR", "Detected locale")


def start_offscreen() -> None:
    if sys.platform == "win32":  # offscreen, Qt does not look for the system's fonts
        os.environ.setdefault("QT_QPA_FONTDIR", os.path.join(os.environ.get("WINDIR", ""), "Fonts"))
    qInstallMessageHandler(_print_unless_expected)
    if not QApplication.instance():
        QApplication(["vaxgui", "-platform", "offscreen", "-style", "Fusion"])


def _print_unless_expected(_kind: object, _context: object, message: str) -> None:
    if not any(remark in message for remark in _EXPECTED_REMARKS):
        print(message, file=sys.stderr)
