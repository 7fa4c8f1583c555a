"""The icon in each platform's format, drawn from icon.svg. Run this file to redraw icon.png."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

DRAWING = Path(__file__).resolve().parents[1] / "resources" / "icons" / "icon.svg"
WINDOWS_SIZES = (16, 24, 32, 48, 64, 256)
MACOS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}


def png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(DRAWING)).render(painter)
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())


# Qt writes only one size to an .ico or .icns file; both formats are an index followed by PNG files.
def ico() -> bytes:
    index = struct.pack("<3H", 0, 1, len(WINDOWS_SIZES))
    start = len(index) + 16 * len(WINDOWS_SIZES)
    images = b""
    for size in WINDOWS_SIZES:
        image = png(size)
        index += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), start + len(images))
        images += image
    return index + images


def icns() -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return kind + struct.pack(">I", len(content) + 8) + content

    return chunk(b"icns", b"".join(chunk(kind, png(size)) for kind, size in MACOS_SIZES.items()))


if __name__ == "__main__":
    DRAWING.with_suffix(".png").write_bytes(png(256))
