"""Starts Spark's driver, and gives up on a cluster that does not answer."""

import logging
import os
import re
import socket
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from warehouse.errors import BuildError
from warehouse.settings.root import Settings

LOOPBACK = "127.0.0.1"
SECONDS_FOR_A_MASTER = 10


def start(settings: Settings, log: Path) -> Any:
    """The session of this process. Java works in the folder of the log."""
    from pyspark import SparkConf, SparkContext
    from pyspark.java_gateway import launch_gateway
    from pyspark.logger import PySparkLogger
    from pyspark.sql import SparkSession

    if SparkContext._gateway:
        return SparkSession.builder.getOrCreate()
    _require_listening(own := settings.spark.master)
    (log.parent / "scratch").mkdir(parents=True, exist_ok=True)
    os.environ.setdefault("PYSPARK_PYTHON", settings.spark.config.get("spark.pyspark.python", sys.executable))
    if settings.spark.is_local:
        os.environ |= {"SPARK_LOCAL_IP": LOOPBACK, "SPARK_LOCAL_HOSTNAME": "localhost"}
    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        PySparkLogger.getLogger(name).disabled = True
    conf = SparkConf(loadDefaults=False).setAll(list(_config(settings).items()))
    with log.open("w") as file:
        gateway = launch_gateway(conf, {"stdout": file, "stderr": file, "cwd": log.parent})  # type: ignore[no-untyped-call]

    has_given_up = threading.Event()

    def give_up() -> None:
        has_given_up.set()
        # Py4J logs the traceback of the call that this cuts off.
        logging.disable()
        gateway.proc.kill()

    timer = threading.Timer(seconds := settings.spark.timeout_seconds, give_up)
    timer.daemon = True
    timer.start()
    try:
        SparkContext(conf=conf, gateway=gateway)
        spark = SparkSession.builder.getOrCreate()
        if not settings.spark.is_local:
            # Spark itself would wait for an executor for ever.
            spark.range(0, 1, 1, 1).collect()
            threading.Thread(target=_watch_executors, args=[spark, seconds], daemon=True).start()
        return spark
    except Exception as error:
        if settings.spark.is_local:
            raise
        cause = cause_of(error)
        if has_given_up.is_set():
            cause = f"it gave no executor within {seconds:g} seconds. See to it, or raise timeout_seconds under [spark]"
        raise BuildError(f'Spark could not start on "{own}": {cause}.\n  Its log is {log}.') from None
    finally:
        timer.cancel()
        logging.disable(logging.NOTSET)


def _watch_executors(spark: Any, seconds: float) -> None:
    """Cancels every job once work has waited so long without any executor. Spark itself would wait for ever."""
    context, last_seen = spark.sparkContext._jsc.sc(), time.monotonic()
    reason = f"since the cluster has had no executor for {seconds:g} seconds. See to its workers, and build again"
    with suppress(*spark_errors(), OSError):
        while not context.isStopped():
            jobs = spark.sparkContext.statusTracker().getActiveJobsIds()
            is_overdue = time.monotonic() - last_seen > seconds
            if context.getExecutorIds().size() or not (jobs or is_overdue):
                last_seen = time.monotonic()
            elif is_overdue:
                for job in jobs:
                    context.cancelJob(job, reason)
            time.sleep(1)


def spark_errors() -> tuple[type[Exception], ...]:
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    return Py4JError, PySparkException


def cause_of(error: Exception) -> str:
    """One line of it: the last of a traceback from an executor, and the first of anything else."""
    lines = str(getattr(error, "java_exception", error)).strip().splitlines() or [type(error).__name__]
    return lines[-1 if type(error).__name__ == "PythonException" else 0].strip()


def _require_listening(master: str) -> None:
    """For a standalone cluster, on which Spark would try for a minute and then not say why it stopped."""
    causes = []
    for host, port in (
        re.findall(r"\[?([^/,\[\]]+?)\]?:(\d{1,5})(?:,|$)", master) if master.startswith("spark://") else []
    ):
        try:
            socket.create_connection((host, int(port)), SECONDS_FOR_A_MASTER).close()
            return
        except (OSError, OverflowError) as error:
            causes.append(str(getattr(error, "strerror", None) or error))
    if causes:
        raise BuildError(f'Spark\'s master "{master}" cannot be reached: {causes[0]}. Check master under [spark].')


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
    fixed |= dict.fromkeys(["spark.sql.files.ignoreCorruptFiles", "spark.sql.files.ignoreMissingFiles"], "false")
    return config | own.config | fixed


def _whole_size(size: str) -> str:
    number, unit = re.findall(r"[\d.]+|[MGT]", size.upper())
    return f"{round(float(number) * 1024 ** 'MGT'.index(unit))}m"
