"""Gathers a history of counts or of transitions."""

from warehouse.errors import InputError
from warehouse.intake.layout import Layout
from warehouse.loading.files import ROWS_PER_FILE, File
from warehouse.loading.loader import Loader
from warehouse.loading.segments import Segments, with_segment_sets
from warehouse.schema import raw
from warehouse.settings.portfolio import Portfolio

Count = dict[str, object]
"""SQL for the columns of raw.count_rows that differ among the counts in one row."""

_START: Count = {"label": "rating_text", "grade_rank": "rating_rank"}


def store_counts(loader: Loader, name: str, file: File, portfolio: Portfolio) -> None:
    layout, rows, labels = file.layout, file.rows, {}
    _refuse_repeats(loader, file, portfolio)
    counts = _transitions(loader, layout) if portfolio.history == "transitions" else _grades(loader, layout)
    # Counts without outcomes have nothing to cut by segment.
    if portfolio.states_outcomes:
        segments = Segments(loader, file, portfolio.coded_segments)
        rows, labels = segments.rows, segments.labels()
    rows = with_segment_sets(loader, name, rows, labels)
    loader.insert(raw.COUNT_ROWS, loader.sql("store_counts", portfolio=name, file=file, rows=rows, counts=counts))


def _grades(loader: Loader, layout: Layout) -> list[Count]:
    return [
        {
            "label": loader.literal(label),
            "grade_rank": layout.scale.ranks[str(layout.scale.read(label))],
            "obligors": f"{count.key}_value",
            "defaults": f"{defaults.key}_value" if defaults else "null",
        }
        for label, (count, defaults) in layout.counts.items()
    ] or [_START | {"obligors": "count_value", "defaults": "defaults_value" if "defaults" in layout else "null"}]


def _transitions(loader: Loader, layout: Layout) -> list[Count]:
    scale, ends = layout.scale, []
    for label, (count, _) in layout.counts.items():
        state = str(scale.read_end(label))
        reason = loader.literal(scale.exit_reasons[state]) if state in scale.exit_reasons else "null"
        end: Count = {
            "to_label": loader.literal(label),
            "to_rank": scale.ranks.get(state, "null"),
            "exit_reason": reason,
        }
        ends.append(_START | end | {"obligors": f"{count.key}_value"})
    end = {"to_label": "to_text", "to_rank": "to_rank", "exit_reason": "to_exit_reason"}
    return ends or [_START | end | {"obligors": "count_value" if "count" in layout else 1}]


def _refuse_repeats(loader: Loader, file: File, portfolio: Portfolio) -> None:
    """A second count for a date and grade could be a correction or a part, and only the user knows."""
    layout = file.layout
    if "entity" in layout:
        fields, fault, advice = layout.having("rater", "entity"), "obligor already has a transition", "Remove one."
    elif layout.having("count") and portfolio.repeated_counts == "fail":
        fields, fault = layout.having("rater", "rating", "to", "segment"), "date and grade were already counted"
        advice = 'If the rows are parts to be added up, set repeated_counts = "sum", or list the column that tells '
        advice += "them apart in segments. If not, remove one."
    else:
        return
    key = ", ".join(["date_day", *(field.text for field in fields)])
    names = {source.file_id: source.name for source in file.sources}
    for row_ids in loader.fetch(loader.sql("repeated_count", file=file, key=key)):
        first, last = (f"{names[own // ROWS_PER_FILE]}, row {own % ROWS_PER_FILE}" for own in row_ids)
        raise InputError(f"{last}: this {fault} at {first}.\n  {advice}")
