"""Build the installers for the platform that this runs on, into dist/. It needs only Python 3.11 or later."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
import installer_linux
import installer_macos
import installer_windows
from product import BUILD, DIST, LARGEST_DOWNLOAD, LARGEST_INSTALL, MEGABYTE, PACKAGING, size_of

from run import missing_packages, prepare_environment, prepare_linux

INSTALLERS = {"linux": installer_linux, "darwin": installer_macos, "win32": installer_windows}
LINUX_TOOLS = {"objdump": "binutils", "xz": "xz-utils"}


def missing_linux_tools() -> tuple[str, ...]:
    missing = [package for tool, package in LINUX_TOOLS.items() if not shutil.which(tool)]
    if sys.base_prefix == "/usr":  # Debian packages Python's shared library apart
        library = f"libpython3.{sys.version_info.minor}"
        missing += missing_packages({f"{library}.so.1.0": library})
    return tuple(missing)


def freeze() -> Path:
    """In an environment of its own, so that no development tool can slip into the bundle."""
    if sys.platform == "linux":
        prepare_linux(needs_screen=True, tools=missing_linux_tools())
    python = prepare_environment(BUILD / "venv", ["--editable=.", "pyinstaller"])
    folders = ("--distpath", DIST, "--workpath", BUILD / "pyinstaller")
    options = ("--noconfirm", "--log-level", "WARN")
    subprocess.run([python, "-m", "PyInstaller", *folders, *options, PACKAGING / "vaxgui.spec"], check=True)
    return DIST / ("vaxgui.app" if sys.platform == "darwin" else "vaxgui")


def fits(path: Path, limit: int) -> bool:
    size = size_of(path)
    print(f"{path}: {size / MEGABYTE:.0f} MB, {'within' if size <= limit else 'OVER'} {limit // MEGABYTE} MB")
    return size <= limit


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bundle-only", action="store_true", help="stop after the frozen folder")
    bundle_only = parser.parse_args().bundle_only
    try:
        bundle = freeze()
        downloads = [] if bundle_only else INSTALLERS[sys.platform].build(bundle)
    except subprocess.CalledProcessError as error:
        # Not the whole command, which may hold a signing password.
        sys.exit(f"The build failed in {Path(error.cmd[0]).name}: its reason is above.")
    verdicts = [fits(bundle, LARGEST_INSTALL), *(fits(path, LARGEST_DOWNLOAD) for path in downloads)]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
