# PyInstaller's recipe for the one-folder bundle. Run it through build.py.
import os
import sys
from pathlib import Path

sys.path[:0] = [SPECPATH, os.path.dirname(SPECPATH)]

import contents
import icons
import installer_macos
import installer_windows
from product import PACKAGING, RESOURCES, ROOT, WINDOW_PROGRAM

generated = Path(workpath)
# Commands and panes are imported on demand, so name every module.
own_modules = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in ROOT.glob("vaxgui/**/[!_]*.py")]

analysis = Analysis(
    [str(PACKAGING / "launcher.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / source), target) for source, target in RESOURCES.items()],
    hiddenimports=own_modules + contents.HIDDEN_MODULES,
    excludes=contents.UNUSED_MODULES,
    # cvxpy lists its own folder when it is imported.
    module_collection_mode={"cvxpy": "pyz+py"},
)
binaries = contents.wanted(analysis.binaries)
datas = contents.wanted(analysis.datas) + contents.licence_files(analysis.pure, binaries, generated / "licences")
modules = PYZ(analysis.pure)


def program(name, **options):
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, upx=False, **options)


def icon(name, content):
    (generated / name).write_bytes(content)
    return str(generated / name)


if sys.platform == "win32":
    ico = icon("vaxgui.ico", icons.ico())
    datas.append(("vaxgui.ico", ico, "DATA"))
    programs = [
        program(name, console=console, icon=ico, version=installer_windows.version_details(name))
        for name, console in (("vaxgui", True), (WINDOW_PROGRAM, False))
    ]
elif sys.platform == "darwin":
    identity = os.environ.get("MACOS_SIGNING_IDENTITY") or None
    # The bundle takes its signing and its kind from the last program.
    programs = [
        program(name, console=console, codesign_identity=identity)
        for name, console in (("vaxgui", True), (WINDOW_PROGRAM, False))
    ]
else:
    programs = [program("vaxgui")]

folder = COLLECT(*programs, binaries, datas, name="vaxgui", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="vaxgui.app",
        icon=icon(installer_macos.ICON, icons.icns()),
        bundle_identifier=installer_macos.IDENTIFIER,
        info_plist=installer_macos.INFO,
    )
elif sys.platform == "linux":
    contents.strip_debug_symbols(Path(folder.name) / "_internal")
