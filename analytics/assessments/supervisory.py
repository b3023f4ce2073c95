"""The supervisor's statistics on each rater's latest year, and whether a breach has lasted."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from analytics.checks.records import FAULTS, Check, Checks, Figures
from analytics.diagnosis.raters import Rater
from analytics.frames import months_before
from analytics.supervisory.binomial import binomial_p_value
from analytics.supervisory.calibration import is_prior_only
from analytics.weights import units
from analytics.years import Yearly

CHECKS = Checks()
NO_COHORT = "There is no one-year cohort: the history is shorter than a year, or 12 months is not among its horizons."
NO_DEFAULTS = (
    "No cohort has a single default, so PDs cannot be confirmed. If defaults stand in a column or a file of their own, "
    "name it as in_default, default_date, defaults_later or default_files."
)
SHORT_SCALE = "With under four grades, even a move of one notch spans half the scale, so the bandwidth shows nothing."
LASTING_YEARS, RECENT_YEARS = 3, 5


@dataclass(frozen=True)
class Statistic:
    """Measures a check by a column of a table, in the rater's latest year."""

    name: str
    table: str
    column: str
    needs: str
    """The least that the portfolio's shape of history must show: outcomes, grades, mix, moves or paths."""
    prepare: Callable[[Rater, pd.DataFrame], pd.DataFrame] = lambda _, rows: rows
    """Blanks the values that prove nothing. It may add the p-values `chance`, and `noise` for a lasting breach."""
    is_level: bool = False
    """Whether it describes the book, so that a breach which lasts is a fact, and no run of bad years."""
    is_exact: bool = False
    """Whether it is sound however small the cohort is."""
    years_spanned: int = 1

    def __call__(self, rater: Rater, rows: pd.DataFrame) -> Iterator[Figures]:
        if not _shows(rater.rows("portfolios").iloc[0])[self.needs]:
            return
        rows = rows[rows.horizon_months == 12] if "horizon_months" in rows else rows
        rows = rows.assign(period_end=months_before(rows.cohort_date, -12)) if "cohort_date" in rows else rows
        rows = self.prepare(rater, rows) if len(rows) else rows
        latest = rows[rows.period_end == rows.period_end.max()] if "period_end" in rows else rows
        if "grade" not in rows and rows.empty:
            yield {"why": NO_COHORT}
        for row in sorted(latest.to_dict("records"), key=lambda row: row.get("grade_rank", 0)):
            if why := self._objection(rater, row) or (pd.isna(row[self.column]) and row["note"]):
                yield from [row | {"why": why}] * ("grade" not in row)
            elif pd.notna(row[self.column]):
                part = {"part": f"grade {row['grade']}"} if "grade" in row else {}
                yield (
                    row | part | self._breach(rater, row, rows[rows.grade == row["grade"]] if "grade" in row else rows)
                )

    def _objection(self, rater: Rater, row: Figures) -> str | None:
        """Why a result rests on too little to deserve a colour."""
        if "period_end" not in row:
            return None
        smallest, last = rater.policy.smallest_cohort, rater.rows("raters").last_date.iloc[0]
        start, cohorts = row["period_end"] + pd.offsets.MonthEnd(-12), rater.one_year_cohorts
        if last <= start and rater.rows("portfolios").history.iloc[0] == "events":
            return f"The rater has no row after {last:%Y-%m-%d}, so its latest year shows nothing."
        if pd.notna(row.get("jeffreys_p_value")) and not rater.rows("rating_accuracy").defaults.sum():
            return NO_DEFAULTS
        size = _size(cohorts[start]) if start in cohorts else row["pairs"]
        if size < smallest and not self.is_exact:
            return f"The latest cohort has {size} of the {smallest} obligors needed."
        # An initial_auc from the settings owes nothing to the initial cohort.
        initial = cohorts.get(row.get("initial_cohort"))
        if not initial or ("initial_auc" in row and row["initial_auc"] != initial.auc):
            return None
        if row["cohort_date"] == row["initial_cohort"]:
            return "The latest cohort is the initial one, so there is nothing to compare."
        if _size(initial) < smallest:
            lack = f"{_size(initial)} of the {smallest} obligors needed"
            return f"The initial cohort has {lack}. Set a later initial_cohort."
        if "initial_auc" in row and pd.isna(initial.auc_se):
            return "The initial AUC rests on a single defaulter or survivor. Set initial_cohort or initial_auc."
        return None

    def _breach(self, rater: Rater, row: Figures, rows: pd.DataFrame) -> Figures:
        """For how many years a breach has lasted, and the p-values that would show it to be real."""
        limit, chances = rater.policy.limits[self.name], [row["chance"]] if "chance" in row else []
        if "period_end" not in row or limit.status(row[self.column]) not in FAULTS:
            return {"value": row[self.column], "chances": chances}
        first_year = (
            row.get("initial_cohort", row["period_end"] + pd.offsets.MonthEnd(-12 * self.years_spanned)).year + 1
        )
        is_in_use = rows.period_end.dt.year >= rater.takeover + self.years_spanned - 1
        rows = rows[(rows.period_end.dt.month == row["period_end"].month) & is_in_use].dropna(subset=self.column)
        yearly = Yearly(rows.period_end.dt.year.to_numpy(float), rows[self.column].to_numpy(float), np.zeros(len(rows)))
        lasted = int(np.cumprod([limit.status(value) in FAULTS for value in yearly.values[::-1]]).sum())
        if self.is_level and len(rows) >= LASTING_YEARS:
            recent, before = yearly.among(np.arange(len(rows))[-RECENT_YEARS:]), yearly.among(np.arange(len(rows) - 1))
            of_level = [
                0 if lasted >= LASTING_YEARS else recent.mean().p_above(limit.amber) if limit.high_is_bad else 1
            ]
            if limit.high_is_bad and not before.is_short and np.ptp(before.values):
                of_level.append(yearly.latest_change().p_above())
            chances += [max(p_value, row.get("noise", 0)) for p_value in of_level]
        figures = {"years_in_breach": lasted or None, "is_of_an_earlier_model": first_year < rater.takeover}
        return figures | {"value": row[self.column], "chances": chances or [1]}


