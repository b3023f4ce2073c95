"""The output folder: where things are in it, and who may write to it."""

import getpass
import hashlib
import os
import shutil
import socket
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from warehouse.errors import InputError


@dataclass(frozen=True)
class Output:
    folder: Path

    @classmethod
    def of(cls, config: Path, stated: Path | None = None) -> "Output":
        return cls((stated or config.parent / "output").resolve())

    @property
    def database(self) -> Path:
        return self.folder / "ratings.duckdb"

    @property
    def parquet(self) -> Path:
        return self.folder / "parquet"

    @property
    def page(self) -> Path:
        return self.folder / "report.html"

    @property
    def workbook(self) -> Path:
        return self.folder / "report.xlsx"

    @property
    def nights(self) -> Path:
        return self.folder / ".work" / "nights.csv"

    @property
    def spark(self) -> Path:
        """Where local Spark keeps the obligor-level tables."""
        return self.folder / "spark"

    @property
    def frozen(self) -> Path:
        """Has a folder for each frozen build, which is an output folder of its own."""
        return self.folder / "frozen"

    @property
    def manifest(self) -> Path:
        """Only a frozen build has one, and its digest."""
        return self.folder / "manifest.json"

    @property
    def digest(self) -> Path:
        return self.folder / "manifest.sha256"

    def writable(self) -> "Output":
        """Itself, unless it lies in a frozen build."""
        for own in map(Output, [self.folder, *self.folder.parents]):
            if own.manifest.exists() and own.digest.exists() and own.database.exists():
                raise InputError(
                    f"{own.folder} is a frozen build, and nothing is written there. Name another --output."
                )
        return self

    @property
    def work(self) -> Path:
        """Holds nothing that the next build cannot make again.

        It is in the temporary folder if the path has a ? or a %, since DuckDB and Dagster would read that as a URL.
        """
        return _private_folder_for(self.folder) if {"?", "%"} & set(str(self.folder)) else self.folder / ".work"

    @property
    def kept(self) -> Path:
        """Holds what later nights reuse."""
        return self.work / "kept"

    @property
    def extracts(self) -> Path:
        """Holds tonight's rows from databases and from Spark's catalog."""
        return self.work / "extracts"

    @contextmanager
    def lock(self, on_wait: Callable[[str], None]) -> Iterator[None]:
        """Keeps other processes from building here. It nests, and a killed process releases it."""
        if (shared := self.writable().folder / ".work").is_file():
            shared.unlink()
        shared.mkdir(parents=True, exist_ok=True)
        for name in ("build.lock", "build.holder"):
            shutil.rmtree(shared / name, ignore_errors=True)
        lock, holder = FileLock(shared / "build.lock", is_singleton=True), shared / "build.holder"
        try:
            lock.acquire(timeout=0)
        except Timeout:
            who = holder.read_text(encoding="utf-8", errors="replace") if holder.exists() else ""
            on_wait(f"Waiting for another build of {self.folder} ({who or 'just starting'})")
            lock.acquire()
        try:
            since = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC"
            holder.write_text(f"process {os.getpid()} on {socket.gethostname()}, since {since}", encoding="utf-8")
            yield
        finally:
            lock.release()


@cache
def _private_folder_for(folder: Path) -> Path:
    digest = hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]
    private = Path(tempfile.gettempdir()) / f"notchwork-{getpass.getuser()}-{digest}"
    private.mkdir(mode=0o700, exist_ok=True)
    if os.name == "posix" and private.lstat().st_uid != os.getuid():
        raise PermissionError(f"{private} belongs to another user")
    return private
