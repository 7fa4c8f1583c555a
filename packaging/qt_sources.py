"""Fetch the source of the bundled Qt into dist/. The LGPL has it published beside the installers."""

import re
import urllib.request
from pathlib import Path

from product import DIST, PACKAGING

RELEASES = "https://download.qt.io/official_releases"
# Those of Qt's modules from which the bundle has a library, a plug-in or a translation.
MODULES = ("qtbase", "qtimageformats", "qtsvg", "qttranslations", "qtwayland")


def archives() -> list[str]:
    """PySide's version is that of its Qt, with a fourth number for a rebuild."""
    pins = (PACKAGING / "constraints.txt").read_text("utf-8")
    [(pyside, qt, series)] = re.findall(r"^pyside6-essentials==(((\d+\.\d+)\.\d+)\S*)", pins, re.MULTILINE)
    return [
        *(f"qt/{series}/{qt}/submodules/{module}-everywhere-src-{qt}.tar.xz" for module in MODULES),
        f"QtForPython/pyside6/PySide6-{pyside}-src/pyside-setup-everywhere-src-{pyside}.tar.xz",
    ]


def fetch(releases: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for archive in archives():
        urllib.request.urlretrieve(f"{releases}/{archive}", folder / Path(archive).name)


if __name__ == "__main__":
    fetch(RELEASES, DIST / "qt-sources")
