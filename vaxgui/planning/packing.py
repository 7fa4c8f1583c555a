"""Tables of whole numbers as short text: a plan for a thousand sites has too many for rows in a file."""

import base64
import zlib

import numpy as np

from vaxgui.arrays import Ints


def packed(counts: Ints) -> str:
    """Row by row, as little-endian 64-bit integers, through zlib and then Base64."""
    return base64.b64encode(zlib.compress(counts.astype("<i8").tobytes())).decode()


def unpacked(text: str, rows: int, columns: int) -> Ints:
    """Raises ValueError unless it holds a table of that size, and never unpacks more."""
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(text), 8 * rows * columns + 1)
    except zlib.error as error:
        raise ValueError(error) from None
    return np.frombuffer(content, "<i8").astype(np.int64).reshape(rows, columns)
