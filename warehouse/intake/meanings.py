"""Works out what a source's dates, labels and numbers mean. Python reads each distinct date and label once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.intake.cells import Cells, Orders, day_text
from warehouse.intake.layout import DATES, LABELS, NUMBERS, Field
from warehouse.sources import dates

EARLIEST_YEAR = 1900
MOST_LABELS = 100_000


@dataclass(frozen=True)
class Meaning:
    values: dict[str, str]
    """SQL for each column that the field gains, by what follows the field's key in its name."""
    join: str = ""


def meanings_of(db: DuckDBPyConnection, cells: Cells, orders: Orders) -> dict[Field, Meaning]:
    layout = cells.layout
    found = {field: _dates(db, cells, field, orders.get(field.key)) for field in layout.having(*DATES)}
    found |= {field: _labels(db, cells, field) for field in layout.having(*LABELS)}
    return found | {field: Meaning({"value": cells.number(db, field)}) for field in layout.having(*NUMBERS)}


def _dates(db: DuckDBPyConnection, cells: Cells, field: Field, order: dates.Order | None) -> Meaning:
    """The day, which is NULL if the cell cannot be read, and whether its year is plausible."""
    try:
        column = dates.read_dates(cells.dates[field.key], cells.layout.options.date_format, order)
    except dates.AmbiguousDatesError as error:
        advice = 'Set date_format, such as "%d/%m/%Y" or "%m/%d/%Y".'
        raise InputError(f"{cells.name}, {field.place}: {error}. {advice}") from None
    # Open-ended validity is often written as 9999-12-31.
    last_year = date.today().year + 1 if field.role == "date" else date.max.year
    rows = [(text, day, EARLIEST_YEAR <= day.year <= last_year) for text, day in column.dates.items()]
    types = {"day": pa.date32(), "is_plausible": pa.bool_()}
    return _looked_up(db, cells, field, day_text(field, cells.layout), types, rows)


def _labels(db: DuckDBPyConnection, cells: Cells, field: Field) -> Meaning:
    """Whether the label is on the scale, and its rank there, which is NULL for an exit."""
    query = f"select distinct {field.text} from {cells.rows} where {field.text} is not null"
    found, scale = db.sql(query).limit(MOST_LABELS + 1).fetchall(), cells.layout.scale
    if len(found) > MOST_LABELS:
        raise InputError(
            f"{cells.name}: {field.place} has more than {MOST_LABELS:,} different values, so it does not hold ratings."
        )
    rows = [
        (label, True, scale.ranks.get(state), state in scale.defaults, scale.exit_reasons.get(state))
        for (label,) in found
        if (state := scale.read(label))
    ]
    types = {"is_known": pa.bool_(), "rank": pa.int32(), "is_default": pa.bool_(), "exit_reason": pa.string()}
    return _looked_up(db, cells, field, field.text, types, rows)


def _looked_up(
    db: DuckDBPyConnection,
    cells: Cells,
    field: Field,
    text: str,
    types: Mapping[str, pa.DataType],
    rows: Sequence[tuple[object, ...]],
) -> Meaning:
    """Stores rows of a text and its meanings, for a join on the SQL in `text`."""
    table, schema = f"{cells.loaded.table}_{field.key}", pa.schema({"text": pa.string(), **types})
    db.register("meanings", pa.table([[row[index] for row in rows] for index in range(len(schema))], schema=schema))
    db.execute(f"create or replace temp table {table} as from meanings")
    db.unregister("meanings")
    return Meaning({name: f"{table}.{name}" for name in types}, f"left join {table} on {text} = {table}.text")
