"""Finds input files and hands each to the reader of its format."""

import glob
import os
import re
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.settings.base import FileOptions
from warehouse.sources.archives import is_workbook, unpack
from warehouse.sources.delimited import DelimitedFile
from warehouse.sources.formats import OFFICE, PARQUET, READ, START_BYTES, ZIP, format_of, why_refused
from warehouse.sources.parquet import ParquetFile
from warehouse.sources.partitions import with_partitions
from warehouse.sources.source import Source
from warehouse.sources.text import is_gzip, open_bytes
from warehouse.sources.workbook import Worksheet

# Excel's lock file beside an open workbook, what Spark and Hadoop write beside the data, and SAS's labels.
_BESIDE_DATA = re.compile(r"~\$.*|\..*\.crc|_SUCCESS|_(common_)?metadata|_(started|committed)_.*|.*\.sas7bcat")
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
    files = (name for name in names if (folder / name).is_file())
    return data_among(files, lambda parent, log: any((folder / parent).glob(log)))


def data_among(files: Iterable[str], has: Callable[[Path, str], bool]) -> list[str]:
    """Those that are no by-product of writing. `has` tells whether anything in a folder matches a pattern."""
    names = [name for name in files if not _BESIDE_DATA.fullmatch(Path(name).name)]
    names = [name for name in names if "_temporary" not in Path(name).parts]
    for parent in {parent for name in names if name.endswith(".parquet") for parent in Path(name).parents}:
        for log, kind in _TABLE_LOGS.items():
            if has(parent, log):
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
    with open_bytes(path) as file:
        found = format_of(file.read(START_BYTES))
    wanted = wanted if options.header else []
    if found is None:
        return with_partitions(DelimitedFile(path, name, wanted, options))
    if found not in READ:
        raise InputError(why_refused(name, found))
    if is_gzip(path):
        raise InputError(f"{name} is a gzipped {found} file. Unpack it, since only text is read gzipped.")
    if found == PARQUET:
        return with_partitions(ParquetFile(db, path, name, options.header))
    if found == OFFICE or (found == ZIP and is_workbook(path)):
        return Worksheet(path, name, wanted, options)
    if found == ZIP:
        return _in_archive(db, path, name, wanted, options)
    from warehouse.sources.packages import PackageFile

    return with_partitions(PackageFile(path, name, found, options, catalog_of(path)))


def _in_archive(db: DuckDBPyConnection, path: Path, name: str, wanted: Sequence[str], options: FileOptions) -> Source:
    """The unpacked copy lasts as long as the source."""
    with ExitStack() as scratch:
        table = unpack(path, name, Path(scratch.enter_context(TemporaryDirectory())))
        if zipfile.is_zipfile(table) and not is_workbook(table):
            raise InputError(f"{name} holds another zip archive. Unpack it, and name the file inside.")
        source = open_source(db, table, name, wanted, options)
        weakref.finalize(source, scratch.pop_all().close)
    source.format += ", zipped"
    return source


def catalog_of(path: Path) -> Path | None:
    """The file beside a SAS data set that has its value labels."""
    candidates = [path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat")]
    return next(filter(Path.is_file, candidates), None) if path.suffix.lower() == ".sas7bdat" else None