def _size(cohort: Any) -> int:
    """The obligors of a row of rating_accuracy, or in a weighted sample their effective number."""
    return int(cohort.obligors if pd.isna(cohort.effective_obligors) else cohort.effective_obligors + 1e-6)


def _shows(portfolio: pd.Series) -> dict[str, bool]:
    outcomes = portfolio.history != "counts" or pd.notna(portfolio.outcome_months)
    shown = {"outcomes": outcomes, "grades": outcomes and portfolio.is_graded, "moves": portfolio.shows_moves}
    paths, mix = shown["moves"] and portfolio.history != "transitions", shown["grades"] and portfolio.history != "loans"
    return shown | {"paths": paths, "mix": mix}


def _declare(statistic: Statistic, study: str, fault: str, evidence: str, **more: Any) -> None:
    CHECKS.append(Check(statistic.name, statistic, (statistic.table,), study, fault, evidence, **more))


def _jeffreys(_: Rater, rows: pd.DataFrame) -> pd.DataFrame:
    is_empty = is_prior_only(rows.tested_defaults, rows.pd * rows.tested_obligors, units(rows, "tested_"))
    return rows.assign(
        jeffreys_p_value=rows.jeffreys_p_value.mask(is_empty),
        chance=rows.correlated_p_value,
        rate=rows.tested_defaults / rows.tested_obligors,
        percent=100 * rows.pd,
        others=(rows.obligors - rows.tested_obligors).replace(0, np.nan),
        other_defaults=rows.defaults - rows.tested_defaults,
    )


def _least_orderly(_: Rater, cells: pd.DataFrame) -> pd.DataFrame:
    """Each cohort's worst cell. Its chance is an exact test, since the supervisor's fails on a row of few obligors."""
    far, near = ((cells[own] * cells.row_obligors).round() for own in ("probability", "neighbour_probability"))
    exact = pd.Series(binomial_p_value(far + near, far, 0.5), cells.index).where(cells.p_value.notna())
    tested, lowest = (
        cells.groupby("cohort_date").p_value.transform("count"),
        exact.groupby(cells.cohort_date).transform("min"),
    )
    note = cells.note.astype(object).mask(
        tested == 0, "No cell of the latest matrix can be tested, as too few obligors moved."
    )
    cells = cells.assign(
        cells=tested, p_value=(cells.p_value * tested).clip(upper=1), chance=lowest * tested, note=note
    )
    return cells.sort_values("statistic", kind="stable").drop_duplicates("cohort_date").sort_values("cohort_date")


def _bandwidths(rater: Rater, rows: pd.DataFrame) -> pd.DataFrame:
    return rows if len(rater.history.grades) > 3 else rows.assign(upper_mwb=np.nan, lower_mwb=np.nan, note=SHORT_SCALE)


def _with_sampling_noise(rater: Rater, rows: pd.DataFrame) -> pd.DataFrame:
    sizes = pd.Series({day: _size(cohort) for day, cohort in rater.one_year_cohorts.items()}, dtype=float)
    both = 1 / (1 / rows.cohort_date.map(sizes) + 1 / rows.initial_cohort.map(sizes))
    return rows.assign(noise=chdtrc(np.maximum(rows.grades - 1, 1), both * rows.psi))


def _share(name: str, rater: Rater, rows: pd.DataFrame) -> pd.DataFrame:
    limit = np.clip(rater.policy.limits[name].amber, 0, 1)
    return rows.assign(noise=binomial_p_value(rows.performing, rows[name], limit))


