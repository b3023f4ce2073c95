"""The record of each night's start and end, in .work/nights.csv. Whoever writes it holds the output folder's lock.

It is no published table, since a night that fails or finds nothing to do must change no published file.
"""

import csv
import os
import socket
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from duckdb import DuckDBPyConnection

from warehouse import progress
from warehouse.output import Output
from warehouse.publishing import notices

COLUMNS = {
    "started_at": "timestamp",
    "ended_at": "timestamp",
    "outcome": "string",
    "host": "string",
    "process": "bigint",
}
MOST_KEPT = 2000
Outcome = Literal["published", "unchanged", "failed"]
_begun: set[Path] = set()
"""The output folders in which this process has a night under way."""


def begin(config: Path, output: Output) -> None:
    """Tells of an earlier night that never ended. It does nothing if this night has begun already."""
    if output.folder in _begun:
        return
    _begun.add(output.folder)
    nights = _read(output)
    lost = [night for night in nights if night["outcome"] == "running"]
    for night in lost:
        night["outcome"] = "never_ended"
    tonight = {"started_at": _now(), "outcome": "running", "host": socket.gethostname(), "process": str(os.getpid())}
    _write(output, [*nights, tonight])
    for night in lost:
        progress.warn(
            words := f"The night that began at {night['started_at']} UTC never ended. It may have been killed."
        )
        notices.never_ended(config, output, words)


def end(output: Output, outcome: Outcome) -> None:
    """It does nothing unless a night is under way."""
    if output.folder in _begun:
        _begun.remove(output.folder)
        if (nights := _read(output)) and nights[-1]["outcome"] == "running":
            _write(output, [*nights[:-1], nights[-1] | {"ended_at": _now(), "outcome": outcome}])


def offer_to(db: DuckDBPyConnection, output: Output) -> None:
    """Gives the connection a temporary table `nights`."""
    columns = ", ".join(
        f"try_cast(night[{at}] as {kind}) as {name}" for at, (name, kind) in enumerate(COLUMNS.items(), 1)
    )
    rows = [[night[name] for name in COLUMNS] for night in _read(output)]
    db.execute(f"create temp table nights as select {columns} from (select unnest(?::string[][]) as night)", [rows])


def _now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}"


def _read(output: Output) -> list[dict[str, str]]:
    with suppress(OSError, csv.Error), output.nights.open(encoding="utf-8", errors="replace", newline="") as file:
        return [dict(zip(COLUMNS, row, strict=True)) for row in list(csv.reader(file))[1:] if len(row) == len(COLUMNS)]
    return []


def _write(output: Output, nights: list[dict[str, str]]) -> None:
    """The night does not depend on its record, as when the disk is full."""
    with suppress(OSError):
        with (new := output.nights.with_suffix(".new")).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(COLUMNS))
            writer.writeheader()
            writer.writerows(nights[-MOST_KEPT:])
        new.replace(output.nights)
