"""Figures that are weighted by exposure."""

import pandas as pd

from analytics.frames import RATER, is_among, joined_notes


def has_exposures(rows: pd.DataFrame, counts: pd.DataFrame) -> pd.Series:
    """For each row, whether any of its rater's counts has an exposure."""
    return is_among(rows, counts.loc[counts.exposure.notna(), RATER], RATER)


def with_weight_note(notes: pd.Series, weightless: pd.Series, obligors: pd.Series, exposure: pd.Series) -> pd.Series:
    """The notes, each followed by who weighs nothing. `exposure` is NaN for a rater without exposures."""
    notes, lacks = notes.astype(object), exposure.notna() & (obligors > 0) & ((weightless > 0) | (exposure == 0))
    added = (
        f"Obligors without an exposure weigh nothing: {some:,} of {max(every, some):,.0f}."
        if some
        else "The exposures are all zero."
        for some, every in zip(weightless[lacks], obligors[lacks], strict=True)
    )
    notes[lacks] = list(map(joined_notes, notes[lacks].fillna(""), added))
    return notes
