"""The licences of the software that vaxgui is built on, read from what is actually installed.

A frozen bundle has no installed packages to read, so its build saves these texts in a folder.
"""

import functools
import platform
import re
import sys
import sysconfig
from collections.abc import Callable, Iterable
from importlib import metadata
from pathlib import Path

from vaxgui.files import resource
from vaxgui.text.translation import tr

# Title to text. Finding one package's files can take a while, so each text is read when it is wanted.
Licences = dict[str, Callable[[], str]]
BUNDLE_FOLDER = "licences"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_QT_PACKAGES = ("pyside6-essentials", "shiboken6")


def licences() -> Licences:
    """Qt comes first."""
    if not getattr(sys, "frozen", False):
        return licences_of(dependencies("vaxgui"))
    saved = (Path(sys.prefix) / BUNDLE_FOLDER).glob("*.txt")
    ordered = sorted(saved, key=lambda path: (not path.name.startswith("Qt "), path.name.lower()))
    return {path.stem: functools.partial(path.read_text, "utf-8") for path in ordered}


def licences_of(packages: Iterable[str]) -> Licences:
    found: Licences = {
        f"Qt & PySide6 {metadata.version(_QT_PACKAGES[0])}": _qt_text,
        f"Python {platform.python_version()}": _python_text,
    }
    for name in sorted({_normalised(package) for package in packages} - {"vaxgui", *_QT_PACKAGES}):
        package = metadata.distribution(name)
        found[f"{name} {package.version}"] = functools.partial(_package_text, package)
    return found


def dependencies(root: str) -> set[str]:
    """The installed packages that `root` needs, directly or not, and itself."""
    found: set[str] = set()
    waiting = [root]
    while waiting:
        name = _normalised(waiting.pop())
        if name in found:
            continue
        try:
            requirements = metadata.requires(name) or []
        except metadata.PackageNotFoundError:
            continue  # needed on another platform only
        found.add(name)
        waiting += [re.split(r"[^\w.-]", line)[0] for line in requirements if "extra ==" not in line]
    return found


def _normalised(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _qt_text() -> str:
    """Qt's wheels come without their licence."""
    names = ("Qt", "LGPL-3.0", "GPL-3.0", "ICU")
    return "\n\n".join(resource("licences", f"{name}.txt").read_text("utf-8") for name in names)


def _python_text() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).is_file():
            return path.read_text("utf-8", "replace")
    return f"{sys.copyright}\n\nPython Software Foundation License: https://docs.python.org/3/license.html"


def _package_text(package: metadata.Distribution) -> str:
    texts = [
        f"--- {'/'.join(file.parts[1:])} ---\n\n{file.read_binary().decode(errors='replace')}"
        for file in package.files or []
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file))
    ]
    stated = package.metadata.get_all("License-Expression") or package.metadata.get_all("License")
    return "\n\n".join(texts or stated or [tr("This package was installed without its licence.")])
