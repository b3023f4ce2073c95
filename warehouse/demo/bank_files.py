"""The simulated bank's history as its systems hold it: a row for each loan, and a register of defaults."""

import numpy as np
import pandas as pd

from warehouse.demo.bank import DEFAULT, GRADES, TRUE_PD

LOANS_PER_BORROWER = {1: 0.65, 2: 0.25, 3: 0.1}
SECURED_SHARE = 0.4


def loans(history: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Each borrower's first loan has its grade, and a secured further loan may be one grade better."""
    book = history[history.date.str.endswith("12-31")].reset_index(drop=True)
    borrowers, distinct = pd.factorize(book.borrower)
    held = random.choice(list(LOANS_PER_BORROWER), len(distinct), p=list(LOANS_PER_BORROWER.values()))[borrowers]
    rows = book.assign(exposure=(book.exposure / held).round().astype(int)).loc[book.index.repeat(held)]
    number, rank = rows.groupby(level=0).cumcount() + 1, pd.Index(GRADES).get_indexer(rows.grade)
    is_better = (number > 1) & (rank > 0) & (random.random(len(rows)) < SECURED_SHARE)
    rows = rows.assign(
        loan=rows.borrower + "-" + number.astype(str),
        grade=np.where(is_better, np.take(GRADES, rank - 1, mode="clip"), rows.grade),
        pd=np.where(is_better, np.take(TRUE_PD, rank - 1, mode="clip"), rows.pd),
    )
    return rows[["loan", "borrower", "date", "grade", "pd", "exposure", "sector"]].reset_index(drop=True)


def register(history: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Each default with its day, and that of its cure unless the borrower was written off or is still in default."""
    rows = history.sort_values(["borrower", "date"], ignore_index=True)
    is_default = rows.grade == DEFAULT
    was_default = is_default.groupby(rows.borrower).shift(fill_value=False)
    year = pd.to_datetime(rows.date.str[:4], format="%Y")
    # Defaults fall in the first eight months, and cures in the last three.
    defaulted = year + pd.to_timedelta(random.integers(240, size=len(rows)), "D")
    cured = (year + pd.to_timedelta(random.integers(275, 364, len(rows)), "D")).where(was_default & ~is_default)
    defaults = rows.assign(defaulted=defaulted, cured=cured.groupby(rows.borrower).bfill())[is_default & ~was_default]
    return defaults.sort_values(["defaulted", "borrower"])[["borrower", "defaulted", "cured"]]
