"""Signs that the rows were misread or are incomplete, each with its likely cause and its cure.

Intake calls their `measure`, so that `notchwork check` finds what a build does, and stores the figures in `doubts`.
"""

from collections.abc import Iterator
from datetime import date
from functools import partial
from math import erfc, sqrt
from typing import Any

import pandas as pd

from analytics.accuracy.auc import worse_ranked_z
from analytics.checks.records import Checks, Figures

CHECKS = Checks()
CORRECT = "Have the data corrected, and build again before you rely on the other verdicts."
SUPPLY_DEFAULTS = (
    "If a label stands for default, list it among the scale's defaults. If a column or a file of its own records them, "
    "name that as in_default, default_date, defaults_later or default_files."
)
doubt = partial(CHECKS.declare, "data", advice=CORRECT, source_table="rating_events")
DAYS_OF_SLACK = 7
"""A snapshot may be dated on its period's last working day."""
FEWEST_ROWS = 30
FEWEST_MISSED_EVENTS = 10
DIRECTION = """The worse the {measure}, the {pds_are} the PD.
    Defaulters last had {defaulters_had} {measure}s than the others.
    {is_backwards:if}{pds_are:unless}Chance would give that with {value:p}.
    {is_backwards:if}"""


@doubt(
    fault="Rows for the same obligor and date disagree",
    evidence="""On {disagreements:whole} of {obligor_dates:whole} obligor-dates the rows disagree.
    That is in a sample of one obligor in {one_in:whole}.
    {value:if}The last in the file wins, as for "{example}". If they are facilities, set roll_up.
    {value:if}If they are of different raters or kinds of rating, name a rater in columns, or use keep.
    {value:if}If two obligors share an id, list all the parts of entity.""",
)
def disagreeing_rows(history: Any, one_in: int) -> Iterator[Figures]:
    counts = {"disagreements": history.disagreements, "obligor_dates": history.obligor_dates}
    sample = {"example": history.disagreeing_obligor, "one_in": one_in if one_in > 1 else None}
    yield counts | sample | {"value": history.disagreements / history.obligor_dates}


@doubt(
    fault="No obligor appears twice",
    evidence="""{value:unless}{share:.0%} of the obligors have rows on more than one date.
    {value:if}Nobody has rows on two dates, so no move can be seen.
    {value:if}Check that entity names the obligor and not the row, and that all the files are listed.
    {value:if}For one row a loan, set history = "loans" if a column dates the defaults, and history = "sample" if one \
        only flags them.""",
)
def no_repeats(history: Any) -> Iterator[Figures]:
    yield {"value": float(not history.repeated), "share": history.repeated / history.obligors}


@doubt(
    fault="The latest defaults are not counted",
    evidence="""{late:unless}No default is dated after the last rating, on {last_day}.
    {late:if}{late:whole} of {defaults:whole} defaults are left out, as they follow the last rating, on {last_day}.
    {late:if}Set as_of to the day up to which defaults are known.
    {late:if}If each row is a loan when it was made, also set history = "loans".""",
    is_a_matter_of_degree=True,
)
def unfollowed_defaults(late: int, defaults: int, last_day: date) -> Iterator[Figures]:
    """`late` of the dated defaults come after the last rating, which ends the history unless as_of is set."""
    yield {"value": late / max(defaults, 1), "late": late, "defaults": defaults, "last_day": f"{last_day:%Y-%m-%d}"}


@doubt(
    fault="No rating ever changes",
    evidence="""{value:unless}{share:.0%} of those who are performing on two dates change grade.
    {value:if}Nobody ever moves between performing grades.
    {value:if}Check that rating in columns is the current rating, not the grade at origination or an asset class.""",
)
def no_moves(history: Any) -> Iterator[Figures]:
    if history.followed:
        yield {"value": float(not history.moved), "share": history.moved / history.followed}
    else:
        yield {"why": "Nobody is performing on two dates."}


@doubt(
    fault="The grades seem to run backwards",
    evidence=DIRECTION + "The scale may run backwards: list its grades from best to worst.",
)
def reversed_scale(levels: pd.DataFrame) -> Iterator[Figures]:
    yield _direction(levels, "grade")


