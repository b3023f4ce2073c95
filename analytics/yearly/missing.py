"""Whether years without a default are more than luck."""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from analytics.checks.records import Figures, Limit
from analytics.frames import ratio
from analytics.yearly.history import Defaults, History
from analytics.yearly.shifts import Shifts
from analytics.years import ASSUMED_FREEDOM

# The good years decide the chance of no default, so the quantiles crowd towards them.
_EDGES = np.append(0, np.geomspace(1e-7, 1, 80))
_QUANTILES, _WEIGHTS = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)
FEWEST_SHARE = 0.2
"""Under this share of the expected defaults, PDs that are merely prudent are the less likely cause."""
ALARMS = Limit(0.005, 0.001)


def shortfall(history: History, correlation: float) -> Figures | None:
    """The clearest one. The yardstick is the other years, or the PDs for a rater with next to no defaults."""
    counts, tested, found = history.outcomes, history.tested, []
    if (is_empty := counts.defaults.sum(1) == 0).any() and not is_empty.all():
        found.append(_empty_years(counts, is_empty, correlation))
    if (defaults := tested.defaults.sum()) < FEWEST_SHARE * (expected := tested.expected.sum()):
        p_value = Shifts(tested, correlation).p_too_high
        found.append({"p_value": p_value, "year": None, "defaults": defaults, "expected": expected})
    return min(found, key=lambda figures: figures["p_value"], default=None)


def _empty_years(counts: Defaults, is_empty: np.ndarray, correlation: float) -> Figures:
    rates = ratio(counts.defaults[~is_empty].sum(0), counts.obligors[~is_empty].sum(0))
    priced = replace(counts, pds=np.broadcast_to(rates, counts.obligors.shape))
    others, empty = Shifts(priced.among(~is_empty), correlation).yearly, Shifts(priced.among(is_empty), correlation)
    level, freedom = others.mean(), ASSUMED_FREEDOM if others.is_short else len(others.years) - 1
    # The other years' noise could hide a swing of its own size.
    spread = np.sqrt(others.swing + level.error**2 + others.noise.mean())
    shifts = level.value + spread * stdtrit(freedom, _QUANTILES)
    chances = _WEIGHTS @ np.exp(-empty.expecting(shifts[:, None]).sum(-1) / empty.counts.units(1))
    first = int(np.argmin(chances))
    p_value = min(chances[first] * len(is_empty), 1)
    return {"p_value": p_value, "year": empty.counts.years[first], "defaults": None, "expected": empty.expected[first]}
