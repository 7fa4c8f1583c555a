"""Asking where a file should go, starting from a folder that can be reached."""

import os
import re
import threading
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from vaxgui.text.translation import tr
from vaxgui.ui.widgets.messages import confirm

PATIENCE_SECONDS = 1
_FOLDER = "results/folder"


def is_reachable(folder: Path) -> bool:
    """A dropped share may refuse, or not answer for a minute."""
    answers = []
    look = threading.Thread(target=lambda: answers.append(os.path.isdir(folder)), daemon=True)
    look.start()
    look.join(PATIENCE_SECONDS)
    return answers == [True]


def first_reachable(*folders: Path) -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return next(filter(is_reachable, dict.fromkeys([*folders, Path(documents)])), Path.home())


def last_folder() -> Path:
    stored = QSettings().value(_FOLDER)
    return first_reachable(Path(str(stored))) if stored else first_reachable()


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    if chosen := QFileDialog.getExistingDirectory(parent, title, str(last_folder())):
        QSettings().setValue(_FOLDER, chosen)
    return Path(chosen).absolute() if chosen else None


def ask_where(
    parent: QWidget, title: str, name: str, kind: str, suffix: str, folder: Path | None = None
) -> Path | None:
    """The path always ends in `suffix`, so an export cannot take the place of a scenario file."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*\s]+', " ", name).strip(" .")[:120]
    suggested = (folder or last_folder()) / f"{name}{suffix}"
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(suggested), f"{kind} (*{suffix})")
    if not chosen:
        return None
    path = Path(chosen).absolute()
    QSettings().setValue(_FOLDER, str(path.parent))
    if path.suffix.lower() == suffix:
        return path
    path = path.with_name(path.name + suffix)  # the dialog has not asked about this name
    question = tr("{file} already exists. Replace it?", file=path.name)
    return path if not os.path.exists(path) or confirm(parent, question, "", tr("&Replace")) else None
