"""Measures the false alarms and false greens of the verdict on the PDs, on weighted samples of simulated books."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from zlib import crc32

import numpy as np
import pandas as pd

from analytics.assessments import calibration, data
from analytics.checks.records import About, run
from analytics.frames import Floats
from analytics.supervisory.binomial import jeffreys_p_value
from analytics.yearly.history import Counts, Defaults, History, Rankings
from benchmarks.judging import POLICY, as_rater, judge
from benchmarks.simulated_raters import GRADES, PDS, Book, as_history, simulate

PERSISTENCE, YEARS, CORRELATIONS = 0.3, (1, 4, 10), (0, 0.12)
IS_GOOD_GRADE = (np.arange(len(GRADES)) < 5)[:, None]
DESIGNS: dict[str, Floats] = {
    "the whole book": np.ones((1, 1, 1)),
    "one in 20": np.full((1, 1, 1), 20.0),
    "all defaults, one survivor in 5": np.array([[[1.0, 5]]]),
    "all defaults, one survivor in 20": np.array([[[1.0, 20]]]),
    "one in 50 of the good grades": np.where(IS_GOOD_GRADE, 50.0, 1)[None],
    "one in 20 of the bad grades": np.where(IS_GOOD_GRADE, 1.0, 20)[None],
    "four strata, 1.5 to 100": np.array([1.5, 4.2, 17.5, 100])[:, None, None],
}
"""The weights by stratum, grade and outcome, with the defaulters first. The strata are equally large."""


def sampled(book: Defaults, design: Floats, random: np.random.Generator) -> Defaults:
    """Draws each obligor with the inverse of its weight as the chance."""
    people = np.stack([book.defaults, book.obligors - book.defaults], -1).astype(int)
    strata = np.moveaxis(random.multinomial(people, np.full(len(design), 1 / len(design))), -1, 1)
    rows = random.binomial(strata, 1 / design)
    sums, squares = ((rows * design**power).sum(1) for power in (1, 2))
    pds = np.where(sums.any(-1), PDS, np.nan)
    return Defaults(book.years, sums.sum(-1), sums[..., 0], pds, np.array([squares.sum(-1), squares[..., 0]]))


def outcomes(book: Book, design: Floats, runs: int, is_naive: bool = False) -> Iterator[dict[str, bool]]:
    """Of each run. If it `is_naive`, the weights are taken for real obligors."""
    random, none = np.random.default_rng(crc32(repr((book, design)).encode())), Counts(np.zeros(0), np.zeros((0, 0, 0)))
    for counts in simulate(book, runs, random):
        own = sampled(as_history(counts).outcomes, design, random)
        own = replace(own, squares=None) if is_naive else own
        rater, about = as_rater(History(GRADES, own, own, Rankings.of(own), none, none)), About("book", "book")
        tests = [*run(calibration.CHECKS, rater.in_use, about, POLICY.limits)]
        verdict = judge(rater, [*tests, *run([data.missing_defaults], rater, about, POLICY.limits)])["calibration"]
        obligors, defaults, expected = (sums[-1].sum() for sums in (own.obligors, own.defaults, own.expected))
        unit = own.units(1)[-1]
        yield {
            "red": verdict.status == "red",
            "amber or red": bool(verdict.faults),
            "green": verdict.status == "green",
            "Jeffreys": bool(jeffreys_p_value(obligors / unit, defaults / unit, expected / obligors) < 0.05),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    parser.add_argument("--obligors", type=int, default=20_000, help="In the book from which each sample is drawn")
    parser.add_argument("--naive", action="store_true", help="Take the weights for real obligors, for comparison")
    options = parser.parse_args()
    for fault in (None, "doubled_defaults"):
        shares = {}
        for name, years, correlation in product(DESIGNS, YEARS, CORRELATIONS):
            book = Book(options.obligors, correlation, PERSISTENCE, years=years, fault=fault)
            shares[name, years, correlation] = pd.DataFrame(
                outcomes(book, DESIGNS[name], options.runs, options.naive)
            ).mean()
        table = (100 * pd.DataFrame(shares).T).round(1).rename_axis(["design", "years", "correlation"])
        print(f"\n{fault or 'sound'}, in percent of {options.runs:,} runs:\n\n{table.to_string()}", flush=True)


if __name__ == "__main__":
    main()
