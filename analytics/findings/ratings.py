"""Results on each rater's latest year."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analytics.findings import sentences
from analytics.findings.lights import Result
from analytics.frames import RATER, Tables, months_before
from analytics.supervisory.calibration import PRIOR_ONLY

NO_COHORT = "There is no one-year cohort: the history is shorter than a year, or 12 months is not among its horizons."
NO_DEFAULTS = (
    "No cohort has a single default, so PDs cannot be confirmed. If defaults stand in a column or a file of their own, "
    "name it as in_default, default_date, defaults_later or default_files."
)
FEWEST_FOR_A_BANDWIDTH = 4
SHORT_SCALE = "With under four grades, even a move of one notch spans half the scale, so the bandwidth shows nothing."
ANY_SIZE = ("jeffreys_overall", "jeffreys_grade", "momentum")
"""The tests that are sound however small the latest cohort is."""
AGAINST_INITIAL = ("auc_against_initial", "concentration_against_initial", "population_stability")


@dataclass(frozen=True)
class Test:
    study: str
    name: str
    table: str
    column: str
    words: sentences.Words
    needs: str = "outcomes"
    """The least that a portfolio must show, among the columns of `what_is_shown`."""


def _bandwidth(side: str, moves: str) -> Test:
    column = f"{side}_mwb"
    return Test(
        "migration", f"{side}_bandwidth", "migration_bandwidth", column, sentences.bandwidth(column, moves), "moves"
    )


def _share(name: str, column: str, deed: str) -> Test:
    return Test("migration", name, "rating_stability", column, sentences.share(name, column, deed), "paths")


BY_GRADE = Test("calibration", "jeffreys_grade", "calibration_tests", "jeffreys_p_value", sentences.calibration)
TESTS = [
    Test("calibration", "jeffreys_overall", "overall_calibration", "jeffreys_p_value", sentences.calibration),
    Test("accuracy", "accuracy_ratio", "rating_accuracy", "accuracy_ratio", sentences.accuracy),
    Test("accuracy", "auc_against_initial", "auc_tests", "p_value", sentences.auc),
    _bandwidth("upper", "downgrades"),
    _bandwidth("lower", "upgrades"),
    Test("migration", "matrix_stability", "matrix_stability_tests", "p_value", sentences.cell, "moves"),
    Test("migration", "herfindahl", "concentration_tests", "herfindahl", sentences.herfindahl, "mix"),
    Test(
        "migration",
        "concentration_against_initial",
        "concentration_tests",
        "rejecting_p_value",
        sentences.concentration,
        "mix",
    ),
    Test("migration", "population_stability", "population_stability", "psi", sentences.population, "mix"),
    _share("large_changes", "large_change_rate", "made a large change of grade"),
    _share("reversals", "reversal_rate", "reversed their move of the year before"),
    Test("migration", "momentum", "momentum_tests", "p_value", sentences.momentum, "paths"),
]


def what_is_shown(portfolios: pd.DataFrame) -> pd.DataFrame:
    """For each portfolio, whether its shape shows outcomes, outcomes by grade, moves, paths, and a book's mix."""
    outcomes = (portfolios.history != "counts") | portfolios.outcome_months.notna()
    paths = portfolios.shows_moves & (portfolios.history != "transitions")
    shown = {"outcomes": outcomes, "grades": outcomes & portfolios.is_graded, "moves": portfolios.shows_moves}
    mix = shown["grades"] & (portfolios.history != "loans")
    return pd.DataFrame(shown | {"paths": paths, "mix": mix}).set_axis(portfolios.portfolio)


