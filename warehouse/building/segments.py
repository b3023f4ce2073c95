"""Sorts a portfolio's rows into segments: text as it is, numbers by decile."""

from duckdb import DuckDBPyConnection

from warehouse.database import literal
from warehouse.errors import InputError
from warehouse.intake.cells import LoadedFile, number_in
from warehouse.intake.reading import Reading
from warehouse.sources.numbers import is_missing

MISSING = "(missing)"
MOST_SEGMENTS = 500
DECILES = 10


def numeric_segments(
    db: DuckDBPyConnection, accepted: dict[LoadedFile, str], portfolio: Reading
) -> dict[int, dict[LoadedFile, str]]:
    """For each segment column that measures something, by position, SQL for its number in each file.

    Numbers are codes when they take few values, start with a zero, or are among `coded_segments`.
    """
    numeric = {}
    for at, column in enumerate(portfolio.segments):
        key = f"segment_{at}"
        [(values, looks_numeric)] = db.execute(
            f"""select count(*), bool_and(regexp_full_match({key}, '[-+(\u2212]?[\\d.,][-+\\d.,%eE ''\u2019)]*')
                and not regexp_matches({key}, '^0\\d'))
            from ({" union ".join(f"select distinct {key} from {rows}" for rows in accepted.values())})
            where not {is_missing(key)}"""
        ).fetchall()
        if values > DECILES and looks_numeric and column not in portfolio.coded_segments:
            numbers = {file: number_in(db, file, key, portfolio) for file in accepted}
            unread = (
                db.execute(f"from {rows} where {numbers[file]} is null and not {is_missing(key)} limit 1").fetchall()
                for file, rows in accepted.items()
            )
            if not any(unread):
                numeric[at] = numbers
                continue
        if values > MOST_SEGMENTS:
            raise InputError(
                f'The segment column "{column}" has {values:,} different values, and the limit is '
                f"{MOST_SEGMENTS}. Group them, or if they are amounts, mend the cells that are not numbers."
            )
    return numeric


def segment_labels(
    db: DuckDBPyConnection,
    accepted: dict[LoadedFile, str],
    portfolio: Reading,
    numeric: dict[int, dict[LoadedFile, str]],
) -> dict[LoadedFile, dict[str, str]]:
    """For each file, SQL for a row's segment under each of the portfolio's segment columns."""
    labels: dict[LoadedFile, dict[str, str]] = {file: {} for file in accepted}
    for at, column in enumerate(portfolio.segments):
        deciles = _deciles(db, accepted, numeric[at]) if at in numeric else None
        for file in accepted:
            label = f"segment_{at}"
            if deciles:
                cases = (f"when value <= {top!r}::double then {literal(name)}" for name, top in deciles)
                label = f"list_transform([{numeric[at][file]}], lambda value: case {' '.join(cases)} end)[1]"
            labels[file][column] = f"coalesce({label}, '{MISSING}')"
    return labels


def _deciles(
    db: DuckDBPyConnection, accepted: dict[LoadedFile, str], numbers: dict[LoadedFile, str]
) -> list[tuple[str, str]]:
    """Each decile's label and highest value. Equal values stay together, so there may be fewer than ten."""
    values = " union all ".join(f"select {numbers[file]} as value from {rows}" for file, rows in accepted.items())
    shares = [step / DECILES for step in range(1, DECILES + 1)]
    [(tops,)] = db.execute(f"select quantile_disc(value, {shares}) from ({values})").fetchall()
    return [(f"{at:02}: up to {top:.10g}", repr(top)) for at, top in enumerate(sorted(set(tops)), start=1)]
