"""One rater's diagnosis as tables."""

from collections.abc import Iterator

import pandas as pd

from analytics.diagnosis.capital import BOOK, Part
from analytics.diagnosis.changes import rating_breaks
from analytics.diagnosis.raters import Model, Rater
from analytics.diagnosis.where import Parts
from analytics.frames import SEGMENT, Tables, stacked


def of_rater(rater: Rater) -> Tables:
    parts, versions = Parts(rater), (_years(model.stake, model) for model in rater.models if model.label)
    years = stacked([_years(BOOK, rater.in_use), *versions, *parts.years_of_spots()])
    return {"weak_spots": parts.weak_spots, "rating_breaks": rating_breaks(rater), "yearly_defaults": years}


def _years(part: Part, model: Model) -> pd.DataFrame:
    """The rows of yearly_defaults for the book or a version: those that its verdict rests on, and the others."""
    if not (basis := model.calibration):
        return pd.DataFrame()

    def by_year() -> Iterator[pd.DataFrame]:
        for counts in (basis.shifts.counts, (model if model.label else model.rater).history.tested):
            figures = {
                "obligors": counts.obligors,
                "defaults": counts.defaults,
                "pd_expected_defaults": counts.expected,
            }
            yield pd.DataFrame({name: own.sum(1) for name, own in figures.items()}, pd.Index(counts.years, name="year"))

    judged, every = by_year()
    rows = pd.concat([judged.assign(is_judged=True), every.sub(judged, fill_value=0).assign(is_judged=False)])
    return rows[rows.obligors > 0].reset_index().assign(**dict(zip(SEGMENT, part, strict=True)), expected_defaults=None)
