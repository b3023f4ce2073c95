"""Whether a segment defaults like the rest of its grade."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from analytics.frames import SEGMENT, first_note, ratio
from analytics.yearly.from_tables import chosen_horizon, in_years

FEWEST_EXPECTED = 5


def homogeneity(segment_rates: pd.DataFrame, is_sample: bool, is_weighted: bool = False) -> pd.DataFrame:
    """Mantel and Haenszel's test with a stratum for each year, for one rater, with Holm's correction."""
    months = chosen_horizon(segment_rates)
    rows = segment_rates[(segment_rates.horizon_months == months) & segment_rates.default_rate.notna()]
    key, counts = ["grade_rank", "grade", *SEGMENT], ["obligors", "defaults"]
    rows = in_years(rows, months * (not is_sample), months).groupby([*key, "year"], as_index=False)[counts].sum()
    grade = rows.groupby(["grade", "segment_type", "year"])[counts].transform("sum").astype(float)
    share, rest = rows.obligors / grade.obligors, grade - rows[counts]
    spread = ratio(grade.defaults * (grade.obligors - grade.defaults), grade.obligors - 1)
    rows = rows.assign(
        other_obligors=rest.obligors,
        other_defaults=rest.defaults,
        expected_defaults=share * grade.defaults,
        variance=np.nan_to_num(share * (1 - share) * spread),
    )
    sums = rows.drop(columns="year").groupby(key, as_index=False).sum()
    fewer = np.minimum(sums.expected_defaults, sums.defaults + sums.other_defaults - sums.expected_defaults)
    gap = np.maximum((sums.defaults - sums.expected_defaults).abs() - 0.5, 0)
    p_values = pd.Series(2 * ndtr(-ratio(gap, np.sqrt(sums.variance) * (fewer >= FEWEST_EXPECTED) * (not is_weighted))))
    ordered = p_values.dropna().sort_values(kind="stable")
    return sums.assign(
        horizon_months=months,
        p_value=p_values,
        adjusted_p_value=(ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1),
        note=first_note(
            (is_weighted, "The test cannot allow for weights. segment_calibration tests each segment's PDs."),
            (sums.other_obligors == 0, "The grade has no other segment."),
            (p_values.isna(), f"Under {FEWEST_EXPECTED} defaults are expected in the segment, or in the rest."),
        ),
    )
