"""Measures the verdicts' false alarms and power on books with five segments, forty drivers, vintages and sizes."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from zlib import crc32

import numpy as np
import pandas as pd

from analytics.checks.records import FAULTS
from analytics.diagnosis.jumps import jump_in
from analytics.diagnosis.overlaps import with_leaders
from analytics.diagnosis.raters import Rater
from analytics.diagnosis.telling import with_sentences
from analytics.diagnosis.weak_spots import search
from benchmarks.judging import POLICY, as_rater, by_month, judge, running_tests, tests_of
from benchmarks.simulated_books import A_THIRD, Simulated, Story, simulate

CORRELATIONS = (A_THIRD, 0.12)
STORIES = [
    *(Story(None, size, correlation) for size in (2_000, 8_000) for correlation in CORRELATIONS),
    Story(None, 30_000, 0.12),
    Story(None, 8_000, A_THIRD, sector_correlation=0.03),
    *(Story(event, 8_000, 0.12) for event in ("new_model", "growth")),
    *(Story("weak_tenth", 8_000, own, years=9) for own in CORRELATIONS),
    Story("weak_tenth", 2_000, A_THIRD, years=9),
    *(
        Story(own, 5_000, A_THIRD)
        for own in ("late_excess", "sliding_accuracy", "redrawn", "recession", "frozen_driver")
    ),
]
CAUGHT_BY: dict[str | None, str] = {
    "late_excess": "calibration",
    "sliding_accuracy": "discrimination",
    "redrawn": "stability",
    "frozen_driver": "data",
}


def with_searches(book: Simulated) -> tuple[Rater, pd.DataFrame]:
    """The rater with its weak spots and its drivers' jumps, and those spots. They are taken not to overlap."""
    spots = search(book.cuts, POLICY.confidence, as_rater(book.history, book.versions).in_use_from)
    spots = with_sentences(with_leaders(spots, lambda *_: 0)).assign(comment=None, smallest_found_ratio=np.nan)
    sizes = book.history.outcomes.obligors.sum(1)
    jumps = [own.p_value for shares in book.shares if (own := jump_in(shares, sizes))]
    drivers = pd.DataFrame({"jump_p_value": np.minimum(np.array(jumps) * len(jumps), 1)})
    drivers = drivers.assign(stale_since=None, risk_driver="", sentence="")
    return as_rater(book.history, book.versions, weak_spots=spots, risk_driver_monitoring=drivers), spots


def outcome(story: Story, random: np.random.Generator) -> dict[str, bool]:
    """At the year's end, with the test of its quarters."""
    rater, spots = with_searches(simulate(story, random))
    quarters = running_tests(rater, rater.history.tested, by_month(rater.history.tested.defaults, random), 12)
    verdicts, named = judge(rater, [*tests_of(rater), *quarters]), spots[spots.is_named]
    colours = [own.status for own in verdicts.values()]
    found = {
        "any_red": "red" in colours,
        "any_alarm": any(own in FAULTS for own in colours),
        "any_spot": len(named) > 0,
    }
    if story.event in CAUGHT_BY:
        found["caught"] = verdicts[CAUGHT_BY[story.event]].status in FAULTS
    elif story.event == "weak_tenth":
        found["caught"] = ((named.segment_type == "column 2") & (named.segment == "0")).any()
    elif story.event == "recession":
        found["caught"] = any(
            own.figures.get("signs") or own.figures.get("is_cause_unknown") for own in verdicts["calibration"].results
        )
    elif (basis := rater.in_use.calibration) and len(basis.shifts.observed) > 1:
        low, high = basis.cautious(POLICY.asset_correlation).interval(POLICY.confidence)
        found["covers_shift"] = low <= 0 <= high
    return found


def measure(story: Story, runs: int) -> dict[str, float]:
    """Shares of the runs. Each story has a seed of its own, from its description."""
    random = np.random.default_rng(crc32(repr(story).encode()))
    return dict(pd.DataFrame([outcome(story, random) for _ in range(runs)]).astype(float).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    runs = parser.parse_args().runs
    with ProcessPoolExecutor() as pool:
        shares = pd.DataFrame(pool.map(partial(measure, runs=runs), STORIES))
    rows = (
        pd.DataFrame(STORIES).fillna("sound").join(shares.map(lambda own: "" if pd.isna(own) else f"{100 * own:.1f}"))
    )
    print(f"Percent of {runs:,} runs:\n\n{rows.to_markdown(index=False, disable_numparse=True)}")


if __name__ == "__main__":
    main()
