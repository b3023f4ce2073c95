"""Measures false greens, sound books' standings and alarms through the year, and the power for waves and sizes."""

import argparse
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from zlib import crc32

import numpy as np
import pandas as pd

from analytics.checks.records import FAULTS
from analytics.checks.verdicts import STANDINGS
from analytics.yearly.history import Defaults
from analytics.yearly.versions import Versions
from benchmarks import simulated_books
from benchmarks.diagnosis_rates import with_searches
from benchmarks.judging import as_rater, by_month, judge, running_tests, tests_of
from benchmarks.simulated_raters import FIRST_YEAR, PDS, Book, as_history, simulate

YEARS, CORRELATIONS, PERSISTENCE = (1, 2, 4, 10), (0.03, 0.12), 0.3
DRIVERS = 5
VERSION_SHARES = [0.5, 0.2, 0.1, 0.1, 0.05, 0.05]
SEASONS = (3, 1, 1, 1)
"""Half of a year's defaults fall in its first quarter."""
Outcomes = Iterator[dict[str, bool]]


@dataclass(frozen=True)
class Cell:
    question: str
    years: int
    correlation: float
    obligors: int = 5_000

    def book(self, fault: str | None = None, more_years: int = 0) -> Book:
        return Book(self.obligors, self.correlation, PERSISTENCE, True, self.years + more_years, fault)


def sound(cell: Cell, runs: int, random: np.random.Generator) -> Outcomes:
    """With segments, drivers, vintages and sizes. The standings are those at the year's end."""
    story = simulated_books.Story(None, cell.obligors, cell.correlation, cell.years, drivers=DRIVERS)
    for _ in range(runs):
        book = simulated_books.simulate(story, random)
        tests = tests_of(rater := with_searches(book)[0])
        years, monthly = book.with_next_year, by_month(book.with_next_year.defaults, random)
        at_end = running_tests(rater, rater.history.tested, monthly[:-1], 12)
        verdicts = judge(rater, [*tests, *at_end])
        found = {
            f"{question} {standing}": verdicts[question].standing == standing
            for question, standing in product(("calibration", "discrimination"), STANDINGS)
        }
        found["calibration green"] = verdicts["calibration"].status == "green"
        for month in range(1, 13):
            colours = {
                own.status
                for own in [*tests, *(at_end if month == 12 else running_tests(rater, years, monthly, month))]
            }
            found |= {f"red {month}": "red" in colours, f"alarm {month}": bool(colours & {*FAULTS})}
        yield found


def seasons(cell: Cell, runs: int, random: np.random.Generator) -> Outcomes:
    """The running year's false alarms in March and September, if the first quarter is always the worst."""
    for counts in simulate(cell.book(more_years=1), runs, random):
        years = as_history(counts).tested
        rater, monthly = as_rater(as_history(counts[:-1])), by_month(years.defaults, random, SEASONS)
        yield {
            f"amber {month}": any(own.status in FAULTS for own in running_tests(rater, years, monthly, month))
            for month in (3, 9)
        }


def false_green(fault: str, question: str, cell: Cell, runs: int, random: np.random.Generator) -> Outcomes:
    """Without the search for weak spots and the running year, which could only take greens away."""
    for counts in simulate(cell.book(fault), runs, random):
        yield {"green": judge(as_rater(as_history(counts)))[question].status == "green"}


def doubled_after_a_change(cell: Cell, runs: int, random: np.random.Generator) -> Outcomes:
    """A sound model of eight years gives way to one whose PDs are half the truth."""
    olds, news = (
        simulate(replace(cell.book(), years=8), runs, random),
        simulate(cell.book("doubled_defaults"), runs, random),
    )
    for old, new in zip(olds, news, strict=True):
        part = (history := as_history(np.concatenate([old, new]))).since(FIRST_YEAR + 8)
        versions = Versions({"new": part}, part, ["old"], as_history(old), FIRST_YEAR + 7)
        yield {"green": judge(as_rater(history, versions))["calibration"].status == "green"}


