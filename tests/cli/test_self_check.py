"""The self-check runs in a process of its own, as it does for a user."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def self_check(home, fault="", only=()):
    program = f"""
import sys
from vaxgui.cli import main, self_check
everything = self_check.checks
self_check.checks = lambda folder: {{
    name: check for name, check in everything(folder).items() if name in {only!r} or not {only!r}
}}
def broken(*_, **__):
    raise OSError("broken on purpose")
{fault}
sys.exit(main(["self-check"]))
"""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "QT_"))}
    environment |= {"HOME": str(home), "QT_QPA_PLATFORM": "no-such-screen"}
    return subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, env=environment, capture_output=True, text=True
    )


def test_it_passes_and_leaves_nothing_behind(tmp_path):
    done = self_check(tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    for name in ("Languages", "HiGHS", "Method sdp", "Risk and regions", "Tables", "Window"):
        assert f"ok      {name}: " in done.stdout
    assert [path for path in tmp_path.rglob("*") if "vaxgui" in str(path.relative_to(tmp_path))] == []


@pytest.mark.parametrize(
    ("fault", "checks"),
    [
        ("sys.modules['xlsxwriter'] = None", ("Method expected", "Workbook")),
        ("import scs; scs.SCS = broken", ("Method fast", "Method sdp")),
        ("import highspy; highspy.Highs.run = broken", ("HiGHS",)),
        ("import vaxgui.ui.main_window as window; window.ICON = 'absent.png'", ("Window",)),
        ("import vaxgui.ui.main_window as window; window.MainWindow.paintEvent = broken", ("Window",)),
    ],
    ids=[
        "a missing library",
        "a solver that fails",
        "HiGHS failing",
        "a missing icon",
        "an error in painting",
    ],
)
def test_it_fails_on(fault, checks, tmp_path):
    done = self_check(tmp_path, fault, checks)
    assert done.returncode == 1, done.stdout + done.stderr
    assert done.stdout.count("FAILED") == 1
    assert f"FAILED  {checks[-1]}: " in done.stdout
