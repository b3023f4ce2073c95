"""Measures the assessments' false alarms and power, and the coverage of the intervals that allow for years."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, replace
from functools import partial
from itertools import product
from zlib import crc32

import numpy as np
import pandas as pd

from analytics.accuracy.auc import area_under_curve
from analytics.assessments import calibration, discrimination, stability
from analytics.checks.records import About, run
from analytics.frames import Floats
from analytics.intervals import YearSums, interval_over_years
from analytics.validation.correlation import asset_correlation
from analytics.yearly.basis import pooled_accuracy
from benchmarks.judging import METHODS, POLICY, as_rater, judge
from benchmarks.simulated_raters import FAULTS, PDS, Book, as_history, simulate

ALONE = {
    "doubled_defaults": calibration.CHECKS,
    "random_grades": discrimination.CHECKS,
    "random_latest": discrimination.CHECKS,
    "frozen_latest": stability.CHECKS,
    "doubled_movement": stability.CHECKS,
}
"""The checks of the one question that must catch each fault. The others are not run, which saves half the time."""
SIZES, ALARMS = (2_000, 20_000, 200_000), ("amber", "red")
CYCLES = [(0.0, 0.0, False), *product((0.04, 0.12), (0.0, 0.3), (False, True))]
"""The asset correlation, the persistence of years, and whether migration follows the cycle."""
GRID = [Book(size, *cycle) for size in SIZES for cycle in CYCLES]
CORNERS = [Book(size, *cycle) for size in SIZES[::2] for cycle in (CYCLES[0], (0.12, 0.0, False), CYCLES[-1])]
GROUPS = {
    "10 years": GRID,
    "5 years": [replace(book, years=5) for book in CORNERS],
    "3 years": [replace(book, years=3) for book in CORNERS],
    "persistence 0.5": [Book(size, 0.12, 0.5, True) for size in SIZES[::2]],
    "correlation 0.24": [Book(size, 0.24, 0.3, True) for size in SIZES[::2]],
}


def measure(book: Book, runs: int) -> dict[str, float]:
    """Shares of the runs. Each book has a seed of its own, from its description."""
    random = np.random.default_rng(crc32(repr(book).encode()))
    counts = simulate(book, runs, random)
    if book.fault and book.fault in ALONE:
        models = (as_rater(as_history(own)).in_use for own in counts)
        results = (run(ALONE[book.fault], model, About("book"), POLICY.limits) for model in models)
        return {book.fault: float(np.mean([any(result.status in ALARMS for result in own) for own in results]))}
    verdicts = [judge(as_rater(as_history(own))) for own in counts]
    colours = pd.DataFrame([{question: own.status for question, own in found.items()} for found in verdicts])
    if book.fault:
        return {
            book.fault: colours.data.isin(ALARMS).mean(),
            "calibration_green": colours.calibration.eq("green").mean(),
        }
    found = {"any_red": colours.eq("red").any(axis=1).mean(), "any_alarm": colours.isin(ALARMS).any(axis=1).mean()}
    return found | coverage(counts, simulate(book, 20_000, random).sum((0, 1)))


def coverage(counts: Floats, population: Floats) -> dict[str, float]:
    """For the worst grade and the worst cell of each kind. `population` has the counts of a great many runs."""
    by_year = counts.swapaxes(0, 1)
    obligors = np.broadcast_to(by_year.sum(3, keepdims=True), by_year.shape)
    low, high = interval_over_years(YearSums.of(by_year, obligors), METHODS.confidence, METHODS.asset_correlation)
    truth = population / population.sum(1, keepdims=True)
    truth[:, -2] = PDS
    covered = ((low <= truth) & (truth <= high)).mean(0)
    true_ratio = 2 * area_under_curve(population[:, -2], population.sum(1) - population[:, -2]).area - 1
    ends = np.array([pooled_accuracy(as_history(own).rankings).interval(METHODS.confidence) for own in counts])
    return {
        "covers_pd": covered[:, -2].min(),
        "covers_move": covered[:, :-2][truth[:, :-2] > 0.001].min(),
        "covers_accuracy": ((ends[:, 0] <= true_ratio) & (true_ratio <= ends[:, 1])).mean(),
    }


def correlation_coverage(book: Book, runs: int) -> dict[str, float]:
    covered = []
    for counts in simulate(book, runs, np.random.default_rng(crc32(repr(book).encode()))):
        seen = counts[:, counts[..., -2].any(0)]
        fit = asset_correlation(seen.sum(2), seen[..., -2], METHODS.confidence)
        covered.append(fit.low <= book.correlation <= fit.high)
    return {"covers_correlation": float(np.mean(covered))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--cells", help="Also write each cell's figures to this CSV file")
    options = parser.parse_args()
    cells = [
        (name, replace(book, fault=fault)) for name in GROUPS for book in GROUPS[name] for fault in [None, *FAULTS]
    ]
    fitted = [("10 years", book) for book in CORNERS]
    with ProcessPoolExecutor() as pool:
        results = [*pool.map(partial(measure, runs=options.runs), (book for _, book in cells))]
        results += pool.map(partial(correlation_coverage, runs=options.runs), (book for _, book in fitted))
    rows = pd.DataFrame(
        [{"group": name} | asdict(book) | found for (name, book), found in zip(cells + fitted, results, strict=True)]
    )
    if options.cells:
        rows.to_csv(options.cells, index=False)
    ranges = rows.drop(columns=list(asdict(GRID[0]))).groupby("group", sort=False)
    shown = ranges.agg(lambda shares: f"{shares.min():.1%} to {shares.max():.1%}" if shares.notna().any() else "")
    print(f"The lowest and the highest cell, with {options.runs:,} runs each:\n\n{shown.T.to_markdown()}")


if __name__ == "__main__":
    main()
