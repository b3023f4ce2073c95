"""Signs that the rows were misread or are incomplete. Each sentence names the likely cause and its cure."""

from datetime import date
from math import erfc, sqrt
from typing import Any, NamedTuple

import pandas as pd

from analytics.accuracy.auc import worse_ranked_z
from analytics.findings.lights import p_words

DAYS_OF_SLACK = 7
"""A snapshot may be dated on its period's last working day."""
FEWEST_ROWS = 30
FEWEST_MISSED_EVENTS = 10


class Doubt(NamedTuple):
    test: str
    value: float | None
    sentence: str


def disagreeing_rows(history: Any, one_in: int) -> Doubt:
    sample = f", in a sample of one obligor in {one_in:,}" * (one_in > 1)
    sentence = f"On {history.disagreements:,} of {history.obligor_dates:,} obligor-dates the rows disagree{sample}."
    if history.disagreements:
        sentence += (
            f' The last in the file wins, as for "{history.disagreeing_obligor}". If they are facilities, set roll_up. '
            "If they are of different raters or kinds of rating, name a rater in columns, or use keep. If two obligors "
            "share an id, list all the parts of entity."
        )
    return Doubt("disagreeing_rows", history.disagreements / history.obligor_dates, sentence)


def no_repeats(history: Any) -> Doubt:
    sentence = f"{history.repeated / history.obligors:.0%} of the obligors have rows on more than one date."
    if not history.repeated:
        sentence = (
            "Nobody has rows on two dates, so no move can be seen. Check that entity names the obligor and not the "
            'row, and that all the files are listed. For one row a loan, set history = "loans" if a column dates '
            'the defaults, and history = "sample" if one only flags them.'
        )
    return Doubt("no_repeats", float(not history.repeated), sentence)


def unfollowed_defaults(late: int, defaults: int, last_day: date) -> Doubt:
    """`late` of the dated defaults come after the last rating, which ends the history unless as_of is set."""
    sentence = f"No default is dated after the last rating, on {last_day:%Y-%m-%d}."
    if late:
        sentence = (
            f"{late:,} of {defaults:,} defaults are left out, since they come after the last rating, on "
            f"{last_day:%Y-%m-%d}. Set as_of to the day up to which defaults are known. If each row is a loan when it "
            'was made, also set history = "loans".'
        )
    return Doubt("unfollowed_defaults", late / max(defaults, 1), sentence)


def no_moves(history: Any) -> Doubt:
    if not history.followed:
        return Doubt("no_moves", None, "Nobody is performing on two dates.")
    sentence = f"{history.moved / history.followed:.0%} of those who are performing on two dates change grade."
    if not history.moved:
        sentence = (
            "Nobody ever moves between performing grades. Check that rating in columns names the current rating, and "
            "not the grade at origination or a class of asset."
        )
    return Doubt("no_moves", float(not history.moved), sentence)


def reversed_scale(levels: pd.DataFrame) -> Doubt:
    cure = "The scale may run backwards: list its grades from best to worst."
    return Doubt("reversed_scale", *_backwards(levels, "grade", cure))


def reversed_score(levels: pd.DataFrame, score_best: str) -> Doubt:
    cure = f"""The score may run backwards: set score_best = "{"low" if score_best == "high" else "high"}"."""
    return Doubt("reversed_score", *_backwards(levels, "score", cure))


def _backwards(levels: pd.DataFrame, measure: str, cure: str) -> tuple[float | None, str]:
    """The p-value of defaulters being ranked better than survivors, or 0 if the PDs fall towards the worst level."""
    # Means of one and the same PD can differ in their last digit, which would rank them.
    priced = levels.dropna(subset="pd").astype({"pd": float}).round({"pd": 10})
    trend = priced.level.rank().corr(priced.pd.rank()) if priced.pd.nunique() > 1 else 0
    if trend < -0.8 and (measure == "grade" or len(priced) > 10):
        return 0, f"The worse the {measure}, the lower the PD. {cure}"
    z = worse_ranked_z(levels.defaults, levels.obligors - levels.defaults)
    if pd.isna(z) and trend > 0.8:
        return 1, f"The worse the {measure}, the higher the PD."
    if pd.isna(z):
        return None, f"Neither defaults nor PDs show which way the {measure}s run."
    p_value = erfc(-z / sqrt(2)) / 2
    if z >= 0:
        return p_value, f"Defaulters last had {'worse' if z > 1 else 'no better'} {measure}s than the others."
    return p_value, f"Defaulters last had better {measure}s than the others ({p_words(p_value)}). {cure}"


def partial_period(rows_by_day: pd.Series, snapshot_months: int | None, as_of: date | None) -> Doubt:
    """The share of the last period that seems to be missing. Events, which have no `snapshot_months`, go by years."""
    days, months = pd.DatetimeIndex(rows_by_day.index), snapshot_months or 12
    last_months = (days.year * 12 + days.month + months - 1) // months * months
    ends = pd.to_datetime({"year": (last_months - 1) // 12, "month": (last_months - 1) % 12 + 1, "day": 1})
    rows = pd.DataFrame({"day": days, "end": ends + pd.offsets.MonthEnd(0), "row_count": rows_by_day.to_numpy()})
    if as_of or not snapshot_months:
        rows = rows[rows.end <= pd.Timestamp(as_of or days.max())]
    sizes = rows.groupby("end").row_count.sum()
    if len(sizes) < 2:
        return Doubt("partial_period", None, "There is no earlier period to compare the last with.")
    end, earlier, last_day = sizes.index[-1], rows[rows.end < sizes.index[-1]], rows.day.max()
    is_later = (earlier.end - earlier.day).dt.days < (end - last_day).days - DAYS_OF_SLACK
    late, period = earlier.row_count[is_later].sum() / earlier.row_count.sum(), f"The period to {end:%Y-%m-%d}"
    if not snapshot_months and (days.max() > end or late * sizes.iloc[:-1].median() < FEWEST_MISSED_EVENTS):
        late = 0
    fall = 0.0
    if snapshot_months and sizes.iloc[-2] >= FEWEST_ROWS:
        usual = min((sizes / sizes.shift()).iloc[1:-1].median(), 1) if len(sizes) > 2 else 1
        fall = max(1 - sizes.iloc[-1] / (usual * sizes.iloc[-2]), 0)
    sentence = f"{period} has {sizes.iloc[-1]:,} performing rows, after {sizes.iloc[-2]:,} in the one before."
    if late > fall:
        sentence = f"{period} has no row after {last_day:%Y-%m-%d}, but {late:.0%} of earlier periods' rows came later."
    if max(late, fall) > 0.1:
        cure = ", or a shorter snapshot_every" * bool(snapshot_months and late > fall)
        sentence += f" If it is covered only in part, add the rest, or set as_of = {sizes.index[-2]:%Y-%m-%d}{cure}."
    return Doubt("partial_period", float(max(late, fall)), sentence)
