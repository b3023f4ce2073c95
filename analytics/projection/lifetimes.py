"""Lifetime PDs and the rolled-forward book, from where each grade has got to by each year."""

import numpy as np
import pandas as pd

from analytics.continuous.generators import DEAD_END, NO_ROW, reaches_dead_end
from analytics.frames import Floats, Tables, as_array, first_note, joined_notes, long_frame, ratio

NO_DEFAULTS = (
    "Nobody defaulted from this grade within a year, so its first PD is 0 under any stress. "
    "Set pd_curve to give it a PD."
)


def lifetime_pds(reached: Floats, grades: list[str], why_none: str | None) -> pd.DataFrame:
    """`reached` runs over years, grades and states, and is NaN throughout if `why_none` gives a reason."""
    cumulative = reached[..., -1]
    before = np.vstack([np.zeros(len(grades)), cumulative[:-1]])
    marginal = np.maximum(cumulative - before, 0)
    conditional = ratio(marginal, (1 - before) * (before < 1 - 1e-12)).clip(0, 1)
    notes = first_note(
        (np.isnan(cumulative), why_none or NO_ROW),
        (np.isnan(conditional), "Nobody from this grade survives up to this year."),
        (cumulative[0] == 0, NO_DEFAULTS),
        (np.logical_or.accumulate([reaches_dead_end(matrix) for matrix in reached]), DEAD_END),
    )
    return long_frame(
        {"years": range(1, len(reached) + 1), "grade": grades},
        grade_rank=np.arange(1, len(grades) + 1),
        cumulative_pd=cumulative,
        marginal_pd=marginal,
        conditional_pd=conditional,
        note=notes,
    )


def rolled_forward(reached: Floats, book: pd.DataFrame, grades: list[str], why_none: str | None) -> Tables:
    """The latest book as a closed one: nobody joins, leaves or repays."""
    is_known, years = ~np.isnan(reached[0, :, -1]), range(1, len(reached) + 1)
    obligors, exposure = (as_array(book.fillna({own: 0}), own, grade=grades) for own in ("obligors", "exposure"))
    left_out, weightless = obligors[~is_known].sum(), book.without_exposure.sum() * exposure.any()
    note = why_none or joined_notes(
        f"{left_out:,.0f} of the book's obligors are left out: their grades have no row." if left_out else None,
        f"{weightless:,.0f} of the book's obligors have no exposure, and weigh nothing." if weightless else None,
        None if obligors.any() else "The latest book has no performing obligors.",
    )

    def moved(start: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """What is in each grade and its share, and the year's defaults with their rate and the cumulative one."""
        total = start[is_known].sum()
        states = start[is_known] @ reached[:, is_known] * (1 if total else np.nan)
        held, new = states[:, :-1], np.diff(states[:, -1], prepend=0).clip(0)
        rate = ratio(new, np.append(total, held.sum(1)[:-1]))
        return held, ratio(held, held.sum(1, keepdims=True)), new, rate, ratio(states[:, -1], total)

    by_number, by_exposure = moved(obligors), moved(exposure)
    mix = dict(
        zip(["obligors", "obligor_share", "exposure", "exposure_share"], by_number[:2] + by_exposure[:2], strict=True)
    )
    names = ["defaults", "default_rate", "cumulative_default_rate"]
    names += ["defaulted_exposure", "exposure_default_rate", "cumulative_exposure_default_rate"]
    rates = dict(zip(names, by_number[2:] + by_exposure[2:], strict=True))
    ranks = np.arange(1, len(grades) + 1)
    return {
        "projected_grades": long_frame({"years": years, "grade": grades}, grade_rank=ranks, **mix).assign(note=note),
        "projected_default_rates": long_frame({"years": years}, **rates).assign(note=note),
    }
