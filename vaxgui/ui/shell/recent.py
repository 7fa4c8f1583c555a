"""The files that were last opened or saved."""

from pathlib import Path

from PySide6.QtCore import QSettings

MOST = 8
_KEY = "files/recent"


def recent_files() -> list[Path]:
    stored = QSettings().value(_KEY)
    names = stored if isinstance(stored, list) else [stored]  # a list of one is stored as its text
    return [Path(name) for name in names if isinstance(name, str) and name]


def remember(path: Path) -> None:
    _store([path, *(other for other in recent_files() if other != path)][:MOST])


def forget(path: Path) -> None:
    _store([other for other in recent_files() if other != path])


def _store(paths: list[Path]) -> None:
    QSettings().setValue(_KEY, [str(path) for path in paths])
