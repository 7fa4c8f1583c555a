import subprocess
import sys
from pathlib import Path

import pytest

from vaxgui.cli import COMMANDS, main
from vaxgui.languages import LANGUAGES


@pytest.fixture
def opened(monkeypatch):
    calls = []
    monkeypatch.setattr("vaxgui.ui.app.run", lambda *arguments: calls.append(arguments) or 0)
    return calls


def test_without_a_command_the_window_opens(opened):
    assert [main(arguments) for arguments in ([], ["my plan.vaxplan"], ["--example", "weekly-6"])] == [
        0,
        0,
        0,
    ]
    assert opened == [(None, None, None), (Path("my plan.vaxplan"), None, None), (None, "weekly-6", None)]


def test_the_language_may_stand_anywhere(opened):
    for arguments in (
        ["--language", "fr"],
        ["a.vaxplan", "--language=pt_BR"],
        ["--language", "es", "--example", "weekly-6"],
    ):
        main(arguments)
    assert opened == [(None, None, "fr"), (Path("a.vaxplan"), None, "pt"), (None, "weekly-6", "es")]


def test_an_unknown_language_is_refused_with_the_known(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["self-check", "--language", "tlh"])
    assert "fr" in capsys.readouterr().err.partition("tlh")[2]


def test_a_mistyped_command_or_example_opens_nothing(opened, capsys):
    assert main(["--example", "italy"]) == 2
    assert "italy-2021" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="2"):
        main(["slove"])
    assert not opened


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_so(opened, capsys, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 1
    assert "no display" in capsys.readouterr().err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_in_english_whatever_the_system(command, capsys, monkeypatch):
    for name in ("LANG", "LANGUAGE", "LC_ALL"):
        monkeypatch.setenv(name, "fr_FR.UTF-8")
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: vaxgui {command}" in capsys.readouterr().out


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_help_can_be_shown_in_every_language(code, capsys):
    """argparse formats it with %, so one stray sign in a translation would stop it."""
    for command in (*COMMANDS, "--help"):
        with pytest.raises(SystemExit, match="0"):
            main([command, "--help", "--language", code])
        assert "--language CODE" in capsys.readouterr().out


def test_refusing_a_file_loads_neither_solver_nor_window():
    script = "import sys, vaxgui.cli; status = vaxgui.cli.main(['solve', 'absent'])\n"
    script += "print(status, {'cvxpy', 'PySide6'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "2 set()"
