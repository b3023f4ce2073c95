"""The error cells of .ods and .xlsb workbooks, which calamine reads as empty."""

import re
import struct
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

Error = tuple[str, int, int, str]
"""Its sheet, its row and column from 0, and its text."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CODES = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}
_ROW, _ERROR_CELLS, _SHEET = 0, (3, 11), 156
"""Kinds of record, as [MS-XLSB] numbers them."""
_MOST_REPEATED = 10_000


def errors_in_ods(archive: ZipFile) -> Iterator[Error]:
    """LibreOffice marks an error as such. Other programs only show one, as a formula's text."""
    title, row = "", 0
    with archive.open("content.xml") as content:
        for event, element in ElementTree.iterparse(content, ["start", "end"]):
            if (event, element.tag) == ("start", f"{_TABLE}table"):
                title, row = element.get(f"{_TABLE}name", ""), 0
            elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
                rows = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                for column, text in _errors_in_row(element):
                    yield from ((title, row + more, column, text) for more in range(min(rows, _MOST_REPEATED)))
                row += rows
                element.clear()


def _errors_in_row(row: ElementTree.Element) -> Iterator[tuple[int, str]]:
    column = 0
    for cell in row:
        columns, text = int(cell.get(f"{_TABLE}number-columns-repeated", 1)), "".join(cell.itertext()).strip()
        if cell.get(_KIND) == "error" or (cell.get(f"{_TABLE}formula") and text in _CODES.values()):
            shown = text if text in _CODES.values() else "#VALUE!"
            yield from ((column + more, shown) for more in range(min(columns, _MOST_REPEATED)))
        column += columns


def errors_in_xlsb(archive: ZipFile) -> Iterator[Error]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    parts = {link.get("Id"): "xl/" + re.sub(r"^/?xl/", "", link.get("Target", "")) for link in links}
    with archive.open("xl/workbook.bin") as workbook:
        sheets = [_texts(data[8:]) for kind, data in _records(workbook) if kind == _SHEET]
    for link, title in sheets:
        row = 0
        with archive.open(parts[link]) as sheet:
            for kind, data in _records(sheet):
                if kind == _ROW:
                    [row] = struct.unpack_from("<I", data)
                elif kind in _ERROR_CELLS:
                    yield title, row, struct.unpack_from("<I", data)[0], _CODES.get(data[8], "#VALUE!")


def _records(file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """A record starts with its kind and its length, each in seven bits a byte."""
    data, at = file.read(), 0

    def number() -> int:
        nonlocal at
        value = shift = 0
        while True:
            value, shift, at = value | (data[at] & 0x7F) << shift, shift + 7, at + 1
            if data[at - 1] < 0x80:
                return value

    while at < len(data):
        kind, length = number(), number()
        yield kind, data[at : at + length]
        at += length


def _texts(data: bytes) -> tuple[str, str]:
    """Two texts, each after its number of characters."""
    middle = 4 + 2 * struct.unpack_from("<I", data)[0]
    end = middle + 4 + 2 * struct.unpack_from("<I", data, middle)[0]
    return data[4:middle].decode("utf-16-le"), data[middle + 4 : end].decode("utf-16-le")
