"""Rolls performing balances forward, by the shares that moved between states in each of the last twelve months."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.frames import Floats, as_array, first_note, long_frame, ratio, stacked

MONTHS = 12
OUTCOMES = ["DEFAULT", "EXIT"]


def forecasts(moves: pd.DataFrame, book: pd.DataFrame, grades: list[str], lgd: float) -> pd.DataFrame:
    """From the latest book, and as backtests from its earlier anniversaries.

    `moves` has one rater's regulatory transition_counts, and `book` its rows of latest_book.
    """
    moves = moves.assign(exposure=moves.exposure.fillna(0))
    monthly, states = moves[moves.horizon_months == 1], [*grades, *OUTCOMES]
    if book.empty or not (monthly.exposure > 0).any():
        return pd.DataFrame()
    latest = book.book_date.max()
    balances = as_array(book.assign(exposure=book.exposure.fillna(0)), "exposure", grade=states)
    parts = [_forecast(monthly, latest, balances, states).assign(is_backtest=False)]
    return stacked([*parts, *_backtests(moves, latest, states)]).assign(
        loss=lambda rows: lgd * rows.balance.where(rows.state == "DEFAULT")
    )


def _backtests(moves: pd.DataFrame, latest: pd.Timestamp, states: list[str]) -> Iterator[pd.DataFrame]:
    monthly, yearly = moves[moves.horizon_months == 1], moves[moves.horizon_months == MONTHS]
    for start, cohort in yearly[yearly.cohort_date.dt.month == latest.month].groupby("cohort_date"):
        rows = _forecast(monthly, start, as_array(cohort, "exposure", from_grade=states), states)
        if rows.balance[rows.months_ahead == MONTHS].notna().all():
            rows.loc[rows.months_ahead == MONTHS, "actual_balance"] = as_array(cohort, "exposure", to_state=states)
            yield rows.assign(is_backtest=True)


def _forecast(monthly: pd.DataFrame, start: pd.Timestamp, balances: Floats, states: list[str]) -> pd.DataFrame:
    """It knows only the months that had ended by `start`."""
    known = monthly[monthly.cohort_date + pd.offsets.MonthEnd(1) <= start]
    cohorts = known.cohort_date.drop_duplicates().nlargest(MONTHS)
    moved = as_array(known[known.cohort_date.isin(cohorts)], "exposure", from_grade=states, to_state=states)
    moved[-len(OUTCOMES) :] = np.eye(len(states))[-len(OUTCOMES) :]
    matrix, path, note = ratio(moved, moved.sum(1, keepdims=True)), [balances], None
    if len(cohorts) < MONTHS:
        note = f"The forecast needs {MONTHS} one-month cohorts, and there are {len(cohorts)}."
    while not note and len(path) <= MONTHS:
        if (is_stuck := np.isnan(matrix[:, 0]) & (path[-1] > 0)).any():
            note = f"No balance started in {states[is_stuck.argmax()]} in those months, so its roll rates are unknown."
        else:
            path.append(path[-1] @ np.nan_to_num(matrix))
    path += [np.full(len(states), np.nan)] * (MONTHS + 1 - len(path))
    rows = long_frame({"months_ahead": range(MONTHS + 1), "state": states}, balance=np.array(path))
    return rows.assign(start_date=start, actual_balance=np.nan, note=first_note((rows.balance.isna(), note)))