@doubt(
    fault="The score seems to run backwards",
    evidence=DIRECTION + 'The score may run backwards: set score_best = "{other_end}".',
)
def reversed_score(levels: pd.DataFrame, score_best: str) -> Iterator[Figures]:
    yield _direction(levels, "score") | {"other_end": "low" if score_best == "high" else "high"}


def _direction(levels: pd.DataFrame, measure: str) -> Figures:
    """The p-value of defaulters being ranked better than survivors, or 0 if the PDs fall towards the worst level."""
    # Means of one and the same PD can differ in their last digit, which would rank them.
    priced = levels.dropna(subset="pd").astype({"pd": float}).round({"pd": 10})
    trend = priced.level.rank().corr(priced.pd.rank()) if priced.pd.nunique() > 1 else 0
    figures = {"measure": measure, "pds_are": None, "defaulters_had": None}
    if trend < -0.8 and (measure == "grade" or len(priced) > 10):
        return figures | {"value": 0, "chances": [0], "pds_are": "lower", "is_backwards": True}
    if pd.isna(z := worse_ranked_z(levels.defaults, levels.obligors - levels.defaults)):
        unknown = {"why": f"Neither defaults nor PDs show which way the {measure}s run."}
        return figures | {"value": 1, "pds_are": "higher"} if trend > 0.8 else unknown
    p_value, had = erfc(-z / sqrt(2)) / 2, "worse" if z > 1 else "no better" if z >= 0 else "better"
    return figures | {"value": p_value, "chances": [p_value], "defaulters_had": had, "is_backwards": bool(z < 0)}


@doubt(
    fault="The latest period seems incomplete",
    evidence="""{ends_early:unless}The period to {end} has {rows:whole} performing rows, after {before:whole} before.
    {ends_early:if}The period to {end} has no row after {last_day}, but {value:.0%} of earlier periods' rows came later.
    {is_short:if}If it is covered only in part, add the rest, or set as_of = {end_before}.
    {is_short:if}{ends_early:if}{is_of_snapshots:if}A shorter snapshot_every may also mend it.""",
)
def partial_period(rows_by_day: pd.Series, snapshot_months: int | None, as_of: date | None) -> Iterator[Figures]:
    """The share of the last period that seems to be missing. Events, which have no `snapshot_months`, go by years."""
    days, months = pd.DatetimeIndex(rows_by_day.index), snapshot_months or 12
    last_months = (days.year * 12 + days.month + months - 1) // months * months
    ends = pd.to_datetime({"year": (last_months - 1) // 12, "month": (last_months - 1) % 12 + 1, "day": 1})
    rows = pd.DataFrame({"day": days, "end": ends + pd.offsets.MonthEnd(0), "row_count": rows_by_day.to_numpy()})
    if as_of or not snapshot_months:
        rows = rows[rows.end <= pd.Timestamp(as_of or days.max())]
    if len(sizes := rows.groupby("end").row_count.sum()) < 2:
        yield {"why": "There is no earlier period to compare the last with."}
        return
    end, earlier, last_day = sizes.index[-1], rows[rows.end < sizes.index[-1]], rows.day.max()
    is_later = (earlier.end - earlier.day).dt.days < (end - last_day).days - DAYS_OF_SLACK
    late, fall = earlier.row_count[is_later].sum() / earlier.row_count.sum(), 0.0
    if not snapshot_months and (days.max() > end or late * sizes.iloc[:-1].median() < FEWEST_MISSED_EVENTS):
        late = 0
    if snapshot_months and sizes.iloc[-2] >= FEWEST_ROWS:
        usual = min((sizes / sizes.shift()).iloc[1:-1].median(), 1) if len(sizes) > 2 else 1
        fall = max(1 - sizes.iloc[-1] / (usual * sizes.iloc[-2]), 0)
    dates = {"end": f"{end:%Y-%m-%d}", "last_day": f"{last_day:%Y-%m-%d}", "end_before": f"{sizes.index[-2]:%Y-%m-%d}"}
    signs = {
        "ends_early": bool(late > fall),
        "is_short": bool(max(late, fall) > 0.1),
        "is_of_snapshots": snapshot_months,
    }
    yield dates | signs | {"value": float(max(late, fall)), "rows": int(sizes.iloc[-1]), "before": int(sizes.iloc[-2])}