def _ranked(_: Rater, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(accuracy_ratio=rows.accuracy_ratio.where(rows.auc_se.notna()))


def _could_reject(_: Rater, rows: pd.DataFrame) -> pd.DataFrame:
    """A test that could not have failed earns no green."""
    return rows.assign(p_value=rows.p_value.where(rows.can_reject.eq(True)))


def _alone(_: Rater, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop(columns="initial_cohort")


JEFFREYS = """{tested_defaults:whole} of {tested_obligors:whole} obligors defaulted ({rate:.2%}) against a PD of \
    {percent:.3g}% (Jeffreys {value:p}, or {correlated_p_value:p} allowing for bad years).
    The sample is weighted, and the tests count it as {effective_obligors:whole} obligors.
    This leaves out {others:whole} without a PD, of whom {other_defaults:whole} defaulted."""
_declare(
    Statistic("jeffreys_overall", "overall_calibration", "jeffreys_p_value", "outcomes", _jeffreys, is_exact=True),
    "calibration",
    "The latest year had more defaults than the PDs allow",
    JEFFREYS,
    borne_out_by=("pds_too_low", "latest_defaults"),
)
_declare(
    Statistic("jeffreys_grade", "calibration_tests", "jeffreys_p_value", "grades", _jeffreys, is_exact=True),
    "calibration",
    "The latest year had more defaults than the PD allows in grade {grade}",
    JEFFREYS,
    borne_out_by=("pds_too_low", "latest_defaults", "grade_defaults"),
    most_told=1,
)
_declare(
    Statistic("accuracy_ratio", "rating_accuracy", "accuracy_ratio", "outcomes", _ranked),
    "accuracy",
    "The ratings ranked risk weakly in the latest year",
    "The accuracy ratio is {value:.2f} ({ranked_defaults:whole} of {ranked_obligors:whole} defaulted).\n{note}",
    borne_out_by=("weak_accuracy", "very_weak_accuracy", "latest_accuracy"),
)
_declare(
    Statistic("auc_against_initial", "auc_tests", "p_value", "outcomes"),
    "accuracy",
    "The ratings rank risk less well than at first",
    "The AUC is {auc:.3f} against an initial {initial_auc:.3f} ({value:p}).\n{note}",
    borne_out_by=("very_weak_accuracy", "latest_accuracy", "falling_accuracy"),
)
for side, moves in [("upper", "downgrades"), ("lower", "upgrades")]:
    _declare(
        Statistic(f"{side}_bandwidth", "migration_bandwidth", f"{side}_mwb", "moves", _bandwidths, is_level=True),
        "migration",
        f"{moves.title()} span many notches",
        f"The year's {{{moves}:whole}} {moves} moved {{value:.0%}} of the way from their starting grades to the far "
        "end of the scale, so their bandwidth is {value:.2f}.",
    )
_declare(
    Statistic("matrix_stability", "matrix_stability_tests", "p_value", "moves", _least_orderly),
    "migration",
    "A longer move between grades is more common than a shorter one",
    "Longer moves should be rarer than shorter ones. Of {cells:whole} comparisons, the least favourable is that "
    "{probability:.1%} of grade {from_grade} moved to grade {to_grade}, while {neighbour_probability:.1%} ended one "
    "grade closer to where they started ({value:p}, allowing for the number of comparisons).",
)
_declare(
    Statistic("herfindahl", "concentration_tests", "herfindahl", "mix", _alone, is_level=True),
    "migration",
    "The obligors crowd into few grades",
    "The Herfindahl index is {value:.2f}, where 0 is an even spread and 1 a single grade.",
)
_declare(
    Statistic("concentration_against_initial", "concentration_tests", "p_value", "mix", _could_reject, is_level=True),
    "migration",
    "The obligors crowd into fewer grades than at first",
    "The grades' coefficient of variation is {cv:.2f} against an initial {initial_cv:.2f} ({value:p}).",
    borne_out_by=("latest_distribution",),
)
_declare(
    Statistic("population_stability", "population_stability", "psi", "mix", _with_sampling_noise, is_level=True),
    "migration",
    "The spread over the grades has shifted since the start",
    "The population stability index is {value:.3f} against the cohort of {initial_cohort:day}.\n{note}",
    borne_out_by=("latest_distribution",),
)
for name, column, years, fault, deed in [
    ("large_changes", "large_change_rate", 1, "Many ratings jump by several grades", "made a large change of grade"),
    ("reversals", "reversal_rate", 2, "Many rating changes are undone a year later", "reversed last year's move"),
]:
    _declare(
        Statistic(name, "rating_stability", column, "paths", partial(_share, name), is_level=True, years_spanned=years),
        "migration",
        fault,
        f"{{{name}:whole}} of {{performing:whole}} performing obligors ({{value:.1%}}) {deed}.",
        borne_out_by=("latest_movement",),
    )
_declare(
    Statistic("momentum", "momentum_tests", "p_value", "paths", lambda _, rows: rows.assign(chance=rows.p_value)),
    "migration",
    "One downgrade tends to be followed by another",
    "After a downgrade, {downgraded_rate:.1%} are downgraded again within a year, against {others_rate:.1%} of the "
    "others ({value:p}).\nWithin grade and year, the odds ratio is {odds_ratio:.2f}.",
)
