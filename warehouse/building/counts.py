"""Gathers a history of counts or of transitions."""

from duckdb import DuckDBPyConnection

from warehouse.building.files import File
from warehouse.building.segments import Segments, with_segment_sets
from warehouse.errors import InputError
from warehouse.intake.layout import Layout
from warehouse.settings.portfolio import Portfolio
from warehouse.templates import literal, sql

Count = dict[str, object]
"""SQL for the columns of raw.count_rows that differ among the counts in one row."""

_START: Count = {"label": "rating_text", "grade_rank": "rating_rank"}


def store_counts(db: DuckDBPyConnection, name: str, files: list[File], portfolio: Portfolio) -> None:
    layout = files[0].layout
    _refuse_repeats(db, files)
    counts = _transitions(layout) if portfolio.history == "transitions" else _grades(layout)
    # Counts without outcomes have nothing to cut by segment.
    labels = Segments(db, files, portfolio.coded_segments).labels() if portfolio.states_outcomes else [{}] * len(files)
    for file, rows in zip(files, with_segment_sets(db, name, [file.rows for file in files], labels), strict=True):
        db.execute(sql(__file__, "store_counts", portfolio=name, file=file, rows=rows, counts=counts))


def _grades(layout: Layout) -> list[Count]:
    return [
        {
            "label": literal(label),
            "grade_rank": layout.scale.ranks[str(layout.scale.read(label))],
            "obligors": f"{count.key}_value",
            "defaults": f"{defaults.key}_value" if defaults else "null",
        }
        for label, (count, defaults) in layout.counts.items()
    ] or [_START | {"obligors": "count_value", "defaults": "defaults_value" if "defaults" in layout else "null"}]


def _transitions(layout: Layout) -> list[Count]:
    scale, ends = layout.scale, []
    for label, (count, _) in layout.counts.items():
        state = str(scale.read_end(label))
        reason = literal(scale.exit_reasons[state]) if state in scale.exit_reasons else "null"
        end: Count = {"to_label": literal(label), "to_rank": scale.ranks.get(state, "null"), "exit_reason": reason}
        ends.append(_START | end | {"obligors": f"{count.key}_value"})
    end = {"to_label": "to_text", "to_rank": "to_rank", "exit_reason": "to_exit_reason"}
    return ends or [_START | end | {"obligors": "count_value" if "count" in layout else 1}]


def _refuse_repeats(db: DuckDBPyConnection, files: list[File]) -> None:
    """A second count for a date and grade could be a correction or a part, and only the user knows."""
    layout = files[0].layout
    if "entity" in layout:
        fields, fault, advice = layout.having("rater", "entity"), "obligor already has a transition", "Remove one."
    elif layout.having("count"):
        fields, fault = layout.having("rater", "rating", "to", "segment"), "date and grade were already counted"
        advice = "If the rows are parts to be added up, list the column that tells them apart in segments. "
        advice += "If not, remove one."
    else:
        return
    key = ", ".join(["date_day", *(field.text for field in fields)])
    for first, last in db.execute(sql(__file__, "repeated_count", files=files, key=key)).fetchall():
        raise InputError(f"{last}: this {fault} at {first}.\n  {advice}")
