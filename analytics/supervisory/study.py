"""Every supervisory test of one rater."""

from datetime import date

import pandas as pd

from analytics.frames import Tables
from analytics.supervisory import initial, migration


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


def of_matrices(counts: pd.DataFrame, exits: pd.DataFrame, cohorts: pd.DataFrame, grades: list[str]) -> Tables:
    regulatory = counts[counts.convention == "regulatory"]
    dates = list(cohorts.cohort_date[cohorts.horizon_months == 12])
    one_year = migration.by_cohort(regulatory[regulatory.horizon_months == 12], dates, grades)
    return {
        "migration_bandwidth": migration.bandwidths(one_year, dates),
        "matrix_stability_tests": migration.matrix_stability(one_year, dates, grades),
        "supervisory_matrices": migration.forms(regulatory, exits, cohorts, grades),
    }
