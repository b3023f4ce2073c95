"""Types a portfolio's sources and gathers them into the raw tables, in DuckDB. Another engine extends this.

The SQL that gathers is written once, in what every engine understands.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from duckdb import DuckDBPyConnection

from warehouse import database
from warehouse.database import SCRATCH
from warehouse.intake.layout import Layout
from warehouse.loading.files import File, Source, require_rows, sources_in
from warehouse.loading.reading import type_sources
from warehouse.loading.typed_folder import TypedFolder
from warehouse.schema import raw
from warehouse.schema.table import Table
from warehouse.templates import literal, sql

T = TypeVar("T")


class Loader:
    has_asof_join = True
    reads_drivers_apart = True
    """Whether it is quicker to type the risk drivers in a second reading, of the sources that need them alone."""
    samples_by_column = False
    """Whether its rows carry `obligor_hash`, for an engine that cannot compute it."""

    def __init__(self, db: DuckDBPyConnection) -> None:
        self.db = db
        """Has the short raw tables, whichever engine has the long ones."""

    def read_files(
        self, portfolio: str, paths: Mapping[str, Path], layout: Layout, file_ids: Iterator[int], folder: TypedFolder
    ) -> File:
        """Types the files and accounts for their rows. Raises one InputError with the problems of all."""
        file = self._typed(sources_in(paths, layout), file_ids, folder)
        if not layout.is_register:
            require_rows(file.sources, layout)
        self.db.execute(sql(__file__, "store_files", sources=file.sources, portfolio=portfolio))
        if file.has_bad_rows:
            self.insert(raw.BAD_ROWS, f"select file_id, source_row, rule, reason from {file.bad_rows}")
        return file

    def _typed(self, sources: list[Source], file_ids: Iterator[int], folder: TypedFolder) -> File:
        return File.of(self.db, [next(file_ids) for _ in sources], type_sources(self.db, sources, folder))

    def beside_file(self, source: Source, work: Callable[[DuckDBPyConnection, Path], T]) -> T:
        """Does the work where the file can be opened. Of a table, it gets the first part."""
        return work(self.db, source[1])

    def beside_rows(self, portfolio: str, work: Callable[[DuckDBPyConnection], T], one_in: int = 1) -> T:
        """Does the work in a DuckDB with the raw tables. It needs only the obligors whose hash `one_in` divides."""
        return work(self.db)

    def literal(self, text: object) -> str:
        return literal(text)

    def sql(self, name: str, **values: object) -> str:
        """A template from sql/, filled in for this loader."""
        return sql(__file__, name, literal=self.literal, samples_by_column=self.samples_by_column, **values)

    def rows_of(self, table: Table, portfolio: str) -> str:
        """A relation of the portfolio's rows in a long raw table."""
        return f"(select * from {self._relation(table)} where portfolio = {self.literal(portfolio)})"

    def _relation(self, table: Table) -> str:
        return table.relation

    def insert(self, table: Table, query: str) -> None:
        """Adds rows to a long raw table. A column that the query lacks stays NULL."""
        self.db.execute(f"insert into {table.relation} by name {query}")

    def add_rows(self, table: Table, query: str, is_cheap: bool) -> None:
        """Adds a portfolio to a table of obligors, which is a view. A query that `is_cheap` runs anew at each reading.

        So the typed files are the only copy of the rows, and a night reads no more of them than it needs.
        """
        listed = f"select 'raw.' || view_name from duckdb_views() where view_name like '{table.name}_%' order by 1"
        parts = [name for (name,) in self.db.execute(listed).fetchall()]
        parts.append(f"raw.{(name := f'{table.name}_{len(parts) + 1}')}")
        if not is_cheap:
            self.db.execute(f"create table {SCRATCH}.{name} as {query}")
            query = f"from {SCRATCH}.{name}"
        columns = database.select_list(table, self.db.sql(query).columns)
        self.db.execute(f"create view {parts[-1]} as select {columns} from ({query})")
        self.db.execute(f"create or replace view {table.relation} as from {' union all from '.join(parts)}")

    def list_of(self, values: Iterable[str]) -> str:
        return f"[{', '.join(values)}]"

    def hash_of(self, values: Iterable[str]) -> str:
        """SQL for a bigint that stands for the values."""
        return f"(hash({', '.join(values)}) >> 1)::bigint"

    def hold(self, name: str, query: str) -> None:
        """Gives the query's rows a name for the engine's later queries."""
        self.db.execute(f"create or replace temp table {name} as {query}")

    def here(self, query: str) -> str:
        """The query's rows, which must be few, as a relation in `db`. It holds until the next call."""
        return f"({query})"

    def fetch(self, query: str) -> list[tuple[Any, ...]]:
        return self.db.execute(f"from {self.here(query)}").fetchall()


def obligor_hash(entity_id: str) -> str:
    """DuckDB's SQL for the number by which obligors are sampled. It has 63 bits, to fit a signed number."""
    return f"(hash({entity_id}) >> 1)::bigint"
