"""The conclusion as a notebook shows it."""

from collections.abc import Sequence

from analytics.report.rendering.page import own_file, template
from analytics.report.sections.summary import cards
from analytics.report.source import Source


def as_html(source: Source, notes: Sequence[str]) -> str:
    blocks, style = list(cards(source)), own_file("conclusion.css")
    return template("notebook.html").render(blocks=blocks, style=style, notes=notes, as_of=source.as_of)
