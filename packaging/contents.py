"""What goes into the frozen bundle, and what stays out. The self-check tells if too much went."""

import fnmatch
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from vaxgui.languages import LANGUAGES, LOCALES
from vaxgui.text import calendar_names
from vaxgui.ui.licences import BUNDLE_FOLDER, licences_of

# PyInstaller's entries: (path in the bundle, source, kind).
Entries = list[tuple[str, str, str]]

# Imported by name, or from compiled code, where PyInstaller cannot see it.
HIDDEN_MODULES = [
    "PySide6.QtOpenGL",
    "PySide6.QtOpenGLWidgets",
    "clarabel",
    "highspy",
    "scipy.linalg.cython_blas",
    "scipy.linalg.cython_lapack",
    "scs._scs_direct",
]
UNUSED_MODULES = [
    # Solvers that are never chosen. MKL alone is 148 MB.
    *("scs._scs_mkl", "osqp", "sparsediffpy"),
    # vaxgui uses no network.
    *("ssl", "_ssl", "_hashlib", "PySide6.QtNetwork"),
    *("curses", "readline", "sqlite3", "tkinter", "pydoc_data"),
    *("PyInstaller", "setuptools", "_distutils_hack", "pkg_resources", "pip", "pydantic.mypy"),
    *("cvxpy.tests", "numpy.f2py.tests", "pyqtgraph.examples", "pyqtgraph.opengl", "PySide6.QtUiTools"),
    *("babel.messages", "hatchling", "pandas.tests"),
]
UNUSED_FILES = [
    "*/tests/*",
    "*.pyi",
    "vaxgui-*.dist-info/*",
    "pyside6/*translations/*",
    "babel/locale-data/*.dat",
    "*/opengl32sw.dll",
    *(f"*/plugins/{kind}/*" for kind in ("egldeviceintegrations", "generic", "networkinformation", "tls")),
    *(f"*/plugins/*/*q{name}.*" for name in ("gtk3", "pdf", "tga", "tiff", "wbmp", "webp", "direct2d")),
    *(f"*/plugins/platforms/*q{name}*" for name in ("eglfs", "linuxfb", "minimal", "vkkhrdisplay", "vnc")),
    "*/plugins/*virtualkeyboard*",
    *(f"*qt*{name}*" for name in ("6eglfs", "6network", "6pdf", "6qml", "6quick", "6virtualkeyboard")),
]
# Spared from those: Qt's dialogs in our languages, and the locales that are written or read.
_LOCALES = {"root", "en_001", "en_GB", *LANGUAGES, *LOCALES.values(), *calendar_names.LANGUAGES}
USED_FILES = [
    *(f"*/translations/qtbase_{code}[._]*" for code in LANGUAGES),
    *(f"babel/locale-data/{locale.lower()}.dat" for locale in _LOCALES),
]
# Linux desktops have the C library, graphics drivers and fonts, and those must be the desktop's own.
# These are the small libraries that a desktop may lack; with them the archive runs without root.
CARRIED_LINUX_LIBRARIES = (
    *("libpython", "libbz2", "libexpat", "libffi", "liblzma", "libmpdec", "libuuid"),
    *(f"libxcb-{name}." for name in ("cursor", "icccm", "image", "keysyms", "render-util", "util")),
)
SITE_PACKAGES = Path(sysconfig.get_path("platlib"))


def is_from_system(source: str) -> bool:
    """Whether a binary is a Linux system's library, and no part of a wheel or of Python."""
    path = Path(source)
    return sys.platform == "linux" and path.name.startswith("lib") and not path.is_relative_to(SITE_PACKAGES)


def wanted(entries: Entries) -> Entries:
    def keep(name: str, source: str, kind: str) -> bool:
        if kind == "BINARY" and is_from_system(source):
            return Path(source).name.startswith(CARRIED_LINUX_LIBRARIES)
        # A link goes with the file that it points to.
        path = Path(source if kind == "SYMLINK" else name).as_posix().lower()
        used, unused = (
            any(fnmatch.fnmatchcase(path, each) for each in side) for side in (USED_FILES, UNUSED_FILES)
        )
        return used or not unused

    return [entry for entry in entries if keep(*entry)]


def strip_debug_symbols(folder: Path) -> None:
    """Linux only, and the top level only: the libraries that wheels carry are patched, and break."""
    binaries = [*folder.glob("*.so*"), *folder.glob("python3*/lib-dynload/*.so")]
    subprocess.run(
        ["strip", "--strip-debug", *(path for path in binaries if not path.is_symlink())], check=True
    )


def licence_files(modules: Entries, binaries: Entries, folder: Path) -> Entries:
    """Write the licence of everything that was really collected, a file for each."""
    owners = metadata.packages_distributions()
    tops = {Path(name).parts[0].split(".")[0] for name, _, _ in [*modules, *binaries]}
    packages = {"pyinstaller"} | {owner for top in tops for owner in owners.get(top, [])}
    texts = {title: read() for title, read in licences_of(packages).items()}
    for _, source, kind in binaries:
        if kind == "BINARY" and is_from_system(source) and "libpython" not in source:
            texts.update(debian_licence(Path(source)))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for title, text in texts.items():
        (folder / f"{title}.txt").write_text(text, "utf-8")
    return [(f"{BUNDLE_FOLDER}/{path.name}", str(path), "DATA") for path in sorted(folder.iterdir())]


def debian_licence(library: Path) -> dict[str, str]:
    owner = subprocess.check_output(["dpkg-query", "--search", f"*/{library.resolve().name}"], text=True)
    package = owner.split(":")[0]
    return {package: Path("/usr/share/doc", package, "copyright").read_text("utf-8")}
