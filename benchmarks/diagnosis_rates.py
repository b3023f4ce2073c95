"""Measures the verdicts' false alarms and power on books with five segments, forty risk drivers and vintages."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from zlib import crc32

import numpy as np
import pandas as pd

from analytics.assessments.calibration import Basis
from analytics.assessments.checks import Check, Context, Question
from analytics.assessments.verdicts import assess
from analytics.diagnosis.jumps import jump_in
from analytics.diagnosis.weak_spots import search
from benchmarks.error_rates import ALARMS, POLICY
from benchmarks.simulated_books import A_THIRD, Simulated, Story, simulate

CORRELATIONS = (A_THIRD, 0.12)
STORIES = [
    *(Story(None, size, correlation) for size in (2_000, 8_000) for correlation in CORRELATIONS),
    Story(None, 30_000, 0.12),
    Story(None, 8_000, 0.12, years=5),
    Story(None, 8_000, A_THIRD, years=1),
    Story(None, 8_000, A_THIRD, sector_correlation=0.03),
    *(Story(event, 8_000, 0.12) for event in ("new_model", "growth")),
    *(Story("weak_tenth", 8_000, own, years=9) for own in CORRELATIONS),
    Story("weak_tenth", 2_000, A_THIRD, years=9),
    *(
        Story(own, 5_000, A_THIRD)
        for own in ("late_excess", "sliding_accuracy", "redrawn", "recession", "frozen_driver")
    ),
]
CAUGHT_BY: dict[str | None, Question] = {
    "late_excess": "calibration",
    "sliding_accuracy": "discrimination",
    "redrawn": "stability",
    "frozen_driver": "data",
}


def outcome(story: Story, book: Simulated) -> dict[str, bool]:
    in_use = book.versions.current.history if book.versions else book.history
    shifts = Basis.of(in_use.tested, POLICY.asset_correlation).shifts
    spots = search(book.cuts, POLICY.confidence, shifts.counts.years[0])
    jumps = [own.p_value for shares in book.shares if (own := jump_in(shares, np.full(len(shares), story.obligors)))]
    context = Context(
        book.versions,
        Check("weak_spots", min(spots.adjusted_p_value[spots.counts_against], default=1), "", ""),
        drivers=Check("stale_drivers", min(min(jumps) * len(jumps), 1), "", "") if jumps else None,
    )
    verdicts, named = assess(book.history, POLICY, context), spots[spots.is_named]
    colours = [own.status for own in verdicts.values()]
    found = {
        "any_red": "red" in colours,
        "any_alarm": any(own in ALARMS for own in colours),
        "any_spot": len(named) > 0,
    }
    if story.event in CAUGHT_BY:
        found["caught"] = verdicts[CAUGHT_BY[story.event]].status in ALARMS
    elif story.event == "weak_tenth":
        found["caught"] = ((named.segment_type == "column 1") & (named.segment == "0")).any()
    elif story.event == "recession":
        found["caught"] = "bad year" in verdicts["calibration"].sentence
    elif len(shifts.observed) > 1:
        low, high = shifts.interval(POLICY.confidence)
        found["covers_shift"] = low <= 0 <= high
    return found


def measure(story: Story, runs: int) -> dict[str, float]:
    """Shares of the runs. Each story has a seed of its own, from its description."""
    random = np.random.default_rng(crc32(repr(story).encode()))
    return dict(pd.DataFrame([outcome(story, simulate(story, random)) for _ in range(runs)]).astype(float).mean())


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
