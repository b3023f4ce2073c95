"""Searches a book's segments, risk drivers and vintages for the parts that default more than the rest explains."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, ndtri, pdtr, xlogy

from analytics.diagnosis.cuts import Cut, InUse, Kind
from analytics.diagnosis.excess import ASSUMED_SWING, SWINGS, Excess, swing_chances
from analytics.frames import Floats, first_note, ratio
from analytics.yearly.shifts import shift_for

LEVEL = 0.03
RECENT_YEARS = 3
FEWEST_DEFAULTS = 5
"""Fewer could be one group of connected obligors."""
SHARES: dict[Kind, float] = {"category": 0.6, "vintage": 0.2, "number": 0.2, "size": 0.2}
"""Of the false alarms. So forty more drivers hardly make a weak segment harder to find."""
MOST_SUSPECTS = 20
ONE_YEAR = f"One year shows no swing between years, so {ASSUMED_SWING} on the probit scale is assumed."


@dataclass(frozen=True)
class Window:
    """The years over which a column's values are tested."""

    cut: Cut
    years: np.ndarray
    is_candidate: np.ndarray
    """For each value."""
    excess: Excess


def search(cuts: Sequence[Cut], confidence: float, in_use_from: float = -np.inf) -> pd.DataFrame:
    """A row for each value over all its years, and one over the latest three.

    `in_use_from` is the first year of the model in use. A spot that has gone since then does not count against it.
    """
    windows = [list(_windows(cut)) for cut in cuts]
    tried = Counter[Kind]()
    for window in (window for own in windows for window in own):
        tried[window.cut.kind] += int((window.is_candidate & ~np.isnan(window.excess.shift)).sum())
    total = sum(SHARES[kind] for kind in +tried)
    parts = []
    for cut, own in zip(cuts, windows, strict=True):
        multiple = max(tried[cut.kind] * total / SHARES[cut.kind], 1)
        swings, chances = _swings(cut, own, multiple)
        parts += [_rows(window, swings, chances, multiple, confidence, in_use_from) for window in own]
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]} if parts else {})


def _windows(cut: Cut) -> Iterator[Window]:
    is_recent, is_filled = cut.years > cut.years[-1] - RECENT_YEARS, cut.obligors.sum(2) > 0
    every = np.ones(len(cut.years), bool)
    yield Window(cut, every, is_filled.any(1), Excess.of(cut, every))
    if (has_both := is_filled[:, is_recent].any(1) & is_filled[:, ~is_recent].any(1)).any():
        yield Window(cut, is_recent, has_both, Excess.of(cut, is_recent))


def _swings(cut: Cut, windows: list[Window], multiple: float) -> tuple[Floats, Floats]:
    """The possible swings, and their chances for each value. A suspect has no say in its own, nor a named value."""
    if len(cut.years) == 1:
        return np.array([ASSUMED_SWING]), np.ones((len(cut.values), 1))

    def lowest(swings: Floats, chances: Floats) -> Floats:
        each = [np.nan_to_num(own.excess.p_values(swings, chances), nan=1) for own in windows]
        return np.asarray(np.min(each, 0) * multiple)

    at_best, chances = lowest(SWINGS[:1], np.ones(1)), np.tile(swing_chances(cut, []), (len(cut.values), 1))
    suspects, named = [at for at in np.argsort(at_best)[:MOST_SUSPECTS] if at_best[at] < 1], set[int]()
    for _ in range(2):
        for at in suspects:
            chances[at] = swing_chances(cut, {at, *named})
        if not (named := set(np.flatnonzero(lowest(SWINGS, chances) < LEVEL).tolist())):
            break
    return SWINGS, chances


