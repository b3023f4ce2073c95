"""Tells a binary format by its first bytes."""

import re

SAS, TRANSPORT, STATA, PARQUET, ZIP, OFFICE = "SAS", "SAS transport", "Stata", "Parquet", "zip", "Excel"
_SAS_START = rb"\x00{12}\xc2\xea\x81"

READ = {
    PARQUET: rb"PAR1",
    ZIP: rb"PK\x03\x04|PK\x05\x06",
    OFFICE: rb"\xd0\xcf\x11\xe0",
    SAS: _SAS_START + rb"\x60",
    TRANSPORT: rb"HEADER RECORD\*{7}LIB",
    STATA: rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
}
_REFUSED = {
    "a SAS catalog of formats": _SAS_START + rb"\x63",
    "a SAS file from PROC CPORT": rb"\*\*COMPRESSED\*\*|LIB CONTROL ",
    "an SPSS file": rb"\$FL[23]@",
    "an R data file": rb"RD[XBA][23]\n|X\n\x00\x00\x00[\x02\x03]",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "an HDF5 file": rb"\x89HDF",
    "an Arrow or Feather file": rb"ARROW1\x00|FEA1.{0,40}\x00",
    "an ORC file": rb"ORC.{0,8}[\x00-\x08]",
    "an Avro file": rb"Obj\x01",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "an SQLite database": rb"SQLite format 3\x00",
    "a DuckDB database": rb".{8}DUCK.\x00",
    "an Access database": rb".{4}Standard (Jet|ACE) DB",
    "a dBase file": rb"\x03.[\x01-\x0c][\x01-\x1f]",
    "a PDF document": rb"%PDF-",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "a 7-Zip archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "a tar archive": rb".{257}ustar[\x00 ]",
    "a bzip2 archive": rb"BZh\d1AY&SY",
    "an xz archive": rb"\xfd7zXZ",
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
}
START_BYTES = 300


def format_of(start: bytes) -> str | None:
    """One of the formats that are read, the words for one that is not, or None for text."""
    return next((name for name, mark in (READ | _REFUSED).items() if re.match(mark, start, re.DOTALL)), None)


def why_refused(name: str, found: str) -> str:
    advice = "Unpack it" if found.endswith("archive") else "Save the table as CSV or Parquet"
    query = ", or read it through a connection and a query" * found.endswith("database")
    return f"{name} is {found}, which Notchwork does not read. {advice}{query}."
