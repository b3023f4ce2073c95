"""Every supervisory test of one rater."""

from datetime import date

import pandas as pd

from analytics.frames import Tables
from analytics.supervisory import initial, migration, sample


def against_initial(
    by_grade: pd.DataFrame, accuracy: pd.DataFrame, stated: date | None, stated_auc: float | None, significance: float
) -> Tables:
    tables = {"auc_tests": initial.auc_tests(accuracy[accuracy.horizon_months == 12], stated, stated_auc)}
    if by_grade.grade.nunique() == 1:
        return tables
    return tables | {
        "concentration_tests": initial.concentration(by_grade, stated, significance),
        "population_stability": initial.population_stability(by_grade, stated),
    }


def of_matrices(
    counts: pd.DataFrame, exits: pd.DataFrame, stale: pd.DataFrame, cohorts: pd.DataFrame, grades: list[str]
) -> Tables:
    """The SEC's form has every rating, and the rest have the ECB's sample."""
    regulatory = counts[counts.convention == "regulatory"]
    in_sample = sample.counts_without(regulatory, stale), sample.counts_without(exits, stale[stale.to_state == "EXIT"])
    dates = list(cohorts.cohort_date[cohorts.horizon_months == 12])
    one_year = migration.by_cohort(in_sample[0][in_sample[0].horizon_months == 12], dates, grades)
    return {
        "migration_bandwidth": migration.bandwidths(one_year, dates),
        "matrix_stability_tests": migration.matrix_stability(one_year, dates, grades),
        "supervisory_matrices": migration.forms({"ecb": in_sample, "nrsro": (regulatory, exits)}, cohorts, grades),
    }
