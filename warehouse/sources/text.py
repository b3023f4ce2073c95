"""Opens text files whatever their encoding, gzipped or not."""

import codecs
import gzip
import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from warehouse.errors import InputError
from warehouse.sources.code_pages import WESTERN, likelier_than_western

MOST_WORDS = 2000
MOST_EXPANSION, ANY_EXPANSION_UP_TO = 100, 100_000_000
_BLANKED = bytes.maketrans(b',;|"', b"    ")
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def require_usual_expansion(packed: int, unpacked: int) -> None:
    """Real books unpack to at most some thirty times their size. One row that is repeated would fill the disk."""
    if unpacked > max(MOST_EXPANSION * packed, ANY_EXPANSION_UP_TO):
        raise OSError(
            f"it unpacks to more than the limit of {MOST_EXPANSION} times its size. If it is sound, unpack it"
        )


class _BoundedGzip(gzip.GzipFile):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._packed, self._unpacked = path.stat().st_size, 0

    def read(self, size: int | None = -1) -> bytes:
        return self._counted(super().read(size))

    def read1(self, size: int = -1) -> bytes:
        return self._counted(super().read1(size))

    def _counted(self, block: bytes) -> bytes:
        self._unpacked += len(block)
        require_usual_expansion(self._packed, self._unpacked)
        return block


def is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def open_bytes(path: Path) -> BinaryIO:
    return cast(BinaryIO, _BoundedGzip(path)) if is_gzip(path) else path.open("rb")


def open_text(path: Path, encoding: str) -> TextIO:
    """The file's text, with every kind of line end read as a newline."""
    return io.TextIOWrapper(open_bytes(path), encoding=encoding)


def chunks(path: Path) -> Iterator[bytes]:
    with open_bytes(path) as file:
        while chunk := file.read(1 << 22):
            yield chunk


@dataclass(frozen=True)
class Encoding:
    name: str
    doubt: str | None = None
    """For a file that is taken for Windows-1252 but may not be, a message that says what to do."""
    rival: str | None = None


def sniff_encoding(path: Path, name: str, stated: str | None = None) -> Encoding:
    """What the file marks, else UTF-8 if all of it is, else what is stated, else Windows-1252."""
    with open_bytes(path) as file:
        start = file.read(512)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return Encoding(encoding)
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return Encoding(stated if stated and "utf" in stated else "utf-16-be" if even > odd else "utf-16-le")
    valid, invalid = _count_utf8(path)
    if stated and (invalid or not valid):
        return Encoding(stated)
    if not invalid:
        return Encoding("utf-8")
    words = _words_beyond_ascii(path)
    # Chinese, Japanese and Korean code pages give many a valid character by chance, but few whole words.
    if valid >= invalid and any("\ufffd" not in word.decode(errors="replace") for word in words):
        with io.TextIOWrapper(open_bytes(path), encoding="utf-8", errors="replace") as lines:
            first = next(number for number, line in enumerate(lines, start=1) if "\ufffd" in line)
        raise InputError(
            f"{name} mixes UTF-8 with another encoding, first in line {first}. Save it again as UTF-8, or if all of it "
            "is in one other encoding, name that."
        )
    if not (rival := likelier_than_western(words)):
        return Encoding(WESTERN)
    example = max(words, key=lambda word: word.decode(rival, "replace") != word.decode(WESTERN, "replace"))[:40]
    readings = (
        f'"{example.decode(rival, "replace")}" in {rival}, and "{example.decode(WESTERN, "replace")}" in {WESTERN}'
    )
    advice = f'Name its encoding, as in encoding = "{rival}", or save it as UTF-8.'
    doubt = f"{name} is not Unicode, and may not be Western European: it reads {readings}.\n  {advice}"
    return Encoding(WESTERN, doubt, rival)


def _count_utf8(path: Path) -> tuple[int, int]:
    """How many characters beyond ASCII are valid UTF-8, and how many are not."""
    decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
    valid = invalid = 0
    for chunk in chunks(path):
        if not chunk.isascii() or decoder.getstate()[0]:
            text = decoder.decode(chunk)
            broken = text.count("\ufffd") - chunk.count("\ufffd".encode())
            invalid += broken
            valid += len(text) - len(text.encode("ascii", "ignore")) - broken
    return valid, invalid + len(decoder.decode(b"", final=True))


def _words_beyond_ascii(path: Path) -> list[bytes]:
    """The different ones in the first two chunks that have any."""
    some = islice((chunk for chunk in chunks(path) if not chunk.isascii()), 2)
    words = dict.fromkeys(word for chunk in some for word in chunk.translate(_BLANKED).split() if not word.isascii())
    return list(words)[:MOST_WORDS]