def side_by_side(cell: Cell, runs: int, random: np.random.Generator) -> Outcomes:
    """Six sound versions share a book."""
    for counts in simulate(cell.book(), runs, random):
        split = np.moveaxis(random.multinomial(counts.astype(int), VERSION_SHARES), -1, 0)
        versions = Versions(
            {str(at): as_history(own * 1.0) for at, own in enumerate(split)}, history := as_history(counts)
        )
        colours = {own.status for own in tests_of(as_rater(history, versions))}
        yield {"red": "red" in colours, "alarm": bool(colours & {*FAULTS})}


def wave(is_on_top: bool, cell: Cell, runs: int, random: np.random.Generator) -> Outcomes:
    """A quarter has just ended with eight times the defaults of its PDs, or `is_on_top` of its good or bad year.

    Each quarter takes its turn.
    """
    for run, counts in enumerate(simulate(cell.book(more_years=1), runs, random)):
        month, monthly = 3 * (run % 4 + 1), by_month(counts[..., -2], random)
        usual = counts[-1, :, -2] / 4
        wanted = 8 * (usual if is_on_top else counts[-1].sum(1) * (1 - (1 - PDS) ** 0.25))
        more = np.minimum(random.poisson(np.maximum(wanted - usual, 0)), np.diagonal(counts[-1]))
        monthly[-1, :, month - 3 : month] += random.multinomial(more.astype(int), [1 / 3] * 3)
        counts[-1, :, -2] += more
        counts[-1, :, :-2] -= np.diag(more)
        years: Defaults = as_history(counts).tested
        results = running_tests(as_rater(as_history(counts if month == 12 else counts[:-1])), years, monthly, month)
        yield dict.fromkeys(["found", f"found in month {month}"], any(own.status in FAULTS for own in results))


def large_loans(cell: Cell, runs: int, random: np.random.Generator) -> Outcomes:
    story = simulated_books.Story("large_loans", cell.obligors, cell.correlation, cell.years, drivers=DRIVERS)
    for _ in range(runs):
        spots = with_searches(simulated_books.simulate(story, random))[1]
        yield {"found": ((spots.status == "amber") & (spots.segment_type == "column 1") & (spots.segment == "0")).any()}


QUESTIONS: dict[str, Callable[[Cell, int, np.random.Generator], Outcomes]] = {
    "sound": sound,
    "doubled": partial(false_green, "doubled_defaults", "calibration"),
    "weak_ranking": partial(false_green, "weak_ranking", "discrimination"),
    "doubled_after_a_change": doubled_after_a_change,
    "side_by_side": side_by_side,
    "seasons": seasons,
    "wave": partial(wave, False),
    "wave_on_top": partial(wave, True),
    "large_loans": large_loans,
}
CELLS = [Cell(*own) for own in product(QUESTIONS, YEARS, CORRELATIONS)]
CELLS += [Cell(*own) for own in product(("doubled", "weak_ranking"), YEARS, CORRELATIONS, (100, 1_000, 200_000))]


def measure(cell: Cell, runs: int) -> dict[str, float]:
    """Shares of the runs. Each cell has a seed of its own, from its description."""
    outcomes = QUESTIONS[cell.question](cell, runs, np.random.default_rng(crc32(repr(cell).encode())))
    return dict(pd.DataFrame(outcomes).astype(float).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    parser.add_argument("questions", nargs="*", default=list(QUESTIONS))
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for question in options.questions:
            cells = [cell for cell in CELLS if cell.question == question]
            keys = pd.MultiIndex.from_frame(pd.DataFrame(cells).drop(columns="question"))
            shares = pd.DataFrame(pool.map(partial(measure, runs=options.runs), cells), keys)
            print(
                f"\n{question}, in percent of {options.runs:,} runs:\n\n{(100 * shares).round(1).T.to_string()}",
                flush=True,
            )


if __name__ == "__main__":
    main()
