"""Whether years without a default are more than luck."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from analytics.assessments.checks import Check
from analytics.assessments.history import Defaults, History
from analytics.assessments.shifts import Shifts
from analytics.frames import ratio
from analytics.wording import about
from analytics.years import ASSUMED_FREEDOM

# The good years decide the chance of no default, so the quantiles crowd towards them.
_EDGES = np.append(0, np.geomspace(1e-7, 1, 80))
_QUANTILES, _WEIGHTS = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)
FEWEST_SHARE = 0.2
"""Under this share of the expected defaults, PDs that are merely prudent are the less likely cause."""


def missing_defaults(history: History, correlation: float) -> Iterator[Check]:
    """Against the rater's other years. The PDs are the yardstick for a rater with next to no defaults."""
    counts, found = history.outcomes, []
    is_empty = counts.defaults.sum(1) == 0
    if is_empty.any() and not is_empty.all():
        found.append(_empty_years(counts, is_empty, correlation))
    tested = history.tested
    if len(tested.years) and tested.defaults.sum() < FEWEST_SHARE * tested.expected.sum():
        shifts = Shifts(tested, correlation)
        words = f"There are {shifts.observed.sum():,.0f} defaults where the PDs expect {about(shifts.expected.sum())}"
        found.append(
            Check(
                "missing_defaults",
                shifts.p_too_high,
                f"{words}, so some seem to be missing",
                f"{words}, which good years could explain",
            )
        )
    yield from sorted(found, key=lambda check: check.p_value)[:1]


def _empty_years(counts: Defaults, is_empty: np.ndarray, correlation: float) -> Check:
    rates = ratio(counts.defaults[~is_empty].sum(0), counts.obligors[~is_empty].sum(0))
    priced = replace(counts, pds=np.broadcast_to(rates, counts.obligors.shape))
    others, empty = Shifts(priced.among(~is_empty), correlation).yearly, Shifts(priced.among(is_empty), correlation)
    level, freedom = others.mean(), ASSUMED_FREEDOM if others.is_short else len(others.years) - 1
    # The other years' noise could hide a swing of its own size.
    spread = np.sqrt(others.swing + level.error**2 + others.noise.mean())
    shifts = level.value + spread * stdtrit(freedom, _QUANTILES)
    chances = _WEIGHTS @ np.exp(-empty.expecting(shifts[:, None]).sum(-1))
    first = int(np.argmin(chances))
    words = (
        f"{empty.counts.years[first]:.0f} has no default, where the other years' rates would give "
        f"{about(empty.expected[first])}"
    )
    p_value = min(chances[first] * len(is_empty), 1)
    return Check(
        "missing_defaults", p_value, f"{words}, so its defaults seem to be missing", f"{words}, which can be chance"
    )
