"""A standalone Spark cluster on loopback, for the tests and the benchmarks."""

import os
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from benchmarks.loopback import LOOPBACK, free_port

PATIENCE = 90


@dataclass(frozen=True)
class Daemon:
    folder: Path
    process: subprocess.Popen[bytes]

    def kill(self) -> None:
        """With its executors, as if its machine had lost power."""
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def wait_for(self, words: str) -> None:
        deadline, log = time.monotonic() + PATIENCE, self.folder / "log"
        while words not in log.read_text(errors="replace"):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Spark did not start:\n{log.read_text(errors='replace')}")
            time.sleep(0.2)

    @property
    def finished_tasks(self) -> int:
        return sum(log.read_text(errors="replace").count("Finished task") for log in self.folder.glob("app-*/*/stderr"))


@dataclass(frozen=True)
class Cluster:
    master: str
    workers: list[Daemon]
    config: dict[str, str]

    def settings(self, folder: Path) -> str:
        """The lines that put a settings file on this cluster."""
        config = [f'spark.config."{key}" = "{value}"' for key, value in self.config.items()]
        return "\n".join(
            ['engine = "spark"', f'spark.master = "{self.master}"', f'spark.folder = "{folder}"', *config, ""]
        )


@contextmanager
def standalone(folder: Path, memory: str = "2g") -> Iterator[Cluster]:
    """A master, and two workers with a core each."""
    port = free_port()
    master = f"spark://{LOOPBACK}:{port}"
    with ExitStack() as running:

        def start(name: str, kind: str, *options: object) -> Daemon:
            (own := folder / name).mkdir(parents=True)
            home = str(files("pyspark"))
            variables = {"SPARK_HOME": home, "SPARK_LOCAL_IP": LOOPBACK, "SPARK_LOCAL_DIRS": str(own)}
            variables["SPARK_MASTER_OPTS"] = "-Dspark.master.rest.enabled=false"
            command = [f"{home}/bin/spark-class", f"org.apache.spark.deploy.{kind}", "--host", LOOPBACK]
            with (own / "log").open("wb") as log:
                process = subprocess.Popen(
                    [*command, "--webui-port", "0", *map(str, options)],
                    env=os.environ | variables,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
            running.callback((daemon := Daemon(own, process)).kill)
            return daemon

        start("master", "master.Master", "--port", port).wait_for("ALIVE")
        workers = [
            start(name, "worker.Worker", "--cores", 1, "--memory", memory, "--work-dir", folder / name, master)
            for name in ("worker_1", "worker_2")
        ]
        for worker in workers:
            worker.wait_for("Successfully registered")
        config = dict.fromkeys(["spark.driver.host", "spark.driver.bindAddress"], LOOPBACK)
        yield Cluster(master, workers, config | {"spark.executor.memory": memory, "spark.ui.enabled": "false"})
