import ctypes
import errno
import os
import struct
import sys
import time
from types import SimpleNamespace

import pytest

from vaxgui import files
from vaxgui.errors import SaveError
from vaxgui.files import real_path, write_atomically, write_together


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


def test_a_folder_is_not_written_over(tmp_path):
    with pytest.raises(SaveError, match="is a folder"):
        write_atomically(tmp_path, b"new")


def test_a_drive_that_cannot_resolve_paths_is_written_to(tmp_path, monkeypatch):
    def unrecognised(*_, **__):
        raise OSError(errno.EINVAL, "The volume does not contain a recognized file system")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", unrecognised)
        write_atomically(tmp_path / "plan", b"new")
    assert (tmp_path / "plan").read_bytes() == b"new"


def test_a_file_that_a_scanner_holds_for_a_moment_is_saved(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(errno.EACCES, "in use by another process")] * 3, os.replace

    def held(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(os, "replace", held)
    write_atomically(tmp_path / "plan", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


@pytest.mark.skipif(sys.platform != "linux", reason="the list is given in Linux's form")
def test_linux_keeps_the_access_list(tmp_path):
    path, name, anyone = tmp_path / "plan", "system.posix_acl_access", 2**32 - 1
    path.write_bytes(b"old")
    # The owner, user 1234, the group, the mask and the others.
    entries = [(1, 6, anyone), (2, 6, 1234), (4, 0, anyone), (16, 6, anyone), (32, 0, anyone)]
    rights = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    os.setxattr(path, name, rights)
    write_atomically(path, b"new")
    assert (path.read_bytes(), os.getxattr(path, name)) == (b"new", rights)


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_windows_and_macos_are_asked_to_keep_the_access_list(platform, tmp_path, monkeypatch):
    path, replace = real_path(tmp_path / "plan"), os.replace
    path.write_bytes(b"old")
    lists = {str(path): b"only the planner"}

    def get(name, _, buffer, __, needed):
        needed.contents.value = len(lists[name])
        if buffer is not None:
            buffer.raw = lists[name]
        return buffer is not None

    system = SimpleNamespace(
        GetFileSecurityW=get,
        SetFileSecurityW=lambda name, _, buffer: lists.update({name: buffer.raw}),
        copyfile=lambda old, new, *_: lists.update({os.fsdecode(new): lists[os.fsdecode(old)]}),
    )

    def move(old, new):
        lists[str(new)] = lists.pop(str(old), b"everyone")
        replace(old, new)

    monkeypatch.setattr(files, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(advapi32=system), raising=False)
    monkeypatch.setattr(ctypes, "CDLL", lambda _: system)
    monkeypatch.setattr(os, "replace", move)
    write_atomically(path, b"new")
    assert (path.read_bytes(), lists) == (b"new", {str(path): b"only the planner"})


@pytest.fixture
def four(tmp_path, monkeypatch):
    """The new contents of four files, of which the second does not exist yet."""
    monkeypatch.setattr(files, "_PAUSES", ())
    for name in "acd":
        (tmp_path / name).write_bytes(b"old")
        os.utime(tmp_path / name, (1e9, 1e9))
    return {str(tmp_path / name): b"new" for name in "abcd"}


def failing(monkeypatch, call, turns, error):
    real, turn = getattr(os, call), iter(range(1, 100))

    def sometimes(*arguments):
        if next(turn) in turns:
            raise error
        return real(*arguments)

    monkeypatch.setattr(os, call, sometimes)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("call", "turn", "error", "raised"),
    [
        ("replace", 4, PermissionError(errno.EACCES, "open in Excel"), SaveError),
        ("fsync", 7, OSError(errno.ENOSPC, "full"), SaveError),
        ("replace", 4, KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failure_at_the_last_of_several_files_changes_none(
    four, tmp_path, monkeypatch, call, turn, error, raised
):
    failing(monkeypatch, call, [turn], error)
    with pytest.raises(raised, match=r"d\. .* Nothing was overwritten|^$"):
        write_together(four)
    assert contents(tmp_path) == dict.fromkeys("acd", b"old")
    assert (tmp_path / "a").stat().st_mtime == 1e9
    write_together(four)
    assert contents(tmp_path) == dict.fromkeys("abcd", b"new")


def test_a_file_that_cannot_be_put_back_is_named(four, tmp_path, monkeypatch):
    failing(monkeypatch, "replace", [4, 6], PermissionError(errno.EACCES, "open in Excel"))
    with pytest.raises(SaveError, match=r"Only these files are new.*: c$"):
        write_together(four)
    assert contents(tmp_path) == {"a": b"old", "c": b"new", "d": b"old"}


def test_only_our_own_stale_temporary_files_are_removed(tmp_path):
    kept = {".vaxgui-0123456789ab.tmp": 1, ".vaxgui-my-notes.tmp": 30, "other.tmp": 30}
    for name, hours in (kept | {".vaxgui-ba9876543210.tmp": 30}).items():
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (time.time() - 3600 * hours,) * 2)
    write_atomically(tmp_path / "plan", b"new")
    assert set(contents(tmp_path)) == {"plan", *kept}
