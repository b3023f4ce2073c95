"""Writes a retail book as a bank keeps it: a file a month, with a PD, a balance and three segments.

python -m benchmarks.retail FOLDER ACCOUNTS MONTHS [facilities] [drivers] [parquet]. The month after the last goes to
FOLDER/next.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv, parquet

GRADES = 12
PDS = np.geomspace(0.0005, 0.18, GRADES)
SEGMENTS = {
    "product": ["Car finance", "Credit card", "Home loan", "Personal loan"],
    "region": [f"District {letter}" for letter in "ABCDEFGHIJ"],
    "channel": ["App", "Branch", "Partner"],
}
SETTINGS = f"""memory_limit = "4GB"
[economies.home]
gdp = {{ file = "gdp.csv" }}
[scales.retail]
grades = {[str(rank) for rank in range(1, GRADES + 1)]}
defaults = ["{GRADES + 1}"]
[portfolios.retail]
files = ["month_*.csv"]
scale = "retail"
economy = "home"
history = "snapshots"
snapshot_every = "month"
cohort_every = "month"
horizons_months = [1, 12, 36]
segments = {list(SEGMENTS)}
columns = {{ entity = "customer", date = "month", rating = "grade", pd = "pd", exposure = "balance" }}
"""
DRIVERS = [f"driver_{number}" for number in range(1, 41)]
WITH_DRIVERS = f"risk_drivers = {DRIVERS}\n"
WITH_FACILITIES = """roll_up = "worst"
default_files = [{ file = "defaults.csv", entity = "customer", date = "defaulted", cured = "cured" }]
"""


def write_book(folder: Path, accounts: int, months: int, has_facilities: bool, has_drivers: bool = False) -> None:
    """With facilities, a customer has two accounts on average, and defaults stand in a register and a flag."""
    (folder / "next").mkdir(parents=True)
    random, register = np.random.default_rng(0), []
    owners = np.sort(random.integers(0, accounts // 2, accounts)) if has_facilities else np.arange(accounts)
    book = _joiners(random, np.arange(accounts))
    for at, end in enumerate(pd.date_range("2015-01-31", periods=months + 1, freq="ME").date):
        rows = book.iloc[owners]
        in_default, ranks = rows.months_in_default.to_numpy() > 0, rows["rank"].to_numpy()
        cells = {"customer": rows.customer.to_numpy(), "month": np.full(accounts, end, "datetime64[D]")}
        cells["grade"] = np.where(in_default & (not has_facilities), GRADES, ranks) + 1
        cells["pd"] = (PDS[ranks] * random.uniform(0.8, 1.25, accounts)).round(6)
        cells["balance"] = random.gamma(1.5, 9000, accounts).round(2)
        cells |= {name: pa.array(labels).take(rows[name].to_numpy()) for name, labels in SEGMENTS.items()}
        cells |= {"in_default": in_default.astype(int)} if has_facilities else {}
        cells |= _drivers(random, ranks) if has_drivers else {}
        file = (folder if at < months else folder / "next") / f"month_{end:%Y%m}.csv"
        csv.write_csv(pa.table(cells), file, csv.WriteOptions(quoting_style="none"))
        defaults = (book.months_in_default == 0) & (random.random(accounts) < PDS[book["rank"]] / 12)
        register += [(own, end + pd.Timedelta(days=9), "") for own in book.customer[defaults & book.index.isin(owners)]]
        book = _a_month_on(random, book, defaults)
    if has_facilities:
        pd.DataFrame(register, columns=["customer", "defaulted", "cured"]).to_csv(folder / "defaults.csv", index=False)
    _write_gdp(folder)
    flagged = SETTINGS.replace('pd = "pd"', 'pd = "pd"' + ', in_default = "in_default"' * has_facilities)
    settings = flagged + WITH_FACILITIES * has_facilities + WITH_DRIVERS * has_drivers
    (folder / "notchwork.toml").write_text(settings, encoding="utf-8")


def _drivers(random: np.random.Generator, ranks: np.ndarray) -> dict[str, pa.Array]:
    """Thirty ratios that follow the grade and are sometimes blank, seven counts, and three columns of words."""
    size, words = len(ranks), pa.array(["Owner", "Tenant", "Living with parents", "Other"])
    ratios = (np.exp(0.05 * ranks + 0.7 * random.standard_normal(size)).round(3) for _ in range(30))
    columns = [pa.array(own, mask=random.random(size) < 0.03) for own in ratios]
    columns += [pa.array(random.poisson(mean, size)) for mean in (0.2, 0.5, 1, 2, 5, 20, 40)]
    columns += [words.take(random.integers(0, len(words), size)) for _ in range(3)]
    return dict(zip(DRIVERS, columns, strict=True))


def turn_to_parquet(folder: Path) -> None:
    """The months become the parts of the folder book, and a register one file."""
    (folder / "book").mkdir()
    for file in [*folder.glob("month_*.csv"), *folder.glob("defaults.csv")]:
        target = folder / "book" if file.stem.startswith("month") else folder
        rows = csv.read_csv(file, convert_options=csv.ConvertOptions(column_types={"cured": pa.date32()}))
        parquet.write_table(rows, target / f"{file.stem}.parquet")
        file.unlink()
    settings = (config := folder / "notchwork.toml").read_text(encoding="utf-8")
    config.write_text(settings.replace("month_*.csv", "book").replace("defaults.csv", "defaults.parquet"), "utf-8")


def _write_gdp(folder: Path) -> None:
    levels = np.random.default_rng(0).normal(1.02, 0.02, 30).cumprod()
    pd.DataFrame({"year": range(1995, 2025), "gdp": 100 * levels}).to_csv(folder / "gdp.csv", index=False)


def _joiners(random: np.random.Generator, numbers: np.ndarray) -> pd.DataFrame:
    segments = {name: random.integers(0, len(labels), len(numbers)) for name, labels in SEGMENTS.items()}
    ranks = random.integers(0, GRADES - 2, len(numbers))
    return pd.DataFrame({"customer": 70_000_000 + numbers, "rank": ranks, "months_in_default": 0, **segments})


def _a_month_on(random: np.random.Generator, book: pd.DataFrame, defaults: pd.Series) -> pd.DataFrame:
    """An eighth move by a grade. One in a hundred leaves, as does a defaulter after five months, and is replaced."""
    steps = random.choice([-1, 0, 1], len(book), p=[1 / 16, 7 / 8, 1 / 16])
    waited = book.months_in_default + (defaults | (book.months_in_default > 0))
    book = book.assign(rank=(book["rank"] + steps).clip(0, GRADES - 1), months_in_default=waited)
    leaves = (waited > 5) | ((waited == 0) & (random.random(len(book)) < 0.01))
    numbers = book.customer.max() - 70_000_000 + 1 + np.arange(leaves.sum())
    book.loc[leaves] = _joiners(random, numbers).to_numpy()
    return book


if __name__ == "__main__":
    write_book(
        Path(sys.argv[1]),
        int(sys.argv[2]),
        int(sys.argv[3]),
        *(own in sys.argv[4:] for own in ("facilities", "drivers")),
    )
    if "parquet" in sys.argv[4:]:
        turn_to_parquet(Path(sys.argv[1]))
