"""Writes ten years of transition counts for many raters: python -m benchmarks.raters FOLDER RATERS."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.frames import long_frame
from benchmarks.simulated_raters import FIRST_YEAR, GRADES, PDS, Book, simulate

YEARS = 10
SETTINGS = f"""[scales.own]
grades = {GRADES}
defaults = ["D"]
exits = ["NR"]
master_scale = {{ {", ".join(f"{grade} = {pd}" for grade, pd in zip(GRADES, PDS, strict=True))} }}
[portfolios.raters]
files = ["counts.csv"]
scale = "own"
history = "transitions"
columns = {{ rater = "rater", date = "start", rating = "grade", to = "end", count = "obligors" }}
"""


def write_counts(folder: Path, raters: int) -> None:
    counts = np.stack(list(simulate(Book(5_000, 0.12, 0.3, True, YEARS), raters, np.random.default_rng(0))))
    axes = {
        "rater": [f"Rater {number}" for number in range(raters)],
        "start": [pd.Timestamp(FIRST_YEAR + year - 1, 12, 31) for year in range(YEARS)],
        "grade": GRADES,
        "end": [*GRADES, "D", "NR"],
    }
    folder.mkdir(parents=True, exist_ok=True)
    long_frame(axes, obligors=counts.astype(int)).query("obligors > 0").to_csv(folder / "counts.csv", index=False)
    (folder / "notchwork.toml").write_text(SETTINGS, encoding="utf-8")


if __name__ == "__main__":
    write_counts(Path(sys.argv[1]), int(sys.argv[2]))
