"""`prepare` joins a retail book's files into one Parquet file. `validate` times the API on its rows as a frame."""

import sys
import time
import tomllib
from pathlib import Path

import pandas as pd

import notchwork


def main(folder: Path, step: str) -> None:
    text = (folder / "notchwork.toml").read_text(encoding="utf-8")
    if step == "prepare":
        pd.concat(map(pd.read_csv, sorted(folder.glob("month_*.csv")))).to_parquet(folder / "all.parquet", index=False)
        (folder / "frame.toml").write_text(text.replace("month_*.csv", "all.parquet"), encoding="utf-8")
        return
    settings, frame = tomllib.loads(text), pd.read_parquet(folder / "all.parquet")
    [portfolio] = settings.pop("portfolios").values()
    portfolio["scale"] = settings.pop("scales")[portfolio["scale"]]
    del portfolio["files"]
    for series in (own for economy in settings.get("economies", {}).values() for own in economy.values()):
        series["file"] = folder / series["file"]
    start = time.perf_counter()
    notchwork.validate(frame, **portfolio, **settings)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
