"""How often grades are overridden, and which of the two grades the defaults bear out."""

import numpy as np
import pandas as pd

from analytics.frames import RATER, first_note, ratio, why_unseen

COHORT = [*RATER, "cohort_date"]
DIRECTIONS = ["up", "down", "none", "all"]


def grade_pds(calibration: pd.DataFrame, grades: pd.DataFrame) -> pd.DataFrame:
    """Each grade's PD on the master scale, or else its obligors' mean PD, or else its default rate over all cohorts."""
    rows = calibration.assign(pd_sum=calibration.pd * calibration.tested_obligors)
    sums = rows.groupby([*RATER, "grade"], as_index=False)[["pd_sum", "tested_obligors", "defaults", "obligors"]].sum()
    sums = sums.merge(grades[["portfolio", "grade", "master_pd"]])
    stated = sums.master_pd.fillna(pd.Series(ratio(sums.pd_sum, sums.tested_obligors)))
    pds = stated.fillna(pd.Series(ratio(sums.defaults, sums.obligors)))
    return sums[[*RATER, "grade"]].assign(grade_pd=pds, is_observed=stated.isna())


def analysis(counts: pd.DataFrame, pds: pd.DataFrame, evidence: pd.DataFrame) -> pd.DataFrame:
    before = pds.rename(columns={"grade": "grade_before", "grade_pd": "pd_before", "is_observed": "was_observed"})
    rows = counts.merge(pds, "left").merge(before, "left")
    rows = rows.assign(
        direction=np.select([rows.notches < 0, rows.notches > 0], ["up", "down"], "none"),
        moved=rows.notches.abs() * rows.obligors,
        expected_defaults=rows.grade_pd * rows.obligors,
        expected_before_override=rows.pd_before * rows.obligors,
        unpriced=rows.grade_pd.isna() | rows.pd_before.isna(),
        observed=rows.is_observed.eq(True) | rows.was_observed.eq(True),
    )
    rows = pd.concat([rows, rows[rows.notches != 0].assign(direction="all")])
    figures = ["obligors", "defaults", "moved", "expected_defaults", "expected_before_override", "unpriced", "observed"]
    grid = counts.groupby(COHORT, as_index=False).agg(cohort_obligors=("obligors", "sum"))
    grid = grid.merge(pd.DataFrame({"direction": DIRECTIONS}), "cross")
    sums = grid.join(rows.groupby([*COHORT, "direction"])[figures].sum(), [*COHORT, "direction"]).fillna(0)
    unseen = why_unseen(sums, evidence)
    is_unknown = (sums.unpriced > 0) | ((unseen != "") & (sums.observed > 0))
    return sums.assign(
        share=sums.obligors / sums.cohort_obligors,
        mean_notches=ratio(sums.moved, sums.obligors),
        defaults=sums.defaults.mask(unseen != ""),
        expected_defaults=sums.expected_defaults.mask(is_unknown),
        expected_before_override=sums.expected_before_override.mask(is_unknown),
        note=first_note(
            (sums.obligors == 0, "No obligor is in this group."),
            (unseen != "", unseen),
            (sums.unpriced > 0, "One of the grades has neither a PD nor a default rate."),
            (sums.observed > 0, "A grade without a PD expects its own default rate over all cohorts."),
        ),
    )
