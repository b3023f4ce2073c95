"""Gathers a portfolio on Spark, if any of its sources is on the cluster."""

from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.intake.layout import Layout
from warehouse.loading.files import File, Source
from warehouse.loading.inputs import Cluster, Inputs, changed_meanwhile
from warehouse.loading.loader import Loader, T
from warehouse.loading.typed_folder import TypedFolder
from warehouse.schema import raw
from warehouse.schema.table import Table
from warehouse.spark.executors import on_files, on_one
from warehouse.spark.intake import Piece, type_pieces
from warehouse.spark.session import Session
from warehouse.spark.tables import CatalogTable
from warehouse.spark.text import columns_of, identifier, type_of
from warehouse.spark.text import literal as spark_literal
from warehouse.templates import literal


class SparkLoader(Loader):
    has_asof_join = False
    reads_drivers_apart = False
    samples_by_column = True

    def __init__(self, db: DuckDBPyConnection, session: Session, inputs: Inputs, cluster: Cluster) -> None:
        super().__init__(db)
        self.session, self.inputs, self.cluster = session, inputs, cluster
        self.folder = f"{session.folder}/{cluster.folder}"
        self.scratch = f"{self.folder}/scratch"
        self._parts: dict[Path, dict[str, int]] = {}

    def _typed(self, sources: list[Source], file_ids: Iterator[int], folder: TypedFolder) -> File:
        pieces = [piece for source in sources for piece in self._pieces(next(file_ids), *source)]
        view = f"typed_{pieces[0].file_id}"
        return type_pieces(self.session, pieces, f"{self.scratch}/{view}", view)

    def _pieces(self, file_id: int, name: str, path: Path, layout: Layout) -> list[Piece]:
        if not self.inputs.is_on_cluster(path):
            return [Piece(file_id, name, layout, path)]
        if path in self.cluster.locations:
            return [Piece(file_id, name, layout, self.cluster.locations[path], self.cluster.hashes[path])]
        if path not in self._parts and isinstance(stated := self.inputs.extracts[path][1], Layout):
            if (table := CatalogTable(self.session, stated)).digest != self.cluster.hashes[path]:
                raise changed_meanwhile(name)
            self._parts[path] = table.write_parts(f"{self.scratch}/{path.stem}")
        parts = self._parts[path]
        return [
            Piece(file_id, name, layout, uri, None, rows_before, uri == next(reversed(parts)))
            for uri, rows_before in zip(parts, accumulate(parts.values(), initial=0), strict=False)
        ]

    def beside_file(self, source: Source, work: Callable[[DuckDBPyConnection, Path], T]) -> T:
        result: T | InputError = on_files(self.session, [(self._pieces(0, *source)[0].place, work)])[0]
        if isinstance(result, InputError):
            raise result
        return result

    def beside_rows(self, portfolio: str, work: Callable[[DuckDBPyConnection], T], one_in: int = 1) -> T:
        files = self.db.execute("select file_id from raw.rating_files where portfolio = ?", [portfolio]).fetchall()
        is_wanted = (
            f"file_id in ({', '.join(str(own) for (own,) in files)}) and coalesce(obligor_hash, 0) % {one_in} = 0"
        )
        long = [
            (table, self.session.sql(f"select * from {self._relation(table)} where {is_wanted}"))
            for table in (raw.RATING_ROWS, raw.COUNT_ROWS, raw.REGISTER_ROWS, raw.BAD_ROWS)
        ]
        short = [
            (table, self.db.sql(f"from {table.relation} where portfolio = {literal(portfolio)}").to_arrow_table())
            for table in (raw.RATING_FILES, raw.SCALE_GRADES, raw.DOUBTS)
        ]
        result: T = on_one(self.session, long, short, work)
        return result

    def literal(self, text: object) -> str:
        return spark_literal(text)

    def _relation(self, table: Table) -> str:
        spark, columns = self.session.spark, f"{columns_of(table)}, obligor_hash bigint"
        if self.session.has(location := f"{self.folder}/{table.name}"):
            spark.read.schema(columns).parquet(location).createOrReplaceTempView(view := f"raw_{table.name}")
            return view
        nulls = [f"cast(null as {type_of(own)}) as {identifier(own.name)}" for own in table.columns]
        return f"(select {', '.join(nulls)}, 0L as obligor_hash limit 0)"

    def insert(self, table: Table, query: str) -> None:
        rows, types = (
            self.session.sql(query),
            {own.name: type_of(own) for own in table.columns} | {"obligor_hash": "bigint"},
        )
        columns = [f"cast({identifier(name)} as {types[name]}) as {identifier(name)}" for name in rows.columns]
        rows.selectExpr(*columns).write.parquet(f"{self.folder}/{table.name}", mode="append")

    def add_rows(self, table: Table, query: str, is_cheap: bool) -> None:
        self.insert(table, query)

    def list_of(self, values: Iterable[str]) -> str:
        return f"array({', '.join(values)})"

    def hash_of(self, values: Iterable[str]) -> str:
        return f"xxhash64({', '.join(values)})"

    def hold(self, name: str, query: str) -> None:
        self.session.sql(query).createOrReplaceTempView(name)

    def here(self, query: str) -> str:
        self.db.register("from_spark", self.session.sql(query).toArrow())
        return "from_spark"
