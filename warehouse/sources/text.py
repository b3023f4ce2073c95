"""Opens text files whatever their encoding, gzipped or not."""

import codecs
import gzip
import io
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from warehouse.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def open_bytes(path: Path) -> BinaryIO:
    return cast(BinaryIO, gzip.open(path)) if is_gzip(path) else path.open("rb")


def open_text(path: Path, encoding: str) -> TextIO:
    """The file's text, with every kind of line end read as a newline."""
    return io.TextIOWrapper(open_bytes(path), encoding=encoding)


def chunks(path: Path) -> Iterator[bytes]:
    with open_bytes(path) as file:
        while chunk := file.read(1 << 22):
            yield chunk


def sniff_encoding(path: Path, name: str, stated: str | None = None) -> str:
    """What the file marks, else what is stated, else UTF-8 if all of it is, else Windows-1252."""
    with open_bytes(path) as file:
        start = file.read(512)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if stated:
        return stated
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
    valid = invalid = 0
    for chunk in chunks(path):
        if not chunk.isascii() or decoder.getstate()[0]:
            text = decoder.decode(chunk)
            broken = text.count("\ufffd") - chunk.count("\ufffd".encode())
            invalid += broken
            valid += len(text) - len(text.encode("ascii", "ignore")) - broken
    if not invalid:
        return "utf-8"
    if valid >= invalid:
        with io.TextIOWrapper(open_bytes(path), encoding="utf-8", errors="replace") as lines:
            first = next(number for number, line in enumerate(lines, start=1) if "\ufffd" in line)
        raise InputError(f"{name} mixes UTF-8 with another encoding, first in line {first}. Save it again as UTF-8.")
    return "cp1252"
