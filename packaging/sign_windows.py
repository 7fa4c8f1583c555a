"""Sign one Windows program: python packaging/sign_windows.py FILE

WINDOWS_SIGN_COMMAND is a command line, to which the file's path is added. It suits a key that stays on
hardware or in a signing service. Without it, WINDOWS_CERTIFICATE is a .pfx file: see windows/sign.ps1.
"""

import os
import shlex
import subprocess
import sys
from pathlib import Path

WITH_PFX = Path(__file__).resolve().parent / "windows" / "sign.ps1"


def is_set_up() -> bool:
    return bool(os.environ.get("WINDOWS_SIGN_COMMAND") or os.environ.get("WINDOWS_CERTIFICATE"))


def sign(program: str) -> int:
    if command := os.environ.get("WINDOWS_SIGN_COMMAND"):
        quoted = f'"{program}"' if os.name == "nt" else shlex.quote(program)
        return subprocess.call(f"{command} {quoted}", shell=True)
    return subprocess.call(
        ["powershell", "-NoProfile", "-ExecutionPolicy", "Bypass", "-File", WITH_PFX, program]
    )


if __name__ == "__main__":
    sys.exit(sign(sys.argv[1]))
