"""Sends the raw tables to Spark, brings the counts back, and leaves the obligor-level tables there.

Each build writes to a folder of its own, so one that fails cannot touch the published tables.
"""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

import pandas as pd

from warehouse import database
from warehouse.building.spark.session import Session, on_spark
from warehouse.building.workbench import Workbench
from warehouse.schema.history import SPARK_TABLES
from warehouse.schema.raw import RAW_TABLES
from warehouse.schema.table import dbt_tables
from warehouse.sources.parquet import read_all
from warehouse.templates import literal

ROWS_PER_TASK = 1_000_000


class SparkBuild:
    def __init__(self, bench: Workbench, session: Session) -> None:
        self.bench, self.session, self._local = bench, session, bench.folder / "exchange"
        self.schema, self.location = f"{session.database}_work", f"{session.folder}/build_{uuid4().hex}"

    def send_raw(self) -> None:
        session = self.session
        shutil.rmtree(self._local, ignore_errors=True)
        self._local.mkdir()
        session.sql(f"drop schema if exists {self.schema} cascade")
        session.sql(f"create schema {self.schema}")
        with self.bench.connect() as db:
            for table in RAW_TABLES:
                (folder := self._local / table.name).mkdir()
                db.execute(f"copy {table.relation} to {literal(folder / 'rows.parquet')}")
                session.upload(folder, f"{self.location}/{table.name}")
                session.register(f"{self.schema}.{table.name}", f"{self.location}/{table.name}")
            tasks = database.count_rows(db, "raw.rating_rows") // ROWS_PER_TASK
        if "spark.sql.shuffle.partitions" not in self.bench.settings.spark.config:
            cores = session.spark.sparkContext.defaultParallelism
            session.spark.conf.set("spark.sql.shuffle.partitions", max(tasks, cores))

    def fetch_counts(self) -> None:
        """Fills the bench's marts, of which the obligor-level ones stay empty."""
        kept = []
        with self.bench.connect() as db:
            for table in dbt_tables().values():
                database.create(db, table)
                location = f"{self.location}/{table.name}"
                if table.per_obligor:
                    rows = self.session.spark.table(f"{self.schema}.{table.name}").count()
                    # A path within the output folder stays true when that is moved or restored.
                    kept.append((table.name, location.removeprefix(f"{self.bench.output.folder}/"), rows))
                elif parts := self.session.download(location, self._local / table.name):
                    db.execute(f"insert into {table.relation} by name from {read_all(parts)}")
            database.write(db, SPARK_TABLES, pd.DataFrame(kept, columns=[own.name for own in SPARK_TABLES.columns]))
        shutil.rmtree(self._local)
        self.session.sql(f"drop schema {self.schema} cascade")
        for name in set(self.session.names_in(self.location)) - {name for name, *_ in kept}:
            self.session.delete(f"{self.location}/{name}")


@contextmanager
def spark_build(bench: Workbench) -> Iterator[SparkBuild]:
    with on_spark(bench.settings, bench.output) as session:
        build = SparkBuild(bench, session)
        build.send_raw()
        yield build


def adopt_published(bench: Workbench) -> None:
    """Names the tables that were just published in the catalog, and deletes those of every other build."""
    with bench.connect() as db:
        locations = dict(db.execute(f"select table_name, location from {SPARK_TABLES.relation}").fetchall())
    [own] = {Path(location).parent.name for location in locations.values()}
    with on_spark(bench.settings, bench.output) as session:
        session.sql(f"create schema if not exists {session.database}")
        for name in locations:
            session.register(f"{session.database}.{name}", f"{session.folder}/{own}/{name}")
        for build in session.names_in(session.folder):
            if build != own and re.fullmatch(r"build_[0-9a-f]{32}", build):
                session.delete(f"{session.folder}/{build}")
