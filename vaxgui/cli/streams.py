"""Standard streams that speak UTF-8 to files and pipes, and whose failures give no traceback."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, TextIO, cast

from vaxgui.errors import VaxguiError
from vaxgui.files import advice_on_writing
from vaxgui.text.translation import tr


class ReaderGone(Exception):
    """The reader of standard output, such as `head`, has had enough."""


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """A failed write to standard output raises `ReaderGone` or `VaxguiError`: argparse would swallow an
    `OSError`. One to standard error is dropped, so that the exit status still says what happened."""
    if sys.stdin is None:
        sys.stdin = io.TextIOWrapper(io.BytesIO())
    with (
        contextlib.redirect_stdout(cast(TextIO, _Guarded(sys.stdout, _give_up))),
        contextlib.redirect_stderr(cast(TextIO, _Guarded(sys.stderr, lambda _: None))),
    ):
        yield


def _give_up(error: OSError) -> None:
    if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows's word for a closed pipe
        raise ReaderGone from error
    raise VaxguiError(
        tr("Standard output is incomplete. {advice}", advice=advice_on_writing(error))
    ) from error


class _Guarded:
    def __init__(self, stream: TextIO | None, on_failure: Callable[[OSError], None]) -> None:
        self._stream = stream or io.StringIO()  # a windowed Windows build has no streams
        self._on_failure = on_failure
        if isinstance(stream, io.TextIOWrapper):
            # A code page lacks even the space in French numbers. An old console cannot be helped.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._watched():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._watched():
            self._stream.flush()

    @contextlib.contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python would fail again on what is still buffered, as it exits.
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            self._on_failure(error)
