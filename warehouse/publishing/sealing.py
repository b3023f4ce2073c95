"""Seals a connection, so that whatever SQL it is given can write no file.

DuckDB can only allow or forbid a path for reading and writing alike. So every path is forbidden, and files are
reached through a file system that cannot write.
"""

import glob
import os
import re
from typing import Any

import duckdb
from fsspec import AbstractFileSystem
from fsspec.implementations.local import LocalFileSystem

from warehouse.errors import InputError
from warehouse.templates import literal

READ_ONLY = "readonly://"
ONLY_READS = "notchwork sql only reads. To save a result, use --format csv and redirect it."
HARMLESS_SETTINGS = [
    "TimeZone", "Calendar", "default_null_order", "default_order", "ieee_floating_point_ops", "integer_division",
    "max_memory", "memory_limit", "pivot_limit", "preserve_insertion_order", "schema", "search_path", "threads",
]  # fmt: skip


class ReadOnlyFiles(AbstractFileSystem):  # type: ignore[misc]
    """The local files. It implements nothing that changes one."""

    protocol = READ_ONLY.removesuffix("://")
    _local = LocalFileSystem()

    def _open(self, path: str, mode: str = "rb", **_: Any) -> Any:
        if mode != "rb":
            raise PermissionError(path)
        return open(path, "rb")  # noqa: PTH123

    def info(self, path: str, **_: Any) -> Any:
        return self._local.info(self._strip_protocol(path))

    def modified(self, path: str) -> Any:
        return self._local.modified(self._strip_protocol(path))

    def glob(self, path: str, **_: Any) -> list[str]:
        return sorted(glob.glob(self._strip_protocol(path), recursive=True))  # noqa: PTH207


def seal(db: duckdb.DuckDBPyConnection, spill_folder: str) -> None:
    """From here on, the connection reaches only the paths that start with READ_ONLY, and its own spill folder."""
    db.execute(
        f"""set temp_directory = {literal(spill_folder)};
        set allowed_directories = [{literal(READ_ONLY)}];
        set allowed_configs = {HARMLESS_SETTINGS};
        set enable_external_access = false;
        set lock_configuration = true"""
    )


def execute_sealed(db: duckdb.DuckDBPyConnection, statement: str) -> None:
    """Each path that the engine refuses gets another try behind READ_ONLY, where it can be read and no more."""
    while True:
        try:
            db.execute(statement)
            return
        except duckdb.PermissionException as error:
            if not (refused := re.search(r'Cannot access file "(.*)" - ', str(error))):
                raise InputError(ONLY_READS) from None
            path = refused[1]
            spellings = rf'{re.escape(literal(path))}|"{re.escape(path)}"|(?<=\s){re.escape(path)}(?![^\s;)])'
            rerouted = literal(READ_ONLY + os.path.expanduser(path))  # noqa: PTH111
            statement, changes = re.subn(spellings, rerouted.replace("\\", "\\\\"), statement)
            if not changes or path.startswith(READ_ONLY):
                raise InputError(f"{ONLY_READS} To read a file, write its path as a plain string.") from None
        except duckdb.Error as error:
            if "Traceback" in str(error):
                raise InputError(ONLY_READS) from None
            raise
