"""Arithmetic on frames that keeps undefined figures apart from zero."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Tables = dict[str, pd.DataFrame]
"""Frames by the names of the tables that they fill."""
Rows = Callable[[str], pd.DataFrame]
"""Gives one subject's rows of a table."""

RATER = ["portfolio", "rater"]
SEGMENT = ["segment_type", "segment"]


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """NaN, which is published as NULL, wherever the denominator is not positive."""
    top, bottom = np.broadcast_arrays(np.asarray(numerator, float), np.asarray(denominator, float))
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom > 0))


def first_note(*cases: tuple[ArrayLike, str | pd.Series | np.ndarray | None]) -> NDArray[np.object_]:
    """For each row, the note of the first condition that holds there, or None."""
    conditions = [np.asarray(condition, bool) for condition, _ in cases]
    notes = np.full(np.broadcast_shapes(*(condition.shape for condition in conditions)), None, object)
    for condition, (_, note) in reversed(list(zip(conditions, cases, strict=True))):
        np.copyto(notes, np.asarray(note, object), where=condition)
    return notes


def with_zeros(grid: pd.DataFrame, counts: pd.DataFrame, on: Sequence[str]) -> pd.DataFrame:
    """The grid with the counts beside it, and zero where there are none."""
    figures = [column for column in counts.columns if column not in on]
    joined = grid.merge(counts, how="left", on=list(on), validate="many_to_one")
    return joined.fillna(dict.fromkeys(figures, 0)).astype(counts[figures].dtypes)


def months_before(period_end: pd.Series, months: int) -> pd.Series:
    return (period_end + pd.offsets.MonthEnd(-months)).astype(period_end.dtype)


def is_constant(values: ArrayLike) -> bool:
    """Whether the values differ by no more than rounding."""
    array = np.asarray(values, float)
    return array.size == 0 or bool(np.ptp(array) <= 1e-12 * max(np.abs(array).max(), 1e-3))


def joined_notes(*notes: str | None) -> str | None:
    return " ".join(note for note in notes if note) or None


def long_frame(axes: Mapping[str, Any], **figures: ArrayLike) -> pd.DataFrame:
    """A row for each combination of the axes' labels. Each figure broadcasts to the axes' shape."""
    labels = [np.asarray(axis) for axis in axes.values()]
    positions = np.indices([len(axis) for axis in labels])
    columns = {name: axis[at.ravel()] for name, axis, at in zip(axes, labels, positions, strict=True)}
    shape = positions.shape[1:]
    return pd.DataFrame(columns | {name: np.broadcast_to(values, shape).ravel() for name, values in figures.items()})


def as_array(rows: pd.DataFrame, figure: str = "obligors", **axes: Any) -> Floats:
    """The figure summed along an axis for each named column, over those labels alone."""
    indexes = {name: pd.Index(labels, dtype=rows[name].dtype) for name, labels in axes.items()}
    positions = np.array([index.get_indexer(rows[name]) for name, index in indexes.items()])
    is_inside, sums = (positions >= 0).all(axis=0), np.zeros([len(labels) for labels in axes.values()])
    np.add.at(sums, tuple(positions[:, is_inside]), rows[figure].to_numpy(float)[is_inside])
    return sums


def performing_grades(grades: pd.DataFrame, portfolio: str) -> list[str]:
    """Best first."""
    return list(grades[(grades.portfolio == portfolio) & ~grades.is_default].sort_values("grade_rank").grade)


def why_unseen(rows: pd.DataFrame, evidence: pd.DataFrame) -> pd.Series:
    """For each row, why its rater's defaults cannot be seen, or "" if they can. `evidence` is default_evidence."""
    notes = rows[RATER].merge(evidence[[*RATER, "note"]], how="left", on=RATER).note
    return notes.astype(object).fillna("").set_axis(rows.index)


def rows_by_rater(frame: pd.DataFrame) -> Callable[[str, str], pd.DataFrame]:
    """Gives the rows of a portfolio and a rater."""
    places = frame.groupby(RATER).indices
    return lambda portfolio, rater: frame.iloc[places.get((portfolio, rater), [])]


def rows_of(tables: Mapping[str, pd.DataFrame]) -> Callable[..., Rows]:
    """Gives the rows of a portfolio, or of a portfolio and a rater. A table without those columns is given whole."""

    @cache
    def places(table: str, key: tuple[str, ...]) -> dict[Any, np.ndarray]:
        return dict(tables[table].groupby(list(key)).indices)

    def rows(names: tuple[str, ...], table: str) -> pd.DataFrame:
        if not (key := tuple(column for column in RATER[: len(names)] if column in tables[table])):
            return tables[table]
        return tables[table].iloc[places(table, key).get(names if key[1:] else names[0], [])]

    return lambda *names: cache(partial(rows, names))


def by_rater(study: Callable[..., Tables], *frames: pd.DataFrame) -> Tables:
    """Calls `study` for each rater in the first frame, with its portfolio's name and its rows of each frame."""
    rows = [frame.groupby(RATER).indices for frame in frames]
    parts = []
    for portfolio, rater in rows[0]:
        own = (frame.iloc[at.get((portfolio, rater), [])] for frame, at in zip(frames, rows, strict=True))
        parts.append(labelled(study(portfolio, *own), portfolio=portfolio, rater=rater))
    return combined(parts)


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    filled = [frame for frame in frames if not frame.empty]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()


def combined(parts: Iterable[Tables]) -> Tables:
    """The frames of each name, stacked."""
    frames = defaultdict(list)
    for part in parts:
        for name, frame in part.items():
            frames[name].append(frame)
    return {name: stacked(pieces) for name, pieces in frames.items()}


def labelled(tables: Tables, **labels: object) -> Tables:
    return {name: frame.assign(**labels) for name, frame in tables.items()}


def rater_name(portfolio: str, rater: str) -> str:
    return portfolio if rater == portfolio else f"{portfolio}, {rater}"


def is_among(rows: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> pd.Series:
    """For each row, whether one of the others has its key."""
    known = pd.MultiIndex.from_frame(others[key].drop_duplicates())
    return pd.Series(pd.MultiIndex.from_frame(rows[key]).isin(known), rows.index)


def graded(rows: pd.DataFrame, portfolios: pd.DataFrame) -> pd.DataFrame:
    """The rows without those of books that have only PDs or scores."""
    return rows[rows.portfolio.isin(portfolios.portfolio[portfolios.is_graded])]
