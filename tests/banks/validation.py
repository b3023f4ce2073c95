"""Books with published or independently computed figures, and simulated raters with planted faults."""

import numpy as np
from scipy.special import expit, ndtri

from benchmarks.simulated_raters import FAULTS, FIRST_YEAR, GRADES, PDS, Book, simulate

# Standard & Poor's cohort of 2009, and the curve that Tasche (2013) fits to it.
OBLIGORS = np.array([81, 37, 188, 245, 340, 510, 546, 498, 541, 459, 266, 295, 441, 438, 482, 303, 190])
DEFAULTS = np.array([0, 0, 0, 0, 1, 2, 0, 2, 1, 5, 0, 3, 4, 24, 48, 52, 92])
_SURVIVORS = (OBLIGORS - DEFAULTS) / (OBLIGORS - DEFAULTS).sum()
CURVE = expit(-5.2048 - 2.1613 * ndtri(1 - _SURVIVORS.cumsum() + _SURVIVORS / 2))

BY_BOTH_GRADES = {1: [[2, 1, 0], [1, 6, 4], [0, 2, 14]], 0: [[400, 50, 5], [60, 300, 40], [5, 30, 80]]}
RATERS = {
    fault or "sound": simulate(Book(20_000, 0.04, 0.3, True, fault=fault), 1, np.random.default_rng(0))[0]
    for fault in [None, *FAULTS]
}


def scale(name, grades, pds):
    master = ", ".join(f"{grade} = {pd}" for grade, pd in zip(grades, pds, strict=True))
    return [f"[scales.{name}]", f"grades = {list(grades)}", 'defaults = "X"', f"master_scale = {{ {master} }}"]


def write(workspace):
    book, notches = workspace.portfolio, [f"N{rank}" for rank in range(len(CURVE))]
    workspace.lines += [
        *scale("curve", notches, CURVE),
        *scale("eight", GRADES, PDS),
        *scale("abc", "ABC", [0.01, 0.02, 0.1]),
    ]

    columns = 'columns = { date = "year", rating = "grade", count = "n", defaults = "bad" }'
    rows = [(2008, *own) for own in zip(notches, OBLIGORS, DEFAULTS, strict=True)]
    book("curve", "year grade n bad", rows, 'scale = "curve"', 'history = "counts"', columns)

    pairs = [
        ("ABC"[first], "ABC"[second], second + 1, bad)
        for bad, counts in BY_BOTH_GRADES.items()
        for (first, second), count in np.ndenumerate(counts)
        for _ in range(count)
    ]
    sample = 'history = "sample"', "cohort_date = 2020-12-31", 'scale = "abc"'
    columns = (
        'columns = { rating = "first", rating_before_override = "second", score = "rank", defaults_later = "bad" }'
    )
    book("overridden", "first second rank bad", pairs, *sample, columns)
    rows = [(id, rater, own[at], own[3]) for id, own in enumerate(pairs) for at, rater in enumerate("ba")]
    columns = 'columns = { entity = "id", rater = "by", rating = "grade", defaults_later = "bad" }'
    book("two_raters", "id by grade bad", [*rows, ("only", "a", "A", 1)], *sample, columns)

    rows = [(f"old{id}", "2018-05-01", "B") for id in range(60)] + [
        ("old0", "2020-03-01", "X"),
        ("old1", "2020-03-01", "A"),
    ]
    rows += [(f"new{id}", "2018-12-31", "B") for id in range(40)] + [(f"new{id}", "2020-07-01", "X") for id in range(3)]
    rows += [("late", "2019-02-01", "A"), ("late", "2021-02-01", "A")]
    for name, is_on in [("stale", "false"), ("stale_left_out", "true")]:
        columns = 'columns = { entity = "id", date = "day", rating = "grade", pd = "pd" }'
        book(name, "id day grade pd", [(*own, 0.02) for own in rows], 'scale = "abc"', columns, f"ecb_sample = {is_on}")

    rows = [
        (rater, FIRST_YEAR - 1 + year, GRADES[start], [*GRADES, "DEFAULT", "EXIT"][end], int(count))
        for rater, counts in RATERS.items()
        for (year, start, end), count in np.ndenumerate(counts)
        if count
    ]
    columns = 'columns = { rater = "by", date = "year", rating = "from", to = "to", count = "n" }'
    book("simulated", "by year from to n", rows, 'scale = "eight"', 'history = "transitions"', columns)
