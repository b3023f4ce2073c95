"""A bank's year-end snapshots on its own scale.

Each borrower has a hidden risk that drifts from year to year and shifts with the economy. Today's
standard cuts that risk into grades as an ordered logit does. The standard before it was laxer.
One sector defaults more than its grades say in the last years.
"""

import numpy as np
import pandas as pd
from scipy.special import logit, ndtr

from warehouse.demo.economy import LAST_YEAR

FIRST_YEAR = 2007
NEW_STANDARD_FROM = 2017
BORROWERS = 4000
GRADES = ["R1", "R2", "R3", "R4", "R5", "R6", "R7"]
DEFAULT = "R8"
TRUE_PD = np.array([0.0005, 0.0015, 0.004, 0.01, 0.025, 0.06, 0.18])
CUTS = logit([0.06, 0.2, 0.45, 0.72, 0.89, 0.97])
OLD_STANDARD_LENIENCY = 0.9
GROWTH_SLOPE, UNEMPLOYMENT_SLOPE = -0.1, 0.08
PERSISTENCE = 0.92
EXIT_RATE = 0.08
EXIT_BY_LAST_DIGIT = dict.fromkeys("012345", "Repaid") | dict.fromkeys("67", "Transferred")
CURED_WITHIN_THE_YEAR = 0.15
CURE_RATE, WRITE_OFF_RATE = 0.25, 0.5
SECTORS = {"Construction": 0.15, "Manufacturing": 0.3, "Retail": 0.2, "Services": 0.35}
WEAK_SECTOR, WEAK_FROM, WEAKNESS = "Construction", 2023, 2
"""In the years from that one on, it defaults at so many times its PDs."""


def simulate(drivers: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """A row for each borrower and year, and for each default that was cured by the year's end.

    `true_grade` is the grade under today's standard.
    """
    book, snapshots, seen = _new_borrowers(0, BORROWERS, random), [], BORROWERS
    for year in range(FIRST_YEAR, LAST_YEAR + 1):
        economy = GROWTH_SLOPE * (drivers.growth[year] - 3) + UNEMPLOYMENT_SLOPE * (drivers.unemployment[year] - 5.5)
        risk = logit(ndtr(book.risk.to_numpy())) + economy
        true_rank = np.searchsorted(CUTS, risk)
        rank = np.searchsorted(CUTS, risk - OLD_STANDARD_LENIENCY * (year < NEW_STANDARD_FROM))
        snapshot = book.assign(
            date=f"{year}-12-31",
            grade=np.where(book.in_default, DEFAULT, np.take(GRADES, rank)),
            true_grade=np.where(book.in_default, DEFAULT, np.take(GRADES, true_rank)),
            pd=np.where(book.in_default, 1.0, TRUE_PD[rank]),
        )
        snapshots.append(snapshot)
        if year < LAST_YEAR:
            is_weak = (book.sector == WEAK_SECTOR) & (year + 1 >= WEAK_FROM)
            book, brief = _a_year_on(book, TRUE_PD[true_rank] * np.where(is_weak, WEAKNESS, 1), random)
            snapshots.append(snapshot[brief].assign(date=f"{year + 1}-06-30", grade=DEFAULT, true_grade=None, pd=1.0))
            has_left = pd.Index(book.borrower).get_indexer(snapshot.borrower) < 0
            snapshots.append(_exit_rows(snapshot[has_left], year + 1))
            entrants = _new_borrowers(seen, BORROWERS - len(book), random)
            book, seen = pd.concat([book, entrants], ignore_index=True), seen + len(entrants)
    return pd.concat(snapshots)[["borrower", "date", "grade", "pd", "exposure", "sector", "true_grade"]]


def _exit_rows(leavers: pd.DataFrame, year: int) -> pd.DataFrame:
    """Most who leave while performing get a last row that says why. The rest are just absent."""
    labels = leavers.borrower.str[-1].map(EXIT_BY_LAST_DIGIT)
    rows = leavers.assign(date=f"{year}-12-31", grade=labels, true_grade=None, pd=np.nan)
    return rows[labels.notna() & ~leavers.in_default]


def _new_borrowers(first: int, count: int, random: np.random.Generator) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "borrower": [f"SIM{number:06}" for number in range(first + 1, first + count + 1)],
            "sector": random.choice(list(SECTORS), count, p=list(SECTORS.values())),
            "exposure": random.lognormal(13, 1, count).round(-3).astype(int),
            "risk": random.standard_normal(count),
            "in_default": False,
        }
    )


def _a_year_on(book: pd.DataFrame, pds: np.ndarray, random: np.random.Generator) -> tuple[pd.DataFrame, pd.Series]:
    """The borrowers who remain, and which of the book defaulted and were cured within the year."""
    default_draw, cure_draw, exit_draw = random.random((3, len(book)))
    defaults = ~book.in_default & (default_draw < pds)
    brief = defaults & (cure_draw < CURED_WITHIN_THE_YEAR)
    stays_in_default = book.in_default & (cure_draw >= CURE_RATE)
    leaves = np.where(book.in_default, cure_draw >= 1 - WRITE_OFF_RATE, ~defaults & (exit_draw < EXIT_RATE))
    risk = PERSISTENCE * book.risk + np.sqrt(1 - PERSISTENCE**2) * random.standard_normal(len(book))
    return book.assign(risk=risk, in_default=(defaults & ~brief) | stays_in_default)[~leaves], brief
