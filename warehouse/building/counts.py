"""Stores a history of counts."""

from duckdb import DuckDBPyConnection

from warehouse.database import literal
from warehouse.errors import InputError
from warehouse.intake.judging import Accepted
from warehouse.intake.reading import Reading
from warehouse.settings.scales import Scale


def store_counts(db: DuckDBPyConnection, name: str, accepted: Accepted, portfolio: Reading, scale: Scale) -> None:
    rater = "rater_text" if portfolio.columns.rater else literal(name)
    counts = [
        (literal(label), str(scale.ranks[str(scale.read(label))]), f"count_{at}_value")
        for at, label in enumerate(portfolio.count_columns)
    ] or [("rating_text", "rating_rank", "count_value")]
    _refuse_repeats(db, accepted, portfolio, rater)
    for file, rows in accepted.items():
        for label, rank, count in counts:
            db.execute(
                f"""insert into raw.count_rows
                select {file.row_id}, {label}, {literal(name)}, {rater}, date_day, {rank}, {count} from {rows}"""
            )


def _refuse_repeats(db: DuckDBPyConnection, accepted: Accepted, portfolio: Reading, rater: str) -> None:
    """A second count for a date and grade could be a correction or a part, and only the user knows."""
    parts = ["date_day", *(["rating_text"] if portfolio.columns.rating else [])]
    parts += [f"segment_{at}" for at in range(len(portfolio.segments))]
    rows = " union all ".join(
        f"""select {file.row_id} as row_id, {literal(file.source.name)} || ', row ' || source_row as place,
            {rater} as rater, {", ".join(parts)} from {rows}"""
        for file, rows in accepted.items()
    )
    repeated = db.execute(
        f"""select arg_min(place, row_id), arg_max(place, row_id) from ({rows})
        group by rater, {", ".join(parts)} having count(*) > 1 order by min(row_id) limit 1"""
    ).fetchone()
    if repeated:
        raise InputError(
            f"{repeated[1]}: this date and grade were already counted at {repeated[0]}.\n  If the rows are "
            "parts to be added up, list the column that tells them apart in segments. If not, remove one."
        )
