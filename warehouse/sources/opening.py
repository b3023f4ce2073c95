"""Finds input files and hands each to the reader of its format."""

import glob
import os
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.settings.base import FileOptions
from warehouse.sources.delimited import DelimitedFile
from warehouse.sources.parquet import ParquetFile
from warehouse.sources.source import Source
from warehouse.sources.workbook import Worksheet


def find_files(folder: Path, patterns: Sequence[str]) -> dict[str, Path]:
    """The files that the patterns match, each once, by their names as seen from the folder, sorted."""
    found: dict[Path, str] = {}
    for pattern in patterns:
        literally = (folder / pattern).is_file()
        names = [pattern] if literally else glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        # Excel keeps a lock file named ~$... beside a workbook that is open.
        names = [name for name in names if (folder / name).is_file() and not Path(name).name.startswith("~$")]
        if not names:
            raise InputError(f'"{pattern}" matches no file. Paths start from {folder}.')
        for name in sorted(names):
            found.setdefault((folder / name).resolve(), Path(os.path.normpath(name)).as_posix())
    return dict(sorted((name, path) for path, name in found.items()))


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
        return ParquetFile(db, path, name, options.header)
    wanted = wanted if options.header else []
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return Worksheet(path, name, wanted, options)
    return DelimitedFile(path, name, wanted, options)
