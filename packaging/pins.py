"""Keep constraints.txt, the exact version of every dependency on every platform.

python3 packaging/pins.py check              every pin has a wheel for each platform and Python below
python3 packaging/pins.py update [NAME ...]  follow pyproject.toml, and upgrade the packages named
"""

import os
import subprocess
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from product import OLDEST_MACOS

from run import PINS, ROOT, prepare_environment

PLATFORMS = (
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_34",
    "aarch64-manylinux_2_39",
)
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
TOOLS = ("editables", "hatchling", "pyinstaller", "uv")
HEADER = "# Written by packaging/pins.py. These fix versions; pyproject.toml says what is installed.\n"


def resolve(python: Path, *arguments: str, requirements: str = "") -> subprocess.CompletedProcess[str]:
    """uv can resolve for other platforms than its own, which pip cannot."""
    return subprocess.run(
        [python, "-m", "uv", "pip", "compile", "--system-certs", "--no-header", "--no-annotate", *arguments],
        input=requirements,
        cwd=ROOT,
        env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS, "UV_PYTHON_DOWNLOADS": "never"},
        capture_output=True,
        text=True,
    )


def check(python: Path) -> int:
    failed = False
    for platform in PLATFORMS:
        for version in PYTHONS:
            target = ("--python-platform", platform, "--python-version", version)
            result = resolve(python, str(PINS), "--only-binary", ":all:", *target)
            verdict = result.stderr if result.returncode else "wheels for every pin"
            print(f"{platform}, Python {version}: {verdict}")
            failed |= result.returncode != 0
    return int(failed)


def update(python: Path, names: list[str]) -> int:
    sources = ("pyproject.toml", "-", "--all-extras", "--universal", "--python-version", PYTHONS[0])
    upgrades = [f"--upgrade-package={name}" for name in names]
    result = resolve(python, *sources, *upgrades, "-o", str(PINS), requirements="\n".join(TOOLS))
    if result.returncode:
        sys.exit(result.stderr)
    PINS.write_text(HEADER + result.stdout, newline="\n")
    return 0


def main(arguments: list[str]) -> int:
    if arguments != ["check"] and arguments[:1] != ["update"]:
        sys.exit(__doc__)
    python = prepare_environment(ROOT / "build" / "pins", ["uv"])
    return check(python) if arguments == ["check"] else update(python, arguments[1:])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
