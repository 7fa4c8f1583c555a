import errno
import os

import pytest

from vaxgui.errors import SaveError
from vaxgui.files import write_atomically


@pytest.mark.parametrize(
    ("call", "code", "advice"),
    [
        ("fsync", errno.ENOSPC, "disk is full"),
        ("replace", errno.EACCES, "Excel"),
        ("fsync", errno.EROFS, "read-only"),
    ],
)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, call, code, advice):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(SaveError, match=advice):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(SaveError, match="folder does not exist"):
        write_atomically(tmp_path / "absent" / "plan.xlsx", b"new")


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_it_writes_through_a_link_and_keeps_the_mode(tmp_path):
    path, link = tmp_path / "plan", tmp_path / "link"
    path.write_bytes(b"old")
    path.chmod(0o640)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777, link.is_symlink()) == (b"new", 0o640, True)
