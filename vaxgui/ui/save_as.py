"""Asking where a workbook, a table or a picture should go."""

import re
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from vaxgui.ui.widgets.messages import Role, ask

_FOLDER = "results/folder"


def last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (Path(str(QSettings().value(_FOLDER, documents))), Path(documents))
    return next((folder for folder in folders if folder.is_dir()), Path.home())


def ask_where(parent: QWidget, title: str, name: str, kind: str, suffix: str) -> Path | None:
    """The path always ends in `suffix`, so an export cannot take the place of a scenario file."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*\s]+', " ", name).strip(" .")[:60]
    chosen, _ = QFileDialog.getSaveFileName(
        parent, title, str(last_folder() / f"{name}{suffix}"), f"{kind} (*{suffix})"
    )
    if not chosen:
        return None
    path = Path(chosen)
    QSettings().setValue(_FOLDER, str(path.parent))
    return ending_in(parent, path, suffix)


def ending_in(parent: QWidget, path: Path, suffix: str) -> Path | None:
    """A path from a file dialog, with the suffix added. None if the user keeps a file of that name."""
    if path.suffix.lower() == suffix:
        return path
    path = path.with_name(path.name + suffix)  # the dialog has not asked about this name
    choices = {"Cancel": Role.RejectRole, "&Replace": Role.DestructiveRole}
    if path.exists() and ask(parent, f"{path.name} already exists.", "Replace it?", choices) != "Replace":
        return None
    return path