def _rows(
    window: Window, swings: Floats, chances: Floats, multiple: float, confidence: float, in_use_from: float
) -> dict[str, Any]:
    cut, years, excess = window.cut, window.years, window.excess
    obligors, is_filled = cut.obligors[:, years].sum((1, 2)), cut.obligors.any(2) & years
    seen, due, variance, slope = (own[:, years].sum(1) for own in (cut.observed, cut.expected, cut.variance, cut.slope))
    stated = np.full(len(seen), np.nan) if cut.pd_sum is None else cut.pd_sum[:, years].sum((1, 2))
    p_values, swing = excess.p_values(swings, chances), np.sqrt(chances @ swings**2)
    adjusted, is_tested = np.minimum(p_values * multiple, 1), ~np.isnan(p_values)
    is_named, now = (adjusted < LEVEL) & (seen >= FEWEST_DEFAULTS), cut.in_use(in_use_from)
    seen_now, due_now, stated_now = (own[:, years].sum(1) for own in (now.defaults, now.expected, now.by_pds))
    is_held = now.obligors.any(2) & years
    # Under the model in use, it has no obligors, or is clearly nearer to the rest than it was.
    times = np.nan_to_num(ratio(seen, due))
    is_gone = ~is_held.any(1) | ((pdtr(seen_now, times * due_now) < 0.05) & (seen_now < due_now * (1 + times) / 2))
    is_gone |= (seen_now <= due_now) & (seen_now < seen)
    # On the log scale, the interval of a count and the value's own swing add up as squares.
    lasting = np.sqrt(excess.exposed * swing**2 + excess.misfit**2)
    swung = ndtri((1 + confidence) / 2) * lasting * ratio(slope, due)
    ends = [gammaincinv(seen + 0.5, (1 + side * confidence) / 2) / (seen + 0.5) for side in (-1, 1)]
    low, high = (np.exp(np.sqrt(np.log(end) ** 2 * ratio(variance, due) + swung**2).clip(max=30)) for end in ends)
    rows = {
        "segment_type": np.full(len(seen), cut.column, object),
        "segment": np.array(cut.values, object),
        "first_year": cut.years[is_filled.argmax(1)],
        "last_year": cut.years[-1 - is_filled[:, ::-1].argmax(1)],
        "since_year": np.where(is_named, _likeliest_start(cut, is_filled), np.nan),
        "obligors": obligors,
        "defaults": seen,
        "expected_defaults": due,
        "pd_expected_defaults": stated,
        "ratio": ratio(seen, due * (due > 1e-6)),
        "ci_low": np.where(is_tested, ratio(seen, due) / low, np.nan),
        "ci_high": np.where(is_tested, ratio(seen + 0.5, due) * high, np.nan),
        "swing": np.where(is_tested, swing, np.nan),
        "p_value": p_values,
        "adjusted_p_value": adjusted,
        "multiple": np.full(len(seen), multiple),
        "is_named": is_named,
        "counts_against": (seen >= FEWEST_DEFAULTS) & ~(seen_now <= stated_now) & ~is_gone & is_tested,
        "in_use_from": np.where(is_held.any(1), cut.years[is_held.argmax(1)], np.nan),
        "defaults_in_use": seen_now,
        "expected_in_use": due_now,
        "pd_expected_in_use": stated_now,
        "own_shift": _own_shifts(cut, now, years, is_named & ~is_gone),
        "shift_error": np.where(
            is_named & ~is_gone, np.sqrt(excess.noise * ratio(seen, seen_now) + lasting**2), np.nan
        ),
        "note": first_note(
            (due <= 1e-6, "No default is expected here, since comparable obligors had none."),
            (~is_tested, "It holds the whole book, so there is nothing to compare it with."),
            (is_named & is_gone, "The excess lies before the model in use, so it does not colour the verdict."),
            (is_named & (seen_now <= stated_now), "Its defaults are within its own PDs, so the verdict is unchanged."),
            ((adjusted < LEVEL) & ~is_named, f"Under {FEWEST_DEFAULTS} defaults are too few to name it."),
            (np.full(len(seen), len(cut.years) == 1), ONE_YEAR),
        ),
    }
    return {name: column[window.is_candidate] for name, column in rows.items()}


def _own_shifts(cut: Cut, now: InUse, years: np.ndarray, is_named: np.ndarray) -> Floats:
    """For each named value, the further shift of its PDs that would have expected its defaults in use."""
    shifts = np.full(len(is_named), np.nan)
    if is_named.any() and cut.pd_sum is not None:
        probits, obligors = (own[is_named][:, years].reshape(is_named.sum(), -1) for own in (cut.probits, now.obligors))
        shifts[is_named] = shift_for(probits, obligors, now.defaults[is_named][:, years].sum(1))
    return shifts


def _likeliest_start(cut: Cut, is_filled: np.ndarray) -> Floats:
    """The year from which one ratio fits best. It is the window's first, unless another fits clearly better."""
    seen, due = (own[:, ::-1].cumsum(1)[:, ::-1] for own in (cut.observed, cut.expected))
    fits = np.where(seen > due, xlogy(seen, np.nan_to_num(ratio(seen, due), nan=1)) - (seen - due), 0)
    fits[np.arange(len(fits)), is_filled.argmax(1)] += 3
    return np.asarray(cut.years[np.where(cut.obligors.any(2), fits, -1).argmax(1)])


def smallest_found(cut: Cut, rows: pd.DataFrame) -> float:
    """The times its PDs at which a tenth of the book must default, for three years, to be named four times in five.

    It is infinite if not even twenty times would do. `rows` are those of the search.
    """
    years, needed = cut.years > cut.years[-1] - RECENT_YEARS, ndtri(0.8) - ndtri(LEVEL / rows.multiple.min())
    shares, every = np.array([0.1, 0.9])[:, None, None], np.ones(years.sum(), bool)
    obligors, defaults = (own[:, years].sum(0) * shares for own in (cut.obligors, cut.defaults))
    for times in np.geomspace(1.2, 20, 40):
        raised = np.minimum(defaults * np.array([times, 1])[:, None, None], obligors)
        excess = Excess.of(Cut("", "category", ["", ""], cut.years[years], obligors, raised, None), every)
        if excess.shift[0] > needed * excess.errors(np.array([ASSUMED_SWING]))[0, 0]:
            return float(times)
    return np.inf
