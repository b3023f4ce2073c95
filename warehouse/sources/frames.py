"""A pandas, Polars or Arrow table as a Parquet file, which is then read like any other. The table is never changed."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from warehouse.errors import InputError, quoted

_PLAIN = (
    pa.types.is_integer, pa.types.is_floating, pa.types.is_boolean, pa.types.is_decimal128, pa.types.is_date32,
    pa.types.is_timestamp, pa.types.is_string, pa.types.is_large_string,
)  # fmt: skip


def is_frame(value: object) -> bool:
    """A single column can stream itself as Arrow too."""
    kind = type(value).__name__
    return kind == "LazyFrame" or (
        hasattr(type(value), "__arrow_c_stream__") and kind not in ("Series", "ChunkedArray")
    )


def encodable(text: str) -> str:
    """The text with an escape for each lone surrogate, which stands for a byte that could not be decoded."""
    return text.encode(errors="backslashreplace").decode()


@dataclass(frozen=True)
class Frame:
    name: str
    """It stands in the settings and the published tables where a file's name would."""
    path: Path
    columns: list[str]
    rows: int
    index: pd.Index | None

    @classmethod
    def written(cls, table: Any, name: str, path: Path, keeps_zones: bool) -> "Frame":
        """Unless it `keeps_zones`, a zoned time loses its zone, and so keeps the day that it shows."""
        columns = list(_columns(table))
        headings = [heading for heading, _ in columns]
        if twice := [heading for heading, count in Counter(headings).items() if count > 1]:
            raise InputError(f"{name} has more than one column called {quoted(twice)}. Rename or drop one.")
        if not columns or not len(columns[0][1]):
            raise InputError(f"{name} has no rows.")
        plain = dict[str, Any]()
        for heading, column in columns:
            try:
                plain[heading] = _plain(column, keeps_zones)
            except (pa.ArrowException, ArithmeticError, TypeError, ValueError) as error:
                raise InputError(
                    f'{name}: the column "{heading}" cannot be read ({error}). Drop it, or convert it to text.'
                ) from None
        pq.write_table(pa.table(plain), path, compression="none", store_schema=False, write_statistics=False)
        return cls(name, path, headings, len(columns[0][1]), table.index if isinstance(table, pd.DataFrame) else None)

    def located(self, message: str) -> str:
        """The message with this frame's rows counted from 0, as Python counts, and with their labels."""

        def place(found: re.Match[str]) -> str:
            at = int(found[2]) - 1
            has_label = self.index is not None and not self.index.equals(pd.RangeIndex(len(self.index)))
            label = f" (index {self.index[at : at + 1].tolist()[0]!r})" if self.index is not None and has_label else ""
            return f"{found[1]}row {at}{label}"

        return re.sub(r"(, |differs from )row (\d+)", place, message) if f"{self.name}, row " in message else message


def _columns(table: Any) -> Iterator[tuple[str, Any]]:
    """An index is a column too, unless it only numbers the rows or repeats a column."""
    if not isinstance(table, pd.DataFrame):
        arrow = pa.table(table.collect() if type(table).__name__ == "LazyFrame" else table)
        yield from zip(arrow.column_names, arrow.columns, strict=True)
        return
    headings = list(map(_heading, table.columns))
    for at, name in enumerate(table.index.names):
        level, is_alone = table.index.get_level_values(at), table.index.nlevels == 1
        heading = _heading(name) if name is not None else "index" if is_alone else f"level_{at}"
        only_numbers = name is None and is_alone and pd.api.types.is_integer_dtype(level) and level.is_unique
        if heading not in headings and not only_numbers:
            yield heading, pd.Series(level)
    yield from ((heading, table.iloc[:, at]) for at, heading in enumerate(headings))


def _heading(label: object) -> str:
    if isinstance(label, tuple):
        return "_".join(filter(None, map(_heading, label)))
    return f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else encodable(str(label))


def _from_pandas(values: pd.Series, keeps_zones: bool) -> Any:
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes = values.cat.codes.to_numpy()
        return _plain(pd.Series(values.cat.categories), keeps_zones).take(pa.array(codes, mask=codes < 0))
    if isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()
    held = pd.api.types.infer_dtype(values) if values.dtype == object else ""
    if held in ("date", "datetime", "mixed", "mixed-integer") and any(map(_is_zoned, values)):
        # Arrow would give every time the zone of the first, or none.
        if not keeps_zones:
            values = values.map(lambda own: own.replace(tzinfo=None) if _is_zoned(own) else own)
        elif not all(map(_is_zoned, values.dropna())):
            return _as_texts(values)
    if held == "period":
        values = pd.to_datetime(values.map(lambda period: period.end_time, na_action="ignore")).dt.floor("D")
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.end_time.dt.floor("D")
    try:
        if not isinstance(values.dtype, pd.IntervalDtype):
            return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        pass
    # Values of several types, such as the grades 1, 2 and "D".
    return _as_texts(values)


def _is_zoned(value: object) -> bool:
    return isinstance(value, datetime) and value.tzinfo is not None


def _as_texts(values: pd.Series) -> Any:
    return pa.array([None if is_missing else _text(own) for own, is_missing in zip(values, values.isna(), strict=True)])


def _text(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else encodable(str(value))


def _plain(column: Any, keeps_zones: bool) -> Any:
    """A column of pandas or Arrow, in a type that has one meaning in Parquet."""
    if isinstance(column, pd.Series):
        column = _from_pandas(column, keeps_zones)
    kind = column.type
    if isinstance(kind, pa.ExtensionType) and kind.extension_name.startswith("pandas."):
        return _plain(pa.table({"values": column}).to_pandas()["values"], keeps_zones)
    if pa.types.is_dictionary(kind):
        chunks = column.chunks if isinstance(column, pa.ChunkedArray) else [column]
        return pa.chunked_array([_plain(own.dictionary, keeps_zones).take(own.indices) for own in chunks if len(own)])
    if pa.types.is_timestamp(kind) and kind.tz and not keeps_zones:
        return pc.local_timestamp(column)
    if pa.types.is_float16(kind):
        column = column.cast(pa.float32())
    if pa.types.is_floating(kind):
        return pc.if_else(pc.is_nan(column), None, column)
    if pa.types.is_date64(kind):
        return column.cast(pa.date32())
    if any(is_kind(kind) for is_kind in _PLAIN):
        return column
    if not pa.types.is_duration(kind):
        try:
            return column.cast(pa.large_string())
        except pa.ArrowException:
            pass
    return pa.array([None if own is None else str(own) for own in column.to_pylist()], pa.large_string())
