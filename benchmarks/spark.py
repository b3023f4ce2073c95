"""The retail book as Parquet on a standalone cluster, at two sizes, and against a bare Spark script. It needs Linux."""

import json
import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, build_opener

import click
from tabulate import tabulate

from benchmarks.cluster import standalone
from benchmarks.loopback import LOOPBACK, free_port
from benchmarks.measuring import Timings, run
from benchmarks.night import first_build, retail_book, verdict


@dataclass
class Driver:
    """What the build's Python and its Java use. The executors are children of the workers, and do not count."""

    port: int
    peaks: dict[int, int] = field(default_factory=dict)
    writes: dict[int, int] = field(default_factory=dict)
    shuffled: int = 0
    seen: set[int] = field(default_factory=set)

    def look(self, others: set[int]) -> None:
        now = set(_descendants(os.getpid(), others))
        lasting, self.seen = now & self.seen, now
        # A child that has only just been forked shows its parent's memory.
        for pid in lasting:
            with suppress(OSError, IndexError):
                self.peaks[pid] = 1024 * int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0])
                self.writes[pid] = int(re.findall(r"\nwrite_bytes: (\d+)", Path(f"/proc/{pid}/io").read_text())[0])

    def ask(self) -> None:
        with suppress(OSError, ValueError):
            [application] = self._get("")
            self.shuffled = sum(own["totalShuffleWrite"] for own in self._get(f"/{application['id']}/allexecutors"))

    def _get(self, path: str) -> Any:
        address = f"http://{LOOPBACK}:{self.port}/api/v1/applications{path}"
        with build_opener(ProxyHandler({})).open(address, timeout=5) as answer:
            return json.load(answer)


def _descendants(pid: int, others: set[int]) -> Iterator[int]:
    for file in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in set(map(int, file.read_text().split())) - others:
                yield child
                yield from _descendants(child, others)


@contextmanager
def watching(driver: Driver) -> Iterator[None]:
    others, is_over = set(_descendants(os.getpid(), set())), threading.Event()

    def watch() -> None:
        turn = 0
        while not is_over.wait(0.25):
            driver.look(others)
            if (turn := turn + 1) % 16 == 0:
                driver.ask()

    (thread := threading.Thread(target=watch)).start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()


def _slowest(config: Path) -> str:
    log = (config.parent / "output" / ".work" / "dbt" / "dbt.log").read_text(encoding="utf-8")
    found = re.findall(r"(?:OK created sql \w+ model \w+\.|PASS )(\w+) .* in ([\d.]+)s", log)
    return ", ".join(f"{name[:40]} {seconds} s" for name, seconds in sorted(found, key=lambda own: -float(own[1]))[:20])


@click.command()
@click.option("--accounts", default=200_000, show_default=True, type=click.IntRange(1000), help="Of the larger book.")
def main(accounts: int) -> None:
    timings, drivers, os.environ["SPARK_LOCAL_IP"] = Timings(), dict[str, Driver](), LOOPBACK
    with tempfile.TemporaryDirectory() as name, standalone((folder := Path(name)) / "cluster", "5g") as cluster:
        cluster.config.update({"spark.ui.enabled": "true", "spark.ui.port": str(port := free_port())})
        properties = [f"{key}={own}" for key, own in (cluster.config | {"spark.master": cluster.master}).items()]
        for size, count in {"smaller": accounts // 10, "larger": accounts}.items():
            config = retail_book(folder / size, count, "parquet")
            config.write_text(cluster.settings(folder / "shared") + config.read_text("utf-8"), "utf-8")
            floor = sys.executable, "-m", "benchmarks.spark_floor", folder / size / "book", folder / "moves"
            timings.add(f"{size} floor", run(*floor, *properties))
            with watching(drivers.setdefault(size, Driver(port))):
                timings.add(f"{size} book", first_build(config))
            print(timings.stages(f"{size} book"), f"Slowest, four at a time: {_slowest(config)}", sep="\n", flush=True)
    used = {size: [sum(own.peaks.values()), sum(own.writes.values()), own.shuffled] for size, own in drivers.items()}
    rows = [[size, *(figure / 1e6 for figure in figures)] for size, figures in used.items()]
    print("", tabulate(rows, ["book", "driver's peak MB", "MB that it wrote", "MB shuffled"], floatfmt=".0f"), sep="\n")
    lines = [
        verdict("Ten times the rows: the driver's peak memory", [used["larger"][0] / used["smaller"][0]], most=1.5),
        verdict("Ten times the rows: the bytes that it wrote", [used["larger"][1] / used["smaller"][1]], most=1.5),
        verdict("Ten times the rows: time", timings.ratios("larger book", "smaller book"), most=11),
        verdict("The larger book / its floor", timings.ratios("larger book", "larger floor"), most=5),
    ]
    print("", tabulate(lines, ["ratio", "measured", "target", ""], disable_numparse=True), sep="\n")


if __name__ == "__main__":
    main()
