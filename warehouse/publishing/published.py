"""Opens the published warehouse for reading."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from warehouse.database import connect
from warehouse.errors import BuildError, InputError
from warehouse.output import Output
from warehouse.publishing.parquet_files import present
from warehouse.schema.catalog import published_tables
from warehouse.schema.history import FORMAT_VERSION
from warehouse.sources.parquet import read_all
from warehouse.spark.text import identifier
from warehouse.templates import literal


class DamagedError(BuildError):
    """The published database is no database that can be read."""


@contextmanager
def open_published(output: Output, protocol: str = "") -> Iterator[duckdb.DuckDBPyConnection | None]:
    """A connection with the published `marts`, or None before the first build.

    A BI tool that opened the file for writing locks every other process out. The Parquet files
    hold the same tables, so they stand in for it then, and also when the file has been deleted.
    With the `protocol` of read_only.py, the files are opened so that they cannot be written.
    A frozen build is first held against its manifest.
    """
    if output.digest.exists():
        from warehouse.publishing.verifying import verify

        verify(output, None, tables_only=True)
    with connect() as db:
        if protocol:
            from warehouse.publishing.read_only import ReadOnlyFiles

            db.register_filesystem(ReadOnlyFiles())
        if not (_attach_database(db, output, protocol) or _attach_parquet(db, output, protocol)):
            yield None
            return
        try:
            [(found,)] = db.execute("select max(format_version) from marts.builds").fetchall()
        except (duckdb.CatalogException, duckdb.BinderException):
            raise BuildError(
                f"{output.database} is not a Notchwork warehouse. Move it, or choose another output folder."
            ) from None
        if found and found > FORMAT_VERSION:
            raise BuildError(
                f"{output.database} has format version {found}, and this Notchwork knows only up to "
                f"{FORMAT_VERSION}. It was left untouched. Upgrade Notchwork."
            )
        db.execute("use ratings.marts")
        yield db


@contextmanager
def require_published(output: Output, protocol: str = "") -> Iterator[duckdb.DuckDBPyConnection]:
    with open_published(output, protocol) as db:
        if db is None:
            raise InputError(
                f"There is no warehouse at {output.database}. Build one, or name its folder with --output."
            )
        yield db


def stated_settings(db: duckdb.DuckDBPyConnection) -> str:
    """Those of the latest build, as JSON."""
    return str(db.execute("select coalesce(arg_max(settings, build_id), '{}') from builds").fetchall()[0][0])


def fill_in(db: duckdb.DuckDBPyConnection, *names: str) -> None:
    """Lets queries name today's tables and columns in a build of an earlier release, where they are empty or NULL."""
    tables = {name for (name,) in db.execute("show tables from ratings.marts").fetchall()}
    for table in map(published_tables().__getitem__, names):
        if table.per_obligor and table.name in tables:
            # Its rows may be Spark's, under a view of the same name.
            continue
        columns = ", ".join(f'null::{column.type} as "{column.name}"' for column in table.columns)
        rows = f"union all by name from ratings.{table.relation}" if table.name in tables else ""
        db.execute(f"create or replace temp view {table.name} as (select {columns} limit 0) {rows}")


def reach_spark_tables(db: duckdb.DuckDBPyConnection, output: Output, protocol: str = "") -> dict[str, str]:
    """Puts the tables that stayed in Spark under their own names, where this machine can read their files.

    Returns the others, each as a relation in Spark's SQL.
    """
    afar = {}
    for name, location in db.execute("select table_name, location from spark_tables").fetchall():
        if files := sorted((output.folder / location.removeprefix("file:")).glob("*.parquet")):
            db.execute(f'create or replace temp view "{name}" as from {read_all(files, protocol)}')
        elif location.startswith(f"{output.spark.name}/"):
            raise BuildError(f"The rows of {name} are missing from {output.folder / location}. Build with --force.")
        else:
            afar[name] = f"parquet.{identifier(location)}"
    return afar


def _attach_database(db: duckdb.DuckDBPyConnection, output: Output, protocol: str) -> bool:
    if not output.database.exists():
        return False
    try:
        # Only a plain attach finds out that a writer holds the file.
        for prefix in dict.fromkeys(["", protocol]):
            db.execute(f"attach or replace {literal(f'{prefix}{output.database}')} as ratings (type duckdb, read_only)")
        db.execute("use ratings")
    except duckdb.Error as error:
        is_held = any(words in str(error) for words in ("lock on file", "another process", "file handle conflict"))
        if is_held and (output.parquet / "builds.parquet").exists():
            return False
        raise (BuildError if is_held else DamagedError)(
            f"{output.database} cannot be opened: {error}\n  If it is damaged, move it away. "
            "The next build then takes the history of builds from the Parquet files."
        ) from None
    return True


def _attach_parquet(db: duckdb.DuckDBPyConnection, output: Output, protocol: str) -> bool:
    if not (output.parquet / "builds.parquet").exists():
        return False
    db.execute("attach ':memory:' as ratings; use ratings; create schema marts")
    for name in {path.stem for path in output.parquet.iterdir()}:
        if name.isidentifier() and (files := present(output, name)):
            db.execute(f'create view marts."{name}" as from {read_all(files, protocol)}')
    return True
