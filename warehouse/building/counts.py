"""Gathers a history of counts."""

from duckdb import DuckDBPyConnection

from warehouse.building.files import File
from warehouse.errors import InputError
from warehouse.settings.portfolio import Portfolio
from warehouse.templates import literal, sql


def store_counts(db: DuckDBPyConnection, name: str, files: list[File], portfolio: Portfolio) -> None:
    scale = files[0].layout.scale
    counts = [
        {"label": literal(label), "grade_rank": scale.ranks[str(scale.read(label))], "obligors": f"count_{index}_value"}
        for index, label in enumerate(portfolio.count_columns)
    ] or [{"label": "rating_text", "grade_rank": "rating_rank", "obligors": "count_value"}]
    _refuse_repeats(db, files)
    for file in files:
        db.execute(sql(__file__, "store_counts", portfolio=name, file=file, counts=counts))


def _refuse_repeats(db: DuckDBPyConnection, files: list[File]) -> None:
    """A second count for a date and grade could be a correction or a part, and only the user knows."""
    key = ["date_day", *(field.text for field in files[0].layout.having("rater", "rating", "segment"))]
    for first, last in db.execute(sql(__file__, "repeated_count", files=files, key=", ".join(key))).fetchall():
        raise InputError(
            f"{last}: this date and grade were already counted at {first}.\n  If the rows are "
            "parts to be added up, list the column that tells them apart in segments. If not, remove one."
        )
