"""Spark as a night's engine."""

from collections.abc import Iterator
from contextlib import contextmanager

from duckdb import DuckDBPyConnection

from warehouse.building.engine import Counting, Engine
from warehouse.building.work_dir import WorkDir
from warehouse.errors import BuildError, Problems
from warehouse.loading.inputs import Inputs
from warehouse.loading.loader import Loader
from warehouse.output import Output
from warehouse.spark.exchange import SparkBuild, adopt_published, cluster_mark
from warehouse.spark.loader import SparkLoader
from warehouse.spark.locating import locate
from warehouse.spark.session import INTAKE, on_spark
from warehouse.spark.text import literal


class SparkEngine(Engine):
    keeps_counts = False

    def fetch(self, inputs: Inputs, output: Output, name: str | None = None) -> Inputs:
        problems = Problems()
        with problems.collect():
            super().fetch(inputs, output)
        with problems.collect():
            inputs = locate(inputs, output, name or INTAKE)
        problems.raise_any()
        return inputs

    def clear(self, inputs: Inputs, work: WorkDir | None = None) -> None:
        if inputs.cluster:
            with on_spark(inputs.settings, inputs.cluster.output) as session:
                session.delete(f"{session.folder}/{inputs.cluster.folder}")
            if work:
                cluster_mark(work).touch()

    @contextmanager
    def loader(self, db: DuckDBPyConnection, inputs: Inputs, portfolio: str) -> Iterator[Loader]:
        """A portfolio is gathered on the cluster if any of its sources is there."""
        if not (inputs.cluster and any(map(inputs.is_on_cluster, inputs.paths_of(portfolio)))):
            yield Loader(db)
            return
        with on_spark(inputs.settings, inputs.cluster.output) as session:
            loader = SparkLoader(db, session, inputs, inputs.cluster)
            yield loader
            session.delete(loader.scratch)

    @contextmanager
    def counting(self, work: WorkDir) -> Iterator[Counting]:
        with on_spark(work.settings, work.output) as session:
            build = SparkBuild(work, session)
            build.send_raw()
            # dbt puts the location between quotes as it is.
            variables: dict[str, str | None] = {"SCHEMA": build.schema, "LOCATION": literal(build.location)[1:-1]}
            yield Counting(variables, build.fetch_counts, "spark")

    def adopt(self, work: WorkDir, build_id: int, frozen: set[str] | None) -> None:
        try:
            adopt_published(work, frozen)
        except BuildError as error:
            outcome = f"Build {build_id} is published, but Spark's catalog may still name the tables of the last."
            raise BuildError(outcome, str(error)) from None
