"""The per-user setup program. NSIS runs on Linux too, so this also wraps a bundle frozen under Wine:

python3 packaging/installer_windows.py BUNDLE [--version VERSION]
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import sign_windows
from product import DOCUMENT_NAME, MIME_TYPE, PACKAGING, SUMMARY, VERSION, WINDOW_PROGRAM, size_of

SIGN_COMMAND = (sys.executable, sign_windows.__file__)


def four_numbers(version: str) -> tuple[int, ...]:
    """Windows takes exactly four, and no suffix such as rc1."""
    release = re.split(r"\.?[^\d.]", version)[0]
    return (*map(int, release.split(".")), 0, 0, 0)[:4]


def version_details(program: str) -> object:
    """What Explorer shows under Properties, and as the program's name in Open With."""
    from PyInstaller.utils.win32 import versioninfo as info

    details = {
        "CompanyName": "The vaxgui project",
        "FileDescription": "vaxgui" if program == WINDOW_PROGRAM else "vaxgui command line",
        "FileVersion": VERSION,
        "OriginalFilename": f"{program}.exe",
        "ProductName": "vaxgui",
        "ProductVersion": VERSION,
    }
    # 0x809 is British English, and 1200 is Unicode.
    strings = info.StringTable("080904B0", [info.StringStruct(*detail) for detail in details.items()])
    return info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=four_numbers(VERSION), prodvers=four_numbers(VERSION)),
        kids=[
            info.StringFileInfo([strings]),
            info.VarFileInfo([info.VarStruct("Translation", [0x809, 1200])]),
        ],
    )


def removal_commands(bundle: Path) -> str:
    """Every file by name, then each folder if it is empty: what a user saved there survives."""
    commands = []
    for path in sorted(bundle.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$")
        commands.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(commands)


def makensis() -> str:
    usual_folder = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    found = shutil.which("makensis") or shutil.which("makensis", path=usual_folder)
    return found or sys.exit(
        "NSIS is missing. Install it, with `winget install NSIS.NSIS` say, and try again."
    )


def build(bundle: Path, version: str = VERSION) -> list[Path]:
    setup = bundle.parent / f"vaxgui-{version}-windows-setup.exe"
    removals = bundle.parent / "removals.nsh"
    defines = {
        "BUNDLE": bundle,
        "ICON": bundle / "_internal" / "vaxgui.ico",
        "REMOVALS": removals,
        "SETUP": setup,
        "VERSION": version,
        "VERSION_NUMBERS": ".".join(map(str, four_numbers(version))),
        "KILOBYTES": size_of(bundle) // 1024,
        "ENGLISH_SUMMARY": SUMMARY,
        "DOCUMENT_NAME": DOCUMENT_NAME,
        "MIME_TYPE": MIME_TYPE,
        "WINDOW_PROGRAM": f"{WINDOW_PROGRAM}.exe",
        # NSIS for Windows comes with 32-bit stubs only; Wine needs more packages to run those.
        "TARGET": "x86-unicode" if os.name == "nt" else "amd64-unicode",
    }
    if sign_windows.is_set_up():
        for program in bundle.glob("*.exe"):
            subprocess.run([*SIGN_COMMAND, program], check=True)
        defines["SIGN"] = subprocess.list2cmdline(SIGN_COMMAND)
    removals.write_text(removal_commands(bundle), "utf-8-sig")
    options = [f"-D{name}={value}" for name, value in defines.items()]
    subprocess.run([makensis(), "-V2", "-WX", *options, PACKAGING / "windows" / "setup.nsi"], check=True)
    removals.unlink()
    return [setup]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bundle", type=Path)
    parser.add_argument("--version", default=VERSION, help="another version number, to rehearse an upgrade")
    args = parser.parse_args()
    print(*build(args.bundle.resolve(), args.version))
