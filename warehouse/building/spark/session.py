"""The Spark session of this process, and the folder that it shares with the cluster."""

import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from warehouse.building.spark.text import literal
from warehouse.errors import BuildError, InputError
from warehouse.output import Output
from warehouse.settings.root import Settings

LOOPBACK = "127.0.0.1"


class Session:
    def __init__(self, spark: Any, folder: str, database: str) -> None:
        self.spark, self.database, self.folder = spark, database, f"{folder.rstrip('/')}/{database}"
        self._path = spark._jvm.org.apache.hadoop.fs.Path
        self._files = self._path(self.folder).getFileSystem(spark._jsc.hadoopConfiguration())

    def sql(self, query: str) -> Any:
        return self.spark.sql(query)

    def upload(self, local: Path, remote: str) -> None:
        """Moves a local folder to the shared one."""
        self._files.mkdirs(self._path(remote).getParent())
        self._files.moveFromLocalFile(self._path(f"file://{local}"), self._path(remote))

    def download(self, remote: str, local: Path) -> list[Path]:
        """Moves a table's folder here, and returns its Parquet files in order."""
        local.parent.mkdir(parents=True, exist_ok=True)
        self._files.copyToLocalFile(True, self._path(remote), self._path(f"file://{local}"), True)
        return sorted(local.glob("*.parquet"), key=lambda part: [int(n) for n in re.findall(r"\d+", part.name)])

    def delete(self, remote: str) -> None:
        self._files.delete(self._path(remote), True)

    def names_in(self, remote: str) -> list[str]:
        return [status.getPath().getName() for status in self._files.listStatus(self._path(remote))]

    def register(self, relation: str, location: str) -> None:
        """Dropping such a table leaves its files."""
        self.sql(f"drop table if exists {relation}")
        self.sql(f"create table {relation} using parquet location {literal(location)}")


@contextmanager
def on_spark(settings: Settings, output: Output) -> Iterator[Session]:
    """Starts Spark unless it runs already, and words its failures. It ends with this process."""
    if not (find_spec("pyspark") and find_spec("dbt.adapters.spark")):
        raise InputError('engine = "spark" needs the spark extra. In Notchwork\'s folder, run: pip install ".[spark]"')
    folder = settings.spark.folder or str(output.spark)
    if marks := re.findall(r"[][{}*?\\]", folder):
        raise InputError(f'Spark reads the "{marks[0]}" in {folder} as a pattern. Name another folder under [spark].')
    # No pandas frame passes to or from Spark.
    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
    from py4j.protocol import Py4JError
    from pyspark import SparkConf, SparkContext
    from pyspark.errors import PySparkException
    from pyspark.java_gateway import launch_gateway
    from pyspark.logger import PySparkLogger
    from pyspark.sql import SparkSession

    work = output.work / "spark"
    log = work / "spark.log"
    try:
        if not SparkContext._gateway:
            (work / "scratch").mkdir(parents=True, exist_ok=True)
            os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
            if settings.spark.is_local:
                os.environ |= {"SPARK_LOCAL_IP": LOOPBACK, "SPARK_LOCAL_HOSTNAME": "localhost"}
            PySparkLogger.getLogger("SQLQueryContextLogger").disabled = True
            conf = SparkConf(loadDefaults=False).setAll(list(_config(settings).items()))
            with log.open("w") as file:
                gateway = launch_gateway(conf, {"stdout": file, "stderr": file, "cwd": work})  # type: ignore[no-untyped-call]
            SparkContext(conf=conf, gateway=gateway)
        yield Session(SparkSession.builder.getOrCreate(), folder, settings.spark.database)
    except (Py4JError, PySparkException) as error:
        cause = str(getattr(error, "java_exception", error)).strip().splitlines()[0]
        if "JAVA_GATEWAY_EXITED" in cause:
            cause = f"it did not start, and needs Java 17 or later. It said: {log.read_text(errors='replace')[:400]}"
        raise BuildError(f"Spark failed: {cause.strip()}\n  Its log is {log}.") from None


def _config(settings: Settings) -> dict[str, str]:
    own = settings.spark
    config = {"spark.app.name": "notchwork", "spark.master": own.master, "spark.ui.showConsoleProgress": "false"}
    if own.is_local:
        config |= {
            "spark.driver.host": LOOPBACK,
            "spark.driver.bindAddress": LOOPBACK,
            "spark.ui.enabled": "false",
            "spark.driver.memory": _whole_size(settings.memory_limit or "4GB"),
            # Both are relative to Java's working folder, whose name may hold spaces.
            "spark.driver.extraJavaOptions": "-Djava.io.tmpdir=scratch -XX:-UsePerfData",
            "spark.local.dir": "scratch",
            "spark.sql.catalogImplementation": "in-memory",
        }
    # The models are written for these, whatever the cluster's habits.
    fixed = {"spark.sql.session.timeZone": settings.timezone, "spark.sql.ansi.enabled": "true"}
    return config | own.config | fixed


def _whole_size(size: str) -> str:
    number, unit = re.findall(r"[\d.]+|[MGT]", size.upper())
    return f"{round(float(number) * 1024 ** 'MGT'.index(unit))}m"
