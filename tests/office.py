"""LibreOffice, for files as another program saves them."""

import shutil
import subprocess

import pytest

needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def saved_again(kind, folder, *paths):
    profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True)


def pdf(tool, *arguments):
    """What one of Poppler's tools says of a PDF file."""
    if shutil.which(tool) is None:
        pytest.skip("Poppler is not installed")
    return subprocess.run([tool, *arguments], check=True, capture_output=True, encoding="utf-8").stdout
