"""Finds input files and hands each to the reader of its format."""

import glob
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.settings.base import FileOptions
from warehouse.sources.delimited import DelimitedFile
from warehouse.sources.parquet import ParquetFile
from warehouse.sources.partitions import with_partitions
from warehouse.sources.source import Source
from warehouse.sources.workbook import Worksheet

# Excel's lock file beside an open workbook, and what Spark and Hadoop write beside the data.
_BESIDE_DATA = re.compile(r"~\$.*|\..*\.crc|_SUCCESS|_(common_)?metadata|_(started|committed)_.*")
_TABLE_LOGS = {"_delta_log": "a Delta", ".hoodie": "a Hudi", "metadata/*.metadata.json": "an Iceberg"}


def find_files(folder: Path, patterns: Sequence[str]) -> dict[str, Path]:
    """The files that the patterns match, each once, by their names as seen from the folder, sorted."""
    found: dict[Path, str] = {}
    for pattern in patterns:
        if not (names := _matching(folder, pattern)):
            raise InputError(f'"{pattern}" matches no file. Paths start from {folder}.')
        for name in sorted(names):
            found.setdefault((folder / name).resolve(), Path(os.path.normpath(name)).as_posix())
    return dict(sorted((name, path) for path, name in found.items()))


def _matching(folder: Path, pattern: str) -> list[str]:
    """A name that exists stands for itself, brackets and all, and a folder for every file under it."""
    if (folder / pattern).is_file():
        return [pattern]
    is_folder = (folder / pattern).is_dir()
    names = glob.glob(f"{glob.escape(pattern)}/**" if is_folder else pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    if not names and (folder / (parent := Path(pattern).parent)).is_dir():
        names = glob.glob(f"{glob.escape(str(parent))}/{Path(pattern).name}", root_dir=folder)  # noqa: PTH207
    names = [name for name in names if (folder / name).is_file() and not _BESIDE_DATA.fullmatch(Path(name).name)]
    names = [name for name in names if "_temporary" not in Path(name).parts]
    for parent in {parent for name in names if name.endswith(".parquet") for parent in Path(name).parents}:
        for log, kind in _TABLE_LOGS.items():
            if any((folder / parent).glob(log)):
                raise InputError(f"{parent} is {kind} table, whose files may hold deleted rows. Export it as Parquet.")
    return names


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Words the faults that any read of an input file can meet."""
    try:
        yield
    except (EOFError, zlib.error):
        raise InputError(f"{name}: the gzip data is cut off or damaged.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}.") from None


def open_source(db: DuckDBPyConnection, path: Path, name: str, wanted: Sequence[str], options: FileOptions) -> Source:
    """The table with the wanted columns. The file's first bytes tell its format, not its name."""
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"PAR1":
        return with_partitions(ParquetFile(db, path, name, options.header))
    wanted = wanted if options.header else []
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return Worksheet(path, name, wanted, options)
    return with_partitions(DelimitedFile(path, name, wanted, options))
