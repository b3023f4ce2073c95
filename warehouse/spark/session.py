"""The Spark session of this process, and the folder that it shares with the cluster."""

import atexit
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from warehouse.errors import BuildError, InputError
from warehouse.output import Output
from warehouse.settings.root import Settings
from warehouse.spark.starting import cause_of, spark_errors, start
from warehouse.spark.text import literal

INTAKE = "build_raw_tables"
"""The folder of a night's raw tables. Each night deletes it."""
ROWS_PER_TASK = 1_000_000


class Session:
    def __init__(self, spark: Any, settings: Settings, folder: str) -> None:
        self.spark, self.settings, self.database = spark, settings, settings.spark.database
        self.folder = f"{folder.rstrip('/')}/{self.database}"
        self.path = spark._jvm.org.apache.hadoop.fs.Path
        self._files = self.file_system(self.folder)

    def file_system(self, location: str) -> Any:
        return self.path(location).getFileSystem(self.spark._jsc.hadoopConfiguration())

    @property
    def cores(self) -> int:
        return int(self.spark.sparkContext.defaultParallelism)

    def sql(self, query: str) -> Any:
        return self.spark.sql(query)

    def upload(self, local: Path, remote: str) -> None:
        """Moves a local file to the shared folder."""
        self._files.mkdirs(self.path(remote).getParent())
        self._files.moveFromLocalFile(self.path(f"file://{local}"), self.path(remote))

    def download(self, remote: str, local: Path) -> list[Path]:
        """Moves a table's folder here, and returns its Parquet files in order."""
        local.parent.mkdir(parents=True, exist_ok=True)
        names = self.parts_of(remote)
        self._files.copyToLocalFile(True, self.path(remote), self.path(f"file://{local}"), True)
        return [local / name for name in names]

    def delete(self, remote: str) -> None:
        self._files.delete(self.path(remote), True)

    def has(self, remote: str) -> bool:
        return bool(self._files.exists(self.path(remote)))

    def uri(self, remote: str) -> str:
        return str(self._files.makeQualified(self.path(remote)).toString())

    def names_in(self, remote: str) -> list[str]:
        return [status.getPath().getName() for status in self._files.listStatus(self.path(remote))]

    def parts_of(self, remote: str) -> list[str]:
        """The names of the files that Spark wrote for a table, in the order of its rows."""
        names = (name for name in self.names_in(remote) if name.endswith(".parquet"))
        return sorted(names, key=lambda name: [int(number) for number in re.findall(r"\d+", name)])

    def location_of(self, relation: str) -> str | None:
        """None if the catalog has nothing of that name, and empty for a view."""
        if not self.spark.catalog.tableExists(relation):
            return None
        described = self.sql(f"describe table extended {relation}").collect()
        return next((str(row[1]) for row in reversed(described) if row[0] == "Location"), "")

    def register(self, relation: str, location: str, columns: str = "") -> None:
        """Dropping such a table leaves its files."""
        self.sql(f"drop table if exists {relation}")
        self.sql(f"create table {relation} {columns and f'({columns})'} using parquet location {literal(location)}")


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
    log = output.work / "spark" / "spark.log"
    try:
        yield Session(start(settings, log), settings, folder)
    except spark_errors() as error:
        if "JAVA_GATEWAY_EXITED" in (cause := cause_of(error)):
            cause = f"it did not start, and needs Java 17 or later. It said: {log.read_text(errors='replace')[:400]}"
        raise BuildError(f"Spark failed: {cause.strip()}\n  Its log is {log}.") from None


@cache
def lasting_folder() -> Path:
    """For Java, which needs its working folder until this process ends, where no output folder may be written."""
    atexit.register(shutil.rmtree, folder := mkdtemp(prefix="notchwork-"), ignore_errors=True)
    return Path(folder)
