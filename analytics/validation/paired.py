"""Whether one of two rankings of the same obligors is the better."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from analytics.frames import first_note, ratio


def paired_tests(aucs: pd.DataFrame) -> pd.DataFrame:
    """DeLong, DeLong and Clarke-Pearson (1988), from the table paired_aucs."""
    statistic = ratio(aucs.auc - aucs.other_auc, aucs.difference_se)
    fewer = np.minimum(aucs.defaults, aucs.obligors - aucs.defaults)
    return aucs.assign(
        statistic=statistic,
        p_value=2 * ndtr(-np.abs(statistic)),
        note=first_note(
            (aucs.difference_se.isna(), "The test needs two defaulters and two survivors."),
            (np.isnan(statistic), "The two rankings differ alike for every obligor, or not at all."),
            (fewer < 10, "With under ten defaulters or survivors, the p-value is a rough guide."),
        ),
    )
