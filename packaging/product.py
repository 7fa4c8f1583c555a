"""What every platform's installer says about the product, and where the build puts things."""

import runpy
import tomllib
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
BUILD = ROOT / "build"
DIST = ROOT / "dist"

VERSION: str = runpy.run_path(str(ROOT / "vaxgui" / "version.py"))["VERSION"]
_SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
SUMMARY: str = _SETTINGS["project"]["description"]
# Folders of the checkout, and where a wheel or a bundle has them.
RESOURCES: dict[str, str] = _SETTINGS["tool"]["hatch"]["build"]["targets"]["wheel"]["sources"]
DOCUMENT_NAME = "Vaccination campaign scenario"
MIME_TYPE = "application/x-vaxplan"
# On Windows and macOS `vaxgui` is the console program, and this one opens the window without a console.
WINDOW_PROGRAM = "vaxgui-window"
# What the pinned Qt's libraries state. Their wheel is named for 14.0: see docs/installing.md.
OLDEST_MACOS = "14.4"

MEGABYTE = 10**6
LARGEST_DOWNLOAD = 130 * MEGABYTE
LARGEST_INSTALL = 400 * MEGABYTE


def size_of(path: Path) -> int:
    """In bytes, with a link counted as itself."""
    return sum(file.lstat().st_size for file in (path, *path.rglob("*")) if not file.is_dir())
