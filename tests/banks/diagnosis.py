"""A book with a weak industry, a stale driver, awkward drivers and a change of model, and a small one of events."""

from functools import cache

import numpy as np
import pandas as pd

YEARS, SIZE, NEW_MODEL_FROM = range(2014, 2024), 2500, 2019
PDS = np.array([0.0003, 0.0015, 0.006, 0.02, 0.05, 0.12, 0.31])
GRADES = [f"Q{rank}" for rank in range(1, 8)]
INDUSTRIES = ["Shipping", "Food", "Steel", "Health", "Media", "Power", "Trade", "It's <b>"]
DRIVERS = ["gearing", "cover", "same", "empty", "name", "mixed", "founded", "is_listed", "postcode"]


@cache
def book():
    """Shipping defaults at three times its PDs from 2021, and lies mostly on the coast. cover freezes in 2022."""
    random, frames, issued = np.random.default_rng(0), [], 0
    held = pd.DataFrame()
    for year in YEARS:
        count = SIZE - len(held)
        industry = random.choice(INDUSTRIES, count)
        inland = random.choice(["Hills", "Plain", "City", "Lakes", "Coast"], count, p=[0.245] * 4 + [0.02])
        joiners = {
            "id": np.arange(issued, issued := issued + count),
            "industry": industry,
            "region": np.where((industry == "Shipping") & (random.random(count) < 0.9), "Coast", inland),
            "risk": random.normal(size=count),
            "made": f"{year}-03-15",
            "founded": random.integers(1950, 2010, count),
            "is_listed": random.integers(0, 2, count),
            "postcode": random.integers(10, 30, count),
            "cover": np.nan,
        }
        held = pd.concat([held, pd.DataFrame(joiners)], ignore_index=True)
        held["risk"] = 0.93 * held.risk + 0.37 * random.normal(size=SIZE)
        rank = np.searchsorted([-1.5, -0.8, -0.1, 0.6, 1.3, 2.1], held.risk + 0.4 * (year >= NEW_MODEL_FROM))
        is_frozen = (year >= 2022) & (held.id % 3 == 0) & held.cover.notna()
        held["cover"] = held.cover.where(is_frozen, random.lognormal(1, 1, SIZE).round(4))
        pds = np.where(held.id % 2, PDS[rank], (PDS[rank] * random.uniform(0.8, 1.25, SIZE)).round(6))
        defaults = random.random(SIZE) < pds * np.where((held.industry == "Shipping") & (year >= 2020), 3, 1)
        rows = held.assign(
            day=f"{year}-12-31",
            grade=np.take(GRADES, rank),
            pd=pds,
            owed=random.lognormal(-2, 1.5, SIZE).round(4),
            lgd=random.choice([0.1, 0.45, 0.9, np.nan], SIZE),
            model="new" if year >= NEW_MODEL_FROM else "old",
            gearing=np.where(random.random(SIZE) < 0.1, np.nan, (held.risk + random.normal(size=SIZE)).round(1)),
            same=7,
            empty="",
            name=[f"Firm {own} of {year}" for own in held.id],
            mixed=np.where(held.id % 5 == 0, np.where(held.id % 2, "n/a", "over 9"), random.random(SIZE).round(2)),
            defaults=defaults,
        )
        frames += [rows, rows[defaults].assign(day=f"{year + 1}-12-31", grade="X", pd=1.0, defaults=False)]
        held = held[~defaults & (random.random(SIZE) > 0.1)]
    rows = pd.concat(frames, ignore_index=True).drop(columns="risk")
    return rows.assign(year=rows.day.str[:4].astype(int)).query("year <= @YEARS[-1]")


def write(workspace):
    for year, rows in book().groupby("year"):
        rows.drop(columns=["defaults", "year"]).to_csv(workspace.folder / f"diagnosed_{year}.csv", index=False)
    roles = 'entity = "id", date = "day", rating = "grade", pd = "pd", exposure = "owed", lgd = "lgd"'
    workspace.lines += [
        "[scales.seven]",
        f"grades = {GRADES}",
        'defaults = "X"',
        "[portfolios.diagnosed]",
        'files = "diagnosed_*.csv"',
        'scale = "seven"',
        'history = "snapshots"',
        "horizons_months = [12]",
        f'columns = {{ {roles}, originated = "made", model_version = "model" }}',
        'segments = ["industry", "region"]',
        f"risk_drivers = {DRIVERS}",
        'coded_segments = ["postcode"]',
        'capital = { class = "corporate", lgd = 0.3, maturity = 3, sales = 20 }',
        "[[comments]]",
        'portfolio = "diagnosed"',
        'weak_spot = "Shipping"',
        "date = 2024-02-01",
        'status = "amber"',
        'text = "Freight rates have collapsed."',
    ]

    # A cure brings back the rating of 2019, and with it that row's drivers. The second facility has another LGD.
    rows = [("cured", "2019-03-01", "Q4", 0.02, 100, 0.2, "own"), ("cured", "2019-03-01", "Q3", 0.01, 300, 0.6, "own")]
    rows += [("other", "2019-05-01", "Q2", 0.01, 50, "10%", "let"), ("other", "2021-12-31", "Q2", 0.01, 50, "", "let")]
    workspace.file("cured_register", "id day cured", [("cured", "2020-02-01", "2020-06-01")])
    workspace.file("cured_firms", "id day staff", [("cured", "2018-01-01", 5), ("other", "2021-01-01", 9)])
    workspace.portfolio(
        "cured",
        "id day grade pd owed lgd home",
        rows,
        'scale = "seven"',
        'roll_up = "worst"',
        f"columns = {{ {roles} }}",
        'risk_drivers = ["home", "staff"]',
        'default_files = [{ file = "cured_register.csv", entity = "id", date = "day", cured = "cured" }]',
        'company_files = [{ file = "cured_firms.csv", entity = "id", date = "day" }]',
    )
