"""Real signals, sent at the moments when SCS would keep them to itself."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest

from tests.samples import SCENARIOS
from vaxgui.cli import interrupts, terminal

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C would reach the test's own console")
# Runs the command, and sends SIGINT once SCS has had the time to put its handler in place.
INTERRUPTED = """
import os, signal, sys, threading
from vaxgui.cli import interrupts, main

with interrupts.kept_from_libraries():  # so that the threads of its BLAS start as they do in the command
    import scs
real = getattr(scs.SCS, sys.argv[1])

def interrupted(*args, **settings):
    setattr(scs.SCS, sys.argv[1], real)
    threading.Timer(0.002, os.kill, (os.getpid(), signal.SIGINT)).start()
    return real(*args, **settings)

setattr(scs.SCS, sys.argv[1], interrupted)
sys.exit(main(["solve", sys.argv[2], "--json", "-"]))
"""


@posix_only
@pytest.mark.parametrize("during", ["__init__", "solve"])
def test_an_interrupted_search_prints_its_best_plan_and_nothing_else(during):
    command = [sys.executable, "-c", INTERRUPTED, during, SCENARIOS / "weekly-26.vaxplan"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (json.loads(done.stdout)["status"], done.stderr) == ("stopped", "")


def test_what_a_stopped_solver_prints_later_is_dropped(capsys):
    late = threading.Timer(0.05, print, ["Failure:interrupted"])
    late.name = "SCS"
    with terminal.progress_task():
        late.start()
    late.join()
    assert not capsys.readouterr().out


@posix_only
def test_the_witness_tells_ctrl_c_from_its_own_dismissal():
    heard = threading.Event()
    with interrupts.witness(["sort"], heard.set):
        pass
    assert not heard.wait(0.05)
    dies = "import signal as s; s.signal(s.SIGINT, s.SIG_DFL); s.raise_signal(s.SIGINT)"
    with interrupts.witness([sys.executable, "-c", dies], heard.set):
        assert heard.wait(60)
    with interrupts.witness([os.devnull], heard.set):  # one that cannot start holds nothing up
        pass


@posix_only
def test_signals_are_left_as_they_were_found():
    def state():
        return signal.getsignal(signal.SIGUSR1), signal.pthread_sigmask(signal.SIG_BLOCK, ())

    before = state()
    with interrupts.kept_from_libraries():
        assert signal.SIGINT in state()[1]
    assert state() == before
