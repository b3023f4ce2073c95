"""Seeded books of rating events, of any size."""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from warehouse.settings.scales import built_in

EVENTS_EACH, YEARS, FIRST_DAY, BLOCK = 10, 10, np.datetime64("2015-01-01"), 1_000_000
SETTINGS = """memory_limit = "4GB"

[portfolios.book]
files = ["events.csv"]
scale = "agency"
columns = { entity = "id", date = "date", rating = "rating" }
"""


def write_book(folder: Path, events: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    obligors, random = events // EVENTS_EACH, np.random.default_rng(0)
    schema = pa.schema([("id", pa.string()), ("date", pa.date32()), ("rating", pa.string())])
    options = csv.WriteOptions(quoting_style="none")
    with csv.CSVWriter(folder / "events.csv", schema, write_options=options) as writer:
        for first in range(0, obligors, BLOCK):
            writer.write_table(_block(random, first, min(BLOCK, obligors - first)))
    (folder / "notchwork.toml").write_text(SETTINGS, encoding="utf-8")


def _block(random: np.random.Generator, first: int, obligors: int) -> pa.Table:
    """Random walks over the agency scale, with defaults, cures and withdrawals. Rows come in order of date."""
    grades, shape = built_in("agency").grades, (obligors, EVENTS_EACH)
    days = np.sort(random.integers(0, int(365.25 * YEARS) + 1, shape), axis=1)
    steps = random.choice([-2, -1, 0, 1, 2], shape, p=[0.03, 0.17, 0.55, 0.2, 0.05])
    ranks = np.clip(random.integers(2, 17, (obligors, 1)) + steps.cumsum(axis=1), 0, len(grades) - 1)
    labels = np.where(random.random(shape) < 0.0003 * 1.35**ranks, len(grades), ranks)
    labels = np.where(random.random(shape) < 0.02, len(grades) + 1, labels)
    order = np.argsort(days, axis=None, kind="stable")
    numbers = compute.utf8_lpad(pa.array(first + order // EVENTS_EACH).cast(pa.string()), 9, "0")
    return pa.table(
        {
            "id": compute.binary_join_element_wise("C", numbers, ""),
            "date": FIRST_DAY + days.ravel()[order],
            "rating": pa.array([*grades, "D", "NR"]).take(labels.ravel()[order]),
        }
    )


if __name__ == "__main__":
    write_book(Path(sys.argv[1]), int(sys.argv[2]))
