"""The .deb, and the archive that needs no root."""

import os
import platform
import shutil
import subprocess
from pathlib import Path

from product import BUILD, DIST, PACKAGING, ROOT, SUMMARY, VERSION, size_of

SOURCES = PACKAGING / "linux"
ICON = ROOT / "resources" / "icons" / "icon"
# What the bundle takes from the system, beside the C library: see contents.py.
DEPENDS = """libstdc++6 libgcc-s1 zlib1g libzstd1 libegl1 libgl1 libdbus-1-3 libglib2.0-0 libfontconfig1
    libfreetype6 libx11-6 libx11-xcb1 libxcb1 libxcb-glx0 libxcb-randr0 libxcb-render0 libxcb-shape0
    libxcb-shm0 libxcb-sync1 libxcb-xfixes0 libxcb-xkb1 libxkbcommon0 libxkbcommon-x11-0
    libwayland-client0 libwayland-cursor0 libwayland-egl1
    desktop-file-utils hicolor-icon-theme shared-mime-info"""
XZ_LEVEL = 3


def build(bundle: Path) -> list[Path]:
    stage = BUILD / "linux"
    shutil.rmtree(stage, ignore_errors=True)
    return [archive(bundle, stage / "archive"), deb(bundle, stage / "deb")]


def desktop_files(share: Path) -> None:
    """The menu entry, file type and icons, laid out as in /usr/share."""
    for source, target in (
        (SOURCES / "vaxgui.desktop", "applications/vaxgui.desktop"),
        (SOURCES / "vaxgui.xml", "mime/packages/vaxgui.xml"),
        (ICON.with_suffix(".png"), "icons/hicolor/256x256/apps/vaxgui.png"),
        (ICON.with_suffix(".svg"), "icons/hicolor/scalable/apps/vaxgui.svg"),
    ):
        (share / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, share / target)


def make_readable(stage: Path) -> None:
    """Whatever the builder's umask."""
    subprocess.run(["chmod", "-R", "u=rwX,go=rX", stage], check=True)


def archive(bundle: Path, stage: Path) -> Path:
    folder = stage / "vaxgui"
    shutil.copytree(bundle, folder, symlinks=True)
    desktop_files(folder / "share")
    shutil.copy(SOURCES / "add-to-desktop.sh", folder)
    make_readable(stage)
    target = DIST / f"vaxgui-{VERSION}-linux-{platform.machine()}.tar.xz"
    tar = ["tar", "--create", "--xz", "--owner=0", "--group=0", "--file", target, "-C", stage, folder.name]
    subprocess.run(tar, env={**os.environ, "XZ_OPT": f"-{XZ_LEVEL} -T0"}, check=True)
    return target


def deb(bundle: Path, stage: Path) -> Path:
    """The packages it depends on notice the desktop files themselves, so it needs no scripts."""
    shutil.copytree(bundle, stage / "opt/vaxgui", symlinks=True)
    desktop_files(stage / "usr/share")
    for link, destination in (
        ("usr/bin/vaxgui", "/opt/vaxgui/vaxgui"),
        ("usr/share/doc/vaxgui/licences", "/opt/vaxgui/_internal/licences"),
    ):
        (stage / link).parent.mkdir(parents=True)
        (stage / link).symlink_to(destination)
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    (stage / "DEBIAN").mkdir()
    (stage / "DEBIAN/control").write_text(control(architecture, size_of(stage)), "utf-8")
    make_readable(stage)
    target = DIST / f"vaxgui_{VERSION}_{architecture}.deb"
    options = ("--root-owner-group", "-Zxz", f"-z{XZ_LEVEL}")
    subprocess.run(["dpkg-deb", *options, "--build", stage, target], check=True)
    return target


def control(architecture: str, size: int) -> str:
    fields = {
        "Package": "vaxgui",
        "Version": VERSION,
        "Architecture": architecture,
        "Maintainer": os.environ.get("DEB_MAINTAINER") or "The vaxgui project",
        "Installed-Size": size // 1024,
        # The bundled Python was linked against this machine's C library.
        "Depends": ", ".join([f"libc6 (>= {platform.libc_ver()[1]})", *DEPENDS.split()]),
        "Recommends": "libcups2",  # for printing the brief
        "Section": "science",
        "Priority": "optional",
        "Description": f"{SUMMARY}\n Edit a scenario, watch the plots, and export the schedule to Excel.",
    }
    return "".join(f"{name}: {value}\n" for name, value in fields.items())
