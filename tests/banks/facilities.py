"""A seeded book with several loans for each obligor, whose key and date are made of parts."""

import random
from collections import defaultdict
from datetime import date
from typing import NamedTuple

from tests.banks.five_ways import GRADES

LABELS = [*GRADES, "X"]


class Loan(NamedTuple):
    branch: str
    customer: str
    year: int
    month: int
    grade: str
    pd: float
    exposure: float | None


def _loans():
    draw = random.Random(3)
    # Joined naively, "1" with "12" and "11" with "2" would be one key.
    for key in [(branch, str(customer)) for branch in ("1", "11") for customer in range(2, 60)]:
        for year in draw.sample(range(2019, 2023), draw.randrange(2, 5)):
            for _ in range(draw.choice([1, 2, 2, 5])):
                grade, exposure = (
                    draw.choice([*GRADES * 4, "X", "gone"]),
                    draw.choice([None, 0, 100, 100, 2500.75, 9e6]),
                )
                yield Loan(*key, year, 12, grade, draw.randrange(1, 12) / 100, exposure)


LOANS = list(_loans())


def obligors(rule):
    """Each obligor's grade, PD and exposure at each date, by the plain rules."""
    held, states = defaultdict(list), {}
    for loan in (loan for loan in LOANS if loan.grade != "gone"):
        held[f"{loan.branch}|{loan.customer}", date(loan.year, 12, 31)].append(loan)
    for key, loans in held.items():
        candidates = [loan for loan in loans if loan.grade == "X"] or loans
        amounts = [loan.exposure for loan in loans if loan.exposure is not None]
        if rule == "largest_exposure" and (sizes := {loan.exposure for loan in candidates} - {None}):
            candidates = [loan for loan in candidates if loan.exposure == max(sizes)]
        lead = max(candidates, key=lambda loan: (LABELS.index(loan.grade), loan.pd))
        states[key] = lead.grade, lead.pd, sum(amounts) if amounts else None
    return states


def write(workspace):
    columns = 'entity = ["branch", "customer"], date = ["year", "month"], rating = "grade", pd = "pd"'
    for rule in ("worst", "largest_exposure"):
        for order, loans in {"sorted": LOANS, "shuffled": random.Random(rule).sample(LOANS, len(LOANS))}.items():
            settings = ['scale = "four"', 'history = "snapshots"', f'roll_up = "{rule}"', "horizons_months = 12"]
            settings.append(f'columns = {{ {columns}, exposure = "exposure" }}')
            workspace.portfolio(f"{rule}_{order}", " ".join(Loan._fields), loans, *settings)
