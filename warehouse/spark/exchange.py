"""Sends the raw tables to Spark, brings the counts back, and leaves the obligor-level tables there.

Each build writes to a folder of its own, so one that fails cannot touch the published tables.
"""

import re
import shutil
import sys
from pathlib import Path
from uuid import uuid4

import pandas as pd

from warehouse import database
from warehouse.building.work_dir import WorkDir
from warehouse.errors import BuildError
from warehouse.schema.history import SPARK_TABLES
from warehouse.schema.raw import RAW_TABLES
from warehouse.schema.table import Table, dbt_tables
from warehouse.sources.parquet import read_all
from warehouse.spark.session import INTAKE, ROWS_PER_TASK, Session, on_spark
from warehouse.spark.text import columns_of
from warehouse.templates import literal, sql

BUILD = "build_[0-9a-f]{32}"
LISTS = {"rejected_rows": 1000, "registered_defaults": 0, "counted_rows": 0}
"""The tables that list rows of the sources. Of a cluster's rows, so many come back for each portfolio and rule."""


def cluster_mark(work: WorkDir) -> Path:
    """A file that exists if any of tonight's raw rows were gathered on the cluster."""
    return work.folder / "rows_on_cluster"


class SparkBuild:
    def __init__(self, work: WorkDir, session: Session) -> None:
        self.work, self.session, self._local = work, session, work.folder / "exchange"
        self.schema, self.location = f"{session.database}_work", f"{session.folder}/build_{uuid4().hex}"

    def send_raw(self) -> None:
        """Puts this machine's raw rows beside those that were gathered on the cluster."""
        session, intake = self.session, f"{self.session.folder}/{INTAKE}"
        if not cluster_mark(self.work).exists():
            session.delete(intake)
        elif not session.has(intake):
            raise BuildError("The rows that were read on the cluster are gone. Materialise the whole graph.")
        shutil.rmtree(self._local, ignore_errors=True)
        self._local.mkdir()
        session.sql(f"drop schema if exists {self.schema} cascade")
        session.sql(f"create schema {self.schema}")
        with self.work.connect() as db:
            for table in RAW_TABLES:
                db.execute(f"copy {table.relation} to {literal(file := self._local / 'rows.parquet')}")
                session.upload(file, f"{intake}/{table.name}/rows.parquet")
                session.register(f"{self.schema}.raw_{table.name}", f"{intake}/{table.name}", columns_of(table))
            [(rows,)] = db.execute("select sum(data_rows - filtered_rows) from raw.rating_files").fetchall()
        if "spark.sql.shuffle.partitions" not in self.work.settings.spark.config:
            session.spark.conf.set("spark.sql.shuffle.partitions", max(rows // ROWS_PER_TASK, session.cores))

    def fetch_counts(self, built: set[str]) -> None:
        """Fills the marts that were built, without the obligor-level rows that stay in Spark."""
        kept, output = [], self.work.output
        with self.work.connect() as db:
            for table in (table for name, table in dbt_tables().items() if name in built):
                location = f"{self.location}/{table.name}"
                may_stay = table.per_obligor or (table.name in LISTS and cluster_mark(self.work).exists())
                rows = self.session.spark.table(f"{self.schema}.{table.name}").count() if may_stay else 0
                if not table.per_obligor:
                    database.create(db, table)
                    remote = self._what_may_leave(table) if rows else location
                    if parts := self.session.download(remote, self._local / table.name):
                        db.execute(f"insert into {table.relation} by name from {read_all(parts)}")
                if table.per_obligor or rows > database.count_rows(db, table.relation):
                    # A path within the output folder stays true when that is moved or restored.
                    is_inside = location.startswith(f"{output.spark}/")
                    kept.append((table.name, location.removeprefix(f"{output.folder}/" * is_inside), rows))
            database.write(db, SPARK_TABLES, pd.DataFrame(kept, columns=[own.name for own in SPARK_TABLES.columns]))
        self.work.leave_out(name for name in built if name in dbt_tables() and dbt_tables()[name].per_obligor)
        shutil.rmtree(self._local)
        self.session.sql(f"drop schema {self.schema} cascade")
        for name in set(self.session.names_in(self.location)) - {name for name, *_ in kept}:
            self.session.delete(f"{self.location}/{name}")

    def _what_may_leave(self, table: Table) -> str:
        rows = self.session.sql(
            sql(__file__, "may_leave", schema=self.schema, table=table.name, most=LISTS[table.name])
        )
        rows.select(*(own.name for own in table.columns)).write.parquet(folder := f"{self.location}/{table.name}_here")
        return folder


def adopt_published(work: WorkDir, frozen: set[str] | None) -> None:
    """Names the tables that were just published in the catalog, and deletes those of other builds.

    `frozen` has the locations that frozen builds rely on. If they are not known, every build is kept.
    """
    with work.connect() as db:
        locations = dict(db.execute(f"select table_name, location from {SPARK_TABLES.relation}").fetchall())
    [own] = {Path(location).parent.name for location in locations.values()}
    with on_spark(work.settings, work.output) as session:
        session.sql(f"create schema if not exists {session.database}")
        for name in sorted({*LISTS, *(name for name, table in dbt_tables().items() if table.per_obligor)}):
            found = session.location_of(relation := f"{session.database}.{name}")
            if found is not None and not re.search(rf"/{BUILD}/{name}/?$", found):
                if name in locations:
                    print(f"{relation} is not Notchwork's, so it was left. See spark_tables instead.", file=sys.stderr)
            elif name in locations:
                session.register(relation, f"{session.folder}/{own}/{name}")
            elif found:
                session.sql(f"drop table {relation}")
        session.delete(f"{session.folder}/{INTAKE}")
        needed = {own, *(Path(location).parent.name for location in frozen or [])}
        for build in set(session.names_in(session.folder)) - needed if frozen is not None else []:
            if re.fullmatch(BUILD, build):
                session.delete(f"{session.folder}/{build}")
