"""Joins the parts of a key or a date that stands in several columns."""

import re
from collections.abc import Collection

from warehouse.errors import InputError
from warehouse.intake.layout import Field, Layout

_NUMBERED_PERIOD = re.compile(r"(\d{4})-(\d\d?)")
_QUARTER = re.compile(r"^q$|qtr|quart|kvartal|kwartaal|trimest")
_MONTH = re.compile(r"^m+$|mon|mth|mois|mes|m[aå]+n")


def with_joined_parts(rows: str, layout: Layout) -> str:
    """The relation with one cell for each field of parts, which is NULL if any part is empty."""
    cells = [f"{_joined(field)} as {field.text}" for field in layout.fields if field.columns[1:]]
    return f"(select *, {', '.join(cells)} from {rows})" if cells else rows


def _joined(field: Field) -> str:
    if field.role == "entity":
        # With its own bars escaped, no part can pass for two.
        return " || '|' || ".join(rf"replace(replace({part}, '\', '\\'), '|', '\|')" for part in field.parts)
    return " || '-' || ".join(rf"regexp_replace({part}, '[.,]0+$', '')" for part in field.parts)


def counts_quarters(field: Field, texts: Collection[str], layout: Layout) -> bool:
    """Whether the second part of a date numbers quarters, given the joined texts of all the portfolio's files."""
    numbers = {int(found[2]) for text in texts if (found := _NUMBERED_PERIOD.fullmatch(text))}
    if len(field.columns) != 2 or not numbers:
        return False
    heading, spacing = field.columns[1].lower(), layout.portfolio.snapshot_every if layout.portfolio else None
    if _QUARTER.search(heading):
        return True
    if _MONTH.search(heading) or max(numbers) > 4:
        return False
    if spacing not in ("quarter", "month"):
        raise InputError(
            f'The numbers in column "{field.columns[1]}" could be months or quarters. Name it through derived, as in '
            f"""derived = {{ quarter = '"{field.columns[1]}"' }}, and list "quarter" or "month" in its place."""
        )
    return spacing == "quarter"


def as_quarter(text: str) -> str:
    return _NUMBERED_PERIOD.sub(r"\1-Q\2", text)
