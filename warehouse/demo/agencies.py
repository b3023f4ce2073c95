"""Two agencies' dated rating actions, each a Markov chain in continuous time.

One agency's rates of change are constant. The other downgrades more, and upgrades less, the
further GDP is below its trend.
"""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
import pandas as pd

from warehouse.demo.economy import LAST_YEAR
from warehouse.settings.scales import built_in

FIRST_YEAR = 1997
COMPANIES = 1500
STEADY, REACTIVE = "Steady (simulated)", "Reactive (simulated)"
CYCLE_SENSITIVITY = {STEADY: 0.0, REACTIVE: 15.0}
WITHDRAWAL_RATE = 0.04
REGIONS = ["Midwest", "Northeast", "South", "West"]

_SCALE = built_in("agency")
NOTCHES = len(_SCALE.grades)
DEFAULT, WITHDRAWN = NOTCHES, NOTCHES + 1
_NUMBERED = [f"{letter}{notch}" for letter in ("Aa", "A", "Baa", "Ba", "B", "Caa") for notch in (1, 2, 3)]
_LABELS = {STEADY: [*_SCALE.grades, "D", "NR"], REACTIVE: ["Aaa", *_NUMBERED, "Ca", "C", "D-PD", "WR"]}


def true_rates(stress: float = 0.0) -> np.ndarray:
    """Yearly rates from each notch to each notch, then to default and to withdrawal."""
    start, end = np.indices((NOTCHES, NOTCHES))
    moves = np.where(start == end, 0, 0.3 ** (np.abs(end - start) - 1.0))
    moves *= np.where(end > start, 0.11 * np.exp(stress), 0.09 * np.exp(-stress))
    defaults = 0.0001 * 1.52 ** np.arange(NOTCHES) * np.exp(stress)
    return np.column_stack([moves, defaults, np.full(NOTCHES, WITHDRAWAL_RATE)])


def simulate(drivers: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    years = range(FIRST_YEAR, LAST_YEAR + 1)
    rates = {
        agency: {year: true_rates(-sensitivity * drivers.gap[year]).cumsum(axis=1) for year in years}
        for agency, sensitivity in CYCLE_SENSITIVITY.items()
    }
    rows = []
    for number in range(1, COMPANIES + 1):
        # A third are rated from the start, and the rest arrive evenly.
        first_rated = max(FIRST_YEAR + 0.5, random.uniform(FIRST_YEAR - len(years) / 2, LAST_YEAR))
        notch, region = int(np.clip(round(random.normal(9, 4)), 0, NOTCHES - 3)), random.choice(REGIONS)
        for agency, by_year in rates.items():
            for time, state in _history(first_rated, notch, by_year, random):
                label = "PIF" if state == WITHDRAWN and number % 3 == 0 else _LABELS[agency][state]
                rows.append((f"Simulated Company {number:04}", agency, _day(time), label, region))
    return pd.DataFrame(rows, columns=["company", "agency", "date", "rating", "region"])


def _history(
    time: float, state: int, cumulative_rates: dict[int, np.ndarray], random: np.random.Generator
) -> Iterator[tuple[float, int]]:
    yield time, state
    while state < DEFAULT and (year := int(time)) in cumulative_rates:
        rates = cumulative_rates[year][state]
        time += random.exponential(1 / rates[-1])
        if time >= year + 1:
            time = year + 1
        else:
            state = int(np.searchsorted(rates, random.random() * rates[-1], side="right"))
            yield time, state
    if state == DEFAULT and time + 1 < LAST_YEAR + 1:
        yield time + 1, WITHDRAWN


def _day(time: float) -> date:
    return date(int(time), 1, 1) + timedelta(int(time % 1 * 365))
