"""Hearing every Ctrl+C.

While SCS runs it puts its own handler in place of Python's. It looks at what that heard only now and then,
forgets it when the run ends, and prints to standard output if it does notice.
"""

import contextlib
import io
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence

from vaxgui.task import Task

_ENDED_BY_CTRL_C = (0xC000013A, -signal.SIGINT)


@contextlib.contextmanager
def kept_from_libraries() -> Iterator[None]:
    """On Linux and macOS, one thread waits for SIGINT, so that no handler but Python's ever gets it.

    Every other thread must block it. They inherit that, so enter this before NumPy starts its own.
    """
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    main, done = threading.get_ident(), threading.Event()

    def listen() -> None:
        while signal.sigwait({signal.SIGINT}) and not done.is_set():
            signal.pthread_kill(main, signal.SIGUSR1)  # a real signal also ends a wait for a pipe

    def pass_on(*_: object) -> None:
        if callable(handler := signal.getsignal(signal.SIGINT)):
            handler(signal.SIGINT, None)

    handler = signal.signal(signal.SIGUSR1, pass_on)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    listener = threading.Thread(target=listen, name="Ctrl+C", daemon=True)
    listener.start()
    try:
        yield
    finally:
        done.set()
        with contextlib.suppress(ProcessLookupError):
            signal.pthread_kill(listener.ident or main, signal.SIGINT)
        listener.join()
        signal.signal(signal.SIGUSR1, handler)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextlib.contextmanager
def stopping(task: Task) -> Iterator[None]:
    """The first Ctrl+C stops the task, and a second one gives up."""

    def stop(*_: object) -> None:
        task.stop()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, stop))
        if command := _idle_console_program():
            stack.enter_context(witness(command, task.stop))
        yield


@contextlib.contextmanager
def solvers_unheard() -> Iterator[None]:
    """Drop what is printed meanwhile, and by a stopped run of SCS until it has ended."""
    before = set(threading.enumerate())
    with contextlib.redirect_stdout(io.StringIO()):
        try:
            yield
        finally:
            for thread in set(threading.enumerate()) - before:
                if thread.name == "SCS":
                    thread.join()


@contextlib.contextmanager
def witness(command: Sequence[str], on_ctrl_c: Callable[[], None]) -> Iterator[None]:
    """Windows cannot block Ctrl+C, but sends it to every program on the console. So run one that only waits
    for input, and see whether it is ended by one."""
    try:
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
    except OSError:  # forbidden by a policy: SCS still reports most interruptions
        yield
        return

    def watch() -> None:
        if process.wait() in _ENDED_BY_CTRL_C:
            on_ctrl_c()

    threading.Thread(target=watch, name="Ctrl+C", daemon=True).start()
    with process:  # leaving closes its input, which ends it
        yield


def _idle_console_program() -> list[str]:
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetConsoleCP():  # without a console, the program would open one
            return [os.path.join(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "sort.exe")]
    return []
