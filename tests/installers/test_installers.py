"""What can be checked without a build. The scripts in packaging/prove try the real installers."""

import contextlib
import os
import plistlib
import shutil
import subprocess
import sys

import PySide6
import pytest
from PySide6.QtCore import qVersion
from PySide6.QtGui import QImageReader


@pytest.fixture
def bundle(tmp_path):
    folder = tmp_path / "vaxgui"
    (folder / "_internal/deep").mkdir(parents=True)
    for name in ("vaxgui", "_internal/deep/a$b.dll"):
        (folder / name).write_text("program")
    return folder


@pytest.mark.parametrize(
    ("version", "numbers"),
    [
        ("1.0.0", (1, 0, 0, 0)),
        ("2.10", (2, 10, 0, 0)),
        ("1.2.3rc1", (1, 2, 3, 0)),
        ("1.2.dev4", (1, 2, 0, 0)),
    ],
)
def test_windows_version_numbers(script, version, numbers):
    assert script("installer_windows").four_numbers(version) == numbers


def test_the_uninstaller_names_each_file_and_removes_only_empty_folders(script, bundle):
    assert script("installer_windows").removal_commands(bundle).splitlines() == [
        r'Delete "$INSTDIR\vaxgui"',
        r'Delete "$INSTDIR\_internal\deep\a$$b.dll"',
        r'RMDir "$INSTDIR\_internal\deep"',
        r'RMDir "$INSTDIR\_internal"',
    ]


def test_the_app_declares_the_type_that_it_opens(script):
    info = plistlib.loads(plistlib.dumps(script("installer_macos").INFO))
    [opened], [declared] = info["CFBundleDocumentTypes"], info["UTExportedTypeDeclarations"]
    assert opened["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["vaxplan"]


@pytest.mark.parametrize(
    ("kind", "sizes"), [("ico", [16, 24, 32, 48, 64, 256]), ("icns", [32, 64, 128, 256, 512, 1024])]
)
def test_qt_reads_every_size_of_the_icon(script, qapp, tmp_path, kind, sizes):
    path = tmp_path / f"icon.{kind}"
    path.write_bytes(getattr(script("icons"), kind)())
    reader = QImageReader(str(path))
    images = [reader.read() for index in range(reader.imageCount()) if reader.jumpToImage(index)]
    assert sorted(image.width() for image in images) == sizes
    assert all(image.pixelColor(image.rect().center()).alpha() == 255 for image in images)


def test_unused_parts_of_qt_stay_out_on_every_platform(script):
    needed = [
        "PySide6/Qt/plugins/platforms/libqxcb.so",
        "PySide6/Qt/plugins/platforms/libqcocoa.dylib",
        "PySide6/plugins/platforms/qwindows.dll",
        "PySide6/plugins/platforms/qoffscreen.dll",
        "PySide6/Qt6Widgets.dll",
        "vaxgui/resources/licences/Qt.txt",
        "vaxgui/resources/translations/fr.po",
        "PySide6/translations/qtbase_fr.qm",
        "PySide6/Qt/translations/qtbase_pt_BR.qm",
        "babel/locale-data/en_GB.dat",
        "babel/locale-data/th.dat",
    ]
    unused = ["PySide6/opengl32sw.dll", "PySide6/Qt6Network.dll", "PySide6/Qt/plugins/platforms/libqvnc.so"]
    unused += ["PySide6/translations/qtbase_de.qm", "babel/locale-data/yue.dat"]
    kept = script("contents").wanted([(name, name, "DATA") for name in needed + unused])
    assert [name for name, _, _ in kept] == needed


@pytest.mark.parametrize(("failures", "made"), [(2, True), (9, False)])
def test_a_busy_disk_image_is_tried_again_but_not_for_ever(script, monkeypatch, tmp_path, failures, made):
    macos, image, statuses = script("installer_macos"), tmp_path / "vaxgui.dmg", [1] * failures

    def hdiutil(command, check=False):
        done = subprocess.CompletedProcess(command, statuses.pop() if statuses else 0)
        if done.returncode == 0:
            command[-1].touch(exist_ok=False)
        elif check:
            done.check_returncode()
        return done

    monkeypatch.setattr(macos.subprocess, "run", hdiutil)
    monkeypatch.setattr(macos.time, "sleep", lambda _: None)
    with contextlib.nullcontext() if made else pytest.raises(subprocess.CalledProcessError):
        macos.create_image(tmp_path, image)
    assert image.exists() == made


@pytest.mark.parametrize("status", [0, 3])
def test_a_signing_command_is_given_the_file_and_can_fail_the_build(script, tmp_path, status):
    signer, program = tmp_path / "a signer.py", tmp_path / "R&D setup.exe"
    signer.write_text(
        f"import sys, pathlib; pathlib.Path(sys.argv[2]).write_text(sys.argv[1]); sys.exit({status})"
    )
    environment = os.environ | {"WINDOWS_SIGN_COMMAND": f'"{sys.executable}" "{signer}" "the key"'}
    assert subprocess.call([*script("installer_windows").SIGN_COMMAND, program], env=environment) == status
    assert program.read_text() == "the key"


def test_the_sources_fetched_are_those_of_the_bundled_qt(script, tmp_path):
    sources, mirror = script("qt_sources"), tmp_path / "mirror"
    for archive in sources.archives():
        (mirror / archive).parent.mkdir(parents=True, exist_ok=True)
        (mirror / archive).touch()
    sources.fetch(mirror.as_uri(), tmp_path / "dist")
    for name in (f"qtbase-everywhere-src-{qVersion()}", f"pyside-setup-everywhere-src-{PySide6.__version__}"):
        assert (tmp_path / "dist" / f"{name}.tar.xz").exists()


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("xz"), reason="the archive needs Linux and xz"
)
def test_the_archive_adds_itself_to_the_desktop_and_leaves_again(script, bundle, tmp_path, monkeypatch):
    linux = script("installer_linux")
    monkeypatch.setattr(linux, "DIST", tmp_path)
    home, folder = tmp_path / "home", tmp_path / "Santé $5"
    folder.mkdir()
    subprocess.run(["tar", "-xf", linux.archive(bundle, tmp_path / "stage"), "-C", folder], check=True)
    add, environment = folder / "vaxgui/add-to-desktop.sh", {"HOME": str(home), "PATH": "/usr/bin:/bin"}

    subprocess.run([add], env=environment, check=True)
    entry = (home / ".local/share/applications/vaxgui.desktop").read_text("utf-8")
    assert [line for line in entry.splitlines() if line.startswith("Exec")] == [
        rf'Exec="{tmp_path}/Santé \\$5/vaxgui/vaxgui" %f'
    ]
    assert (home / ".local/bin/vaxgui").read_text() == "program"

    subprocess.run([add, "--remove"], env=environment, check=True)
    assert not list(home.rglob("*vax*"))