class Evidence:
    """Whether a result rests on enough to deserve a colour."""

    def __init__(self, accuracy: pd.DataFrame, raters: pd.DataFrame, portfolios: pd.DataFrame, smallest: int) -> None:
        one_year = accuracy[accuracy.horizon_months == 12]
        self.cohorts = {(row.portfolio, row.rater, row.cohort_date): row for row in one_year.itertuples()}
        self.last_dates, self.smallest = raters.set_index(RATER).last_date, smallest
        self.events = set(portfolios.portfolio[portfolios.history == "events"])
        self.defaults = accuracy.groupby(RATER).defaults.sum()

    def objection(self, test: Test, row: Any) -> str | None:
        if not hasattr(row, "period_end"):
            return None
        start, last = row.period_end + pd.offsets.MonthEnd(-12), self.last_dates[row.portfolio, row.rater]
        if last <= start and row.portfolio in self.events:
            return f"The rater has no row after {last:%Y-%m-%d}, so its latest year shows nothing."
        if (
            test.study == "calibration"
            and pd.notna(row.jeffreys_p_value)
            and not self.defaults[row.portfolio, row.rater]
        ):
            return NO_DEFAULTS
        cohort = self.cohorts.get((row.portfolio, row.rater, start))
        size = cohort.obligors if cohort else row.pairs
        if size < self.smallest and test.name not in ANY_SIZE:
            return f"The latest cohort has {size} of the {self.smallest} obligors needed."
        return self._to_initial(test, row) if test.name in AGAINST_INITIAL else None

    def _to_initial(self, test: Test, row: Any) -> str | None:
        initial = self.cohorts.get((row.portfolio, row.rater, row.initial_cohort))
        is_auc = test.name == "auc_against_initial"
        # An initial_auc from the settings owes nothing to the initial cohort.
        if not initial or (is_auc and row.initial_auc != initial.auc):
            return None
        if row.cohort_date == row.initial_cohort:
            return "The latest cohort is the initial one, so there is nothing to compare."
        if initial.obligors < self.smallest:
            size = f"{initial.obligors} of the {self.smallest} obligors needed"
            return f"The initial cohort has {size}. Set a later initial_cohort."
        if is_auc and pd.isna(initial.auc_se):
            return "The initial AUC rests on a single defaulter or survivor. Set initial_cohort or initial_auc."
        return None


def results(tables: Tables, raters: pd.DataFrame, portfolios: pd.DataFrame, smallest_cohort: int) -> Iterator[Result]:
    """Every test that each rater's shape of history allows, and each tested grade's calibration."""
    latest, shown = _testable(tables), what_is_shown(portfolios)
    evidence = Evidence(tables["rating_accuracy"], raters, portfolios, smallest_cohort)
    for test in TESTS:
        rows = {(row.portfolio, row.rater): row for row in latest[test.table].itertuples()}
        for portfolio, rater in raters.loc[raters.portfolio.map(shown[test.needs]), RATER].itertuples(index=False):
            if row := rows.get((portfolio, rater)):
                yield _result(test, row, rater, evidence.objection(test, row))
            else:
                yield Result(test.study, test.name, test.table, portfolio, rater, rater, None, NO_COHORT)
    for row in latest[BY_GRADE.table].dropna(subset=BY_GRADE.column).itertuples():
        if shown.grades[row.portfolio] and not evidence.objection(BY_GRADE, row):
            yield _result(BY_GRADE, row, f"{row.rater}, grade {row.grade}")


def _testable(tables: Tables) -> Tables:
    latest = {name: _latest(tables[name]) for name in {test.table for test in [*TESTS, BY_GRADE]}}
    latest["matrix_stability_tests"] = _least_orderly(latest["matrix_stability_tests"])
    concentration = latest["concentration_tests"]
    # A test that could not have failed earns no green.
    concentration["rejecting_p_value"] = concentration.p_value.where(concentration.can_reject.eq(True))
    for calibration in (latest["calibration_tests"], latest["overall_calibration"]):
        calibration.loc[calibration.note == PRIOR_ONLY, "jeffreys_p_value"] = None
    bandwidths, scales = latest["migration_bandwidth"], tables["grades"]
    is_short = bandwidths.portfolio.map((~scales.is_default).groupby(scales.portfolio).sum()) < FEWEST_FOR_A_BANDWIDTH
    bandwidths.loc[is_short, ["upper_mwb", "lower_mwb"]] = None
    bandwidths["note"] = bandwidths.note.astype(object).mask(is_short, SHORT_SCALE)
    accuracy = latest["rating_accuracy"]
    accuracy["accuracy_ratio"] = accuracy.accuracy_ratio.where(accuracy.auc_se.notna())
    return latest


def _result(test: Test, row: Any, subject: str, objection: str | None = None) -> Result:
    value, period_end = None if objection else getattr(row, test.column), getattr(row, "period_end", None)
    sentence = objection or (row.note if pd.isna(value) else test.words(row))
    return Result(test.study, test.name, test.table, row.portfolio, row.rater, subject, value, sentence, period_end)


def _latest(table: pd.DataFrame) -> pd.DataFrame:
    if "horizon_months" in table:
        table = table[table.horizon_months == 12]
    if "cohort_date" in table:
        table = table.assign(period_end=months_before(table.cohort_date, -12))
    if "period_end" in table:
        table = table[table.period_end == table.groupby(RATER).period_end.transform("max")]
    return table.copy()


def _least_orderly(cells: pd.DataFrame) -> pd.DataFrame:
    tested = cells.groupby(RATER).p_value.transform("count")
    cells = cells.assign(cells=tested, p_value=(cells.p_value * tested).clip(upper=1))
    cells.loc[tested == 0, "note"] = "No cell of the latest matrix can be tested, as too few obligors moved."
    return cells.sort_values("statistic", kind="stable").drop_duplicates(RATER)
