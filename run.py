"""Set up vaxgui in .venv, with nothing but Python, and run it.

python3 run.py                 open the window on an example
python3 run.py test [ARGS]     run the tests; ARGS go to pytest
python3 run.py ARGS            run `vaxgui ARGS`, such as `solve FILE` or `self-check`
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PINS = ROOT / "packaging" / "constraints.txt"
EXAMPLE = "italy-2021"
OLDEST_PYTHON = (3, 11)

# What Qt takes from a Linux system, and the Debian package that holds it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}
SCREEN_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}

PIP_FAILED = """\
The dependencies could not be installed: pip's reason is above. The first run needs the network.
They come ready-made for Python 3.11 to 3.14 on these systems only:
  Windows   x86-64 (on an ARM computer, try the x86-64 Python)
  macOS     Apple silicon
  Linux     x86-64 with glibc 2.34 or later, or ARM64 with glibc 2.39 or later
Mend the cause and run the same command again."""


def missing_packages(libraries: dict[str, str]) -> list[str]:
    missing = []
    for library, package in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return missing


def install_system_packages(packages: list[str]) -> bool:
    """Install them as root on Debian; otherwise say how. Returns whether they are there now."""
    if not packages:
        return True
    if not shutil.which("apt-get"):
        say(f"Install your system's equivalents of these Debian packages: {' '.join(packages)}")
        return False
    install = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    if os.geteuid() != 0:
        say("Some system packages are missing. This line installs them:")
        say(f"sudo apt-get update && sudo {' '.join(install)}")
        return False
    say(f"Installing system packages: {' '.join(packages)}")
    unattended = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    # One unreachable source fails the update, though the packages may be in another.
    subprocess.call(["apt-get", "update", "-qq"], stdout=sys.stderr)
    return subprocess.call([*install, "-qq"], env=unattended, stdout=sys.stderr) == 0


def prepare_linux(needs_screen: bool, tools: tuple[str, ...] = ()) -> None:
    needed = [*missing_packages(QT_LIBRARIES), *tools]
    if importlib.util.find_spec("ensurepip") is None:  # Debian packages it apart from Python
        needed.append(f"python3.{sys.version_info.minor}-venv")
    if not install_system_packages(needed + missing_packages(SCREEN_LIBRARIES)) and (needed or needs_screen):
        sys.exit("Then run this command again.")


def prepare_environment(folder: Path, requirements: list[str]) -> Path:
    """Make a virtual environment, or bring it up to date with the pins. Returns its Python."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed.stamp"
    recipe = os.fsencode(ROOT) + PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    digest = hashlib.sha256(recipe).hexdigest()
    lines = stamp.read_text().splitlines() if python.exists() and stamp.exists() else []
    installed = lines[1:] if lines[:1] == [digest] else []
    if set(requirements) <= set(installed):
        return python
    say(f"Setting up {folder}. This takes a few minutes the first time.")
    if not python.exists() or subprocess.run([python, "-m", "pip", "-V"], capture_output=True).returncode:
        venv.create(folder, clear=True, symlinks=os.name != "nt", with_pip=True)
    pip = [python, "-m", "pip", "install", "--disable-pip-version-check", "-c", PINS.relative_to(ROOT)]
    # Without build isolation, the tool that builds the project is pinned too.
    for arguments in (["hatchling", "editables"], ["--no-build-isolation", *requirements]):
        if subprocess.call([*pip, *arguments], cwd=ROOT, stdout=sys.stderr):
            sys.exit(PIP_FAILED)
    stamp.write_text("\n".join([digest, *installed, *requirements]))
    return python


def require_python() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"vaxgui needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
            "Install a newer one from https://www.python.org/downloads/ and run this command with it."
        )


def say(message: str) -> None:
    # Standard output is left to vaxgui, whose results may be piped.
    print(message, file=sys.stderr, flush=True)


def hand_over(python: Path, arguments: list[str]) -> int:
    """Become that Python, so that Ctrl+C reaches it alone. Windows cannot, so there we wait."""
    if os.name != "nt":
        os.execv(python, [python, *arguments])
    child = subprocess.Popen([python, *arguments])
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue


def main(arguments: list[str]) -> int:
    require_python()
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    testing = arguments[:1] == ["test"]
    if sys.platform == "linux":
        prepare_linux(needs_screen=not arguments)
    python = prepare_environment(ROOT / ".venv", ["--editable=.[dev]" if testing else "--editable=."])
    if testing:
        os.chdir(ROOT)
        return hand_over(python, ["-m", "pytest", *arguments[1:]])
    return hand_over(python, ["-m", "vaxgui", *(arguments or ["--example", EXAMPLE])])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
