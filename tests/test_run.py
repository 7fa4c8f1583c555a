"""The set-up script, with apt and pip stood in for."""

import os
import sys
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import run
from vaxgui.scenario.examples import EXAMPLES

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system packages")


@pytest.fixture
def commands(monkeypatch):
    called = []
    monkeypatch.setattr(
        run.subprocess, "call", lambda command, **_: called.append(list(map(str, command))) or 0
    )
    return called


@pytest.fixture
def debian(monkeypatch, commands):
    def as_user(uid, core, screen):
        monkeypatch.setattr(run.shutil, "which", lambda name: f"/usr/bin/{name}")
        monkeypatch.setattr(os, "geteuid", lambda: uid)
        monkeypatch.setattr(run, "QT_LIBRARIES", {"libc.so.6": "libc6", **core})
        monkeypatch.setattr(run, "SCREEN_LIBRARIES", screen)

    return as_user


@linux_only
def test_root_installs_only_what_is_missing(debian, commands):
    debian(0, {"libabsent.so.1": "absent"}, {"libscreen.so.1": "screen"})
    run.prepare_linux(needs_screen=True)
    assert [command[1] for command in commands] == ["update", "install"]
    assert {"absent", "screen", "libc6"} & set(commands[1]) == {"absent", "screen"}


@linux_only
def test_anyone_else_is_given_the_line(debian, commands, capsys):
    debian(1000, {"libabsent.so.1": "absent"}, {})
    with pytest.raises(SystemExit, match="again"):
        run.prepare_linux(needs_screen=False)
    assert "sudo apt-get install -y --no-install-recommends absent\n" in capsys.readouterr().err
    assert not commands


@linux_only
def test_only_the_window_waits_for_the_screen_libraries(debian):
    debian(1000, {}, {"libscreen.so.1": "screen"})
    run.prepare_linux(needs_screen=False)
    with pytest.raises(SystemExit):
        run.prepare_linux(needs_screen=True)


@pytest.fixture
def environment(monkeypatch, tmp_path):
    def create(folder, **_):
        for python in (folder / "bin/python", folder / "Scripts/python.exe"):
            python.parent.mkdir(parents=True, exist_ok=True)
            python.touch()

    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "PINS", tmp_path / "pins.txt")
    monkeypatch.setattr(run.venv, "create", create)
    monkeypatch.setattr(run.subprocess, "run", lambda *_, **__: run.subprocess.CompletedProcess([], 0))
    run.PINS.write_text("numpy==2")
    (tmp_path / "pyproject.toml").touch()
    return tmp_path / "venv"


def test_pip_runs_only_when_something_is_new(environment, commands):
    def installs(*requirements):
        commands.clear()
        run.prepare_environment(environment, list(requirements))
        return bool(commands)

    assert [installs("app"), installs("app"), installs("dev"), installs("app")] == [True, False, True, False]
    run.PINS.write_text("numpy==3")
    assert [installs("app"), installs("dev"), installs("dev")] == [True, True, False]


def test_a_failed_install_is_tried_again(environment, monkeypatch):
    monkeypatch.setattr(run.subprocess, "call", lambda *_, **__: 1)
    for _ in range(2):
        with pytest.raises(SystemExit, match="could not be installed"):
            run.prepare_environment(environment, ["app"])


def test_the_example_exists():
    assert run.EXAMPLE in EXAMPLES


def test_every_dependency_is_pinned():
    lines = [line for line in run.PINS.read_text().splitlines() if not line.startswith("#")]
    pins = {pin.name: str(pin.specifier).removeprefix("==") for pin in map(Requirement, lines)}
    project = tomllib.loads((run.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    waiting, seen = [*project["dependencies"], *project["optional-dependencies"]["dev"]], set()
    while waiting:
        needed = Requirement(waiting.pop())
        if needed.marker and not needed.marker.evaluate({"extra": ""}):
            continue
        name = canonicalize_name(needed.name)
        assert name in pins, f"{name} has no pin: run packaging/pins.py update"
        if name not in seen:
            seen.add(name)
            waiting += metadata.requires(name) or []
