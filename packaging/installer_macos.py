"""The .app's declarations, and the disk image: signed and notarised where the secrets are given."""

import os
import platform
import shutil
import subprocess
import time
from pathlib import Path

from product import BUILD, DIST, DOCUMENT_NAME, MIME_TYPE, OLDEST_MACOS, ROOT, VERSION, WINDOW_PROGRAM

IDENTIFIER = "org.vaxgui.vaxgui"
DOCUMENT_TYPE = "org.vaxgui.vaxplan"
ICON = "vaxgui.icns"
INFO = {
    "CFBundleExecutable": WINDOW_PROGRAM,
    "CFBundleShortVersionString": VERSION,
    "CFBundleVersion": VERSION,
    # Without these, macOS shows its own dialogs and menu in English.
    "CFBundleLocalizations": ["en", *sorted(path.stem for path in ROOT.glob("resources/translations/*.po"))],
    "LSApplicationCategoryType": "public.app-category.productivity",
    "LSBackgroundOnly": False,
    "LSMinimumSystemVersion": OLDEST_MACOS,
    "NSHighResolutionCapable": True,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": DOCUMENT_NAME,
            "CFBundleTypeIconFile": ICON,
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [DOCUMENT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": DOCUMENT_TYPE,
            "UTTypeDescription": DOCUMENT_NAME,
            "UTTypeIconFile": ICON,
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {
                "public.filename-extension": ["vaxplan"],
                "public.mime-type": [MIME_TYPE],
            },
        }
    ],
}
NOTARY_SECRETS = {"--apple-id": "APPLE_ID", "--team-id": "APPLE_TEAM_ID", "--password": "APPLE_APP_PASSWORD"}


def build(app: Path) -> list[Path]:
    """PyInstaller has signed the .app already: ad hoc, or with MACOS_SIGNING_IDENTITY."""
    stage = BUILD / "dmg"
    shutil.rmtree(stage, ignore_errors=True)
    stage.mkdir(parents=True)
    subprocess.run(["ditto", app, stage / app.name], check=True)
    (stage / "Applications").symlink_to("/Applications")
    image = DIST / f"vaxgui-{VERSION}-macos-{platform.machine()}.dmg"
    create_image(stage, image)
    if identity := os.environ.get("MACOS_SIGNING_IDENTITY"):
        subprocess.run(["codesign", "--sign", identity, "--timestamp", image], check=True)
        if all(os.environ.get(name) for name in NOTARY_SECRETS.values()):
            notarise(image)
    return [image]


def create_image(folder: Path, image: Path) -> None:
    """hdiutil fails with "Resource busy" while macOS scans the new volume, so it gets several tries."""
    options = ("-volname", "vaxgui", "-fs", "HFS+", "-format", "ULMO", "-ov")
    command = ["hdiutil", "create", *options, "-srcfolder", folder, image]
    for pause in (5, 10, 20, 40):
        if subprocess.run(command).returncode == 0:
            return
        time.sleep(pause)
    subprocess.run(command, check=True)


def notarise(image: Path) -> None:
    account = [word for flag, name in NOTARY_SECRETS.items() for word in (flag, os.environ[name])]
    subprocess.run(["xcrun", "notarytool", "submit", image, "--wait", *account], check=True)
    subprocess.run(["xcrun", "stapler", "staple", image], check=True)
