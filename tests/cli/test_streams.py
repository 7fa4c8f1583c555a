import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from vaxgui.cli import main


class Failing(io.RawIOBase):
    def __init__(self, code):
        self.code = code

    def writable(self):
        return True

    def write(self, content):
        code, self.code = self.code, None  # once, so that it can be closed
        if code:
            raise OSError(code, os.strerror(code))
        return len(content)


def failing(code, at_once=True):
    return io.TextIOWrapper(io.BufferedWriter(Failing(code)), "utf-8", line_buffering=at_once)


@pytest.fixture
def importing(tmp_path):
    (table := tmp_path / "deliveries.csv").write_text("date,doses\n2027-03-01,7000\n")
    return ["import", str(table)]


@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EPIPE, errno.EINVAL])
def test_lost_output_fails_with_a_reason_unless_the_reader_left(
    importing, capsys, monkeypatch, code, at_once
):
    for arguments in (["--help"], ["--version"], importing):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", failing(code, at_once))
            assert main(arguments) == 1
        said = capsys.readouterr().err
        assert "incomplete. The disk is full" in said if code == errno.ENOSPC else not said


def test_a_lost_message_keeps_the_exit_status(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stderr", failing(errno.ENOSPC))
    assert main(["import", str(tmp_path / "absent.csv")]) == 2


def test_a_program_without_streams_still_gives_its_status(importing, monkeypatch):
    for name in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    assert (main(importing), main(["import", "-"])) == (0, 2)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it stands in for a full disk")
def test_python_does_not_complain_again_as_it_exits():
    command, buffered = [sys.executable, "-m", "vaxgui", "--version"], os.environ | {"PYTHONUNBUFFERED": ""}
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            command, stdout=full, stderr=subprocess.PIPE, env=buffered, cwd=Path(__file__).parents[2]
        )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)


def test_redirected_output_is_utf_8_whatever_the_code_page(monkeypatch):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    assert main(["import", "89\u202f657.csv"]) == 2
    with pytest.raises(SystemExit):
        main(["--help", "--language", "fr"])
    assert "89\u202f657".encode() in sys.stderr.buffer.getvalue()
    assert "fenêtre".encode() in sys.stdout.buffer.getvalue()
