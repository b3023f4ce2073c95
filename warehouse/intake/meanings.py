"""Works out what a source's dates, labels, flags and numbers mean. Python reads each distinct date and label once."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.intake.bands import Bands
from warehouse.intake.cells import Cells, DateHint, Hints, day_text
from warehouse.intake.layout import DATES, LABELS, NUMBERS, Field
from warehouse.intake.parts import as_quarter
from warehouse.sources import dates, numbers

EARLIEST_YEAR = 1900
MOST_LABELS = 100_000
TRUE, FALSE = ("1", "1.0", "y", "yes", "t", "true"), ("0", "0.0", "n", "no", "f", "false")
PERIOD_MONTHS = {"month": 1, "quarter": 3, "half year": 6, "year": 12}


@dataclass(frozen=True)
class Meaning:
    values: dict[str, str]
    """SQL for each column that the field gains, by what follows the field's key in its name."""
    join: str = ""
    example: str = ""
    """For dates, one as it is written and as it is read."""


def meanings_of(db: DuckDBPyConnection, cells: Cells, hints: Hints) -> dict[Field, Meaning]:
    layout = cells.layout
    found = {field: _dates(db, cells, field, hints[field.key]) for field in layout.having(*DATES)}
    found |= {field: _labels(db, cells, field) for field in layout.having(*LABELS)}
    found |= {field: _flag(field) for field in layout.flags}
    found |= {field: _exclusion(field) for field in layout.having("excluded")}
    for field in layout.having("stage"):
        found[field] = _stages(db, cells, field)
        is_default = Meaning({"value": f"{found[field].values['value']} = '3'"})
        found |= {own: is_default for own in layout.having("in_default") if own not in layout.flags}
    found |= _drivers(db, cells)
    return found | {field: Meaning({"value": cells.number(db, field)}) for field in layout.having(*NUMBERS)}


def _drivers(db: DuckDBPyConnection, cells: Cells) -> dict[Field, Meaning]:
    """The number in each cell that holds one. There may be many such columns, so one query looks at all of them."""
    if not (fields := cells.layout.having("driver")):
        return {}
    first = db.execute(f"select {', '.join(own.text for own in fields)} from {cells.rows} limit 200").fetchall()
    shown = {field: numbers.mark_shown(row[at] for row in first) for at, field in enumerate(fields)}
    marks = {field: cells.decimal_mark(db, field, shown[field]) for field in fields}
    return {field: Meaning({"value": numbers.number_among_texts(field.text, marks[field])}) for field in fields}


def _flag(field: Field) -> Meaning:
    text = f"lower({field.text})"
    return Meaning({"value": f"case when {text} in {TRUE} then true when {text} in {FALSE} then false end"})


def _exclusion(field: Field) -> Meaning:
    """Any text is a reason, unless it is a flag's no or the mark of a missing value."""
    return Meaning({"value": f"not ({numbers.is_missing(field.text)} or lower({field.text}) in {FALSE})"})


def stage_of(label: str) -> str | None:
    """1, 2, 3 or POCI, for a label such as 2, S2 or Stage 2."""
    found = re.fullmatch(r"(?:STAGE|S)?[ _-]*(?:0?([123])(?:[.,]0+)?|(POCI))", label.upper())
    return found and (found[1] or found[2])


def _stages(db: DuckDBPyConnection, cells: Cells, field: Field) -> Meaning:
    query = f"select distinct {field.text} from {cells.rows} where {field.text} is not null limit {MOST_LABELS}"
    rows = [(label, stage_of(label)) for (label,) in db.execute(query).fetchall()]
    return _looked_up(db, cells, field, field.text, {"value": pa.string()}, rows)


def _dates(db: DuckDBPyConnection, cells: Cells, field: Field, hint: DateHint) -> Meaning:
    """The day, which is NULL if the cell cannot be read, whether its year is plausible, and a period's months."""
    counted = cells.dates[field.key]
    spelled = {text: as_quarter(text) if hint.counts_quarters else text for text in counted}
    style = dates.UNSTATED if field.columns[1:] else dates.DateStyle.of(cells.layout.options, cells.layout.timezone)
    try:
        column = dates.read_dates({spelled[text]: rows for text, rows in counted.items()}, style, hint.nearby)
    except dates.AmbiguousDatesError as error:
        advice = "List the year, the month and the day in that order." if field.columns[1:] else error.advice
        raise InputError(f"{cells.name}, {field.place}: {error}. {advice}") from None
    # Open-ended validity is often written as 9999-12-31.
    last_year = date.today().year + 1 if field.role in ("date", "rated_on") else date.max.year
    days = {text: column.dates[spelled[text]] for text in counted if spelled[text] in column.dates}
    rows = [(text, day, EARLIEST_YEAR <= day.year <= last_year) for text, day in days.items()]
    types = {"day": pa.date32(), "is_plausible": pa.bool_()}
    meaning = _looked_up(db, cells, field, day_text(field, cells.layout), types, rows)
    months = {"months": f"{PERIOD_MONTHS.get(column.form, 'null')}::integer"}
    example = max(((day, f'"{text}" is {day}') for text, day in days.items()), default=(None, ""))[1]
    return replace(meaning, values=meaning.values | months, example=example)


def _labels(db: DuckDBPyConnection, cells: Cells, field: Field) -> Meaning:
    """Whether the label is on the scale or the number in a band, and its rank there, which is NULL for an exit."""
    scale = cells.layout.scale
    bands = Bands(cells.number(db, field), field, cells.layout) if scale.bands else None
    query = f"select distinct {field.text} from {cells.rows} where {field.text} is not null"
    found = db.sql(f"{query} and {bands.could_be_a_label if bands else 'true'}").limit(MOST_LABELS + 1).fetchall()
    if len(found) > MOST_LABELS:
        raise InputError(
            f"{cells.name}: {field.place} has more than {MOST_LABELS:,} different values, so it does not hold ratings."
        )
    read = scale.read_end if field.role == "to" else scale.read
    states = {label: state for (label,) in found if (state := read(label))}
    key = bands.key(states) if bands else field.text
    rows = [
        (text, True, scale.ranks.get(state), state in scale.defaults, scale.exit_reasons.get(state))
        for text, state in (states | (bands.states if bands else {})).items()
    ]
    types = {"is_known": pa.bool_(), "rank": pa.int32(), "is_default": pa.bool_(), "exit_reason": pa.string()}
    return _looked_up(db, cells, field, key, types, rows)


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
