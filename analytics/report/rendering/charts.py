"""The report's charts by name, as Plotly figures."""

import json
import zlib
from base64 import b64decode
from collections.abc import Iterator, Sequence
from copy import deepcopy
from textwrap import wrap
from typing import TYPE_CHECKING

from analytics.report import outline
from analytics.report.blocks import Block, Chart, Explorer, Section, Tabs
from analytics.report.sections.figures import plain
from analytics.report.source import Source

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_AXIS = {"automargin": True, "gridcolor": "#e6e9ed", "zerolinecolor": "#b9c0c8", "title": {"standoff": 6}}
THEME = {
    "font": {
        "family": '"Segoe UI", "Helvetica Neue", Arial, "Liberation Sans", sans-serif',
        "size": 11,
        "color": "#1c2430",
    },
    "margin": {"l": 46, "r": 10, "t": 8, "b": 36},
    "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
    "bargap": 0.15,
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}
BETWEEN = " / "


def named_charts(source: Source) -> dict[str, Chart]:
    """A name is the title after those of the sections, the tabs and the choices that lead to it."""
    charts: dict[str, Chart] = {}
    for names, chart in _charts(outline.sections(source), ()):
        name = BETWEEN.join(names)
        while name in charts:
            name += " (again)"
        charts[name] = chart
    return charts


def _charts(blocks: Sequence[Block], around: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Chart]]:
    for block in blocks:
        if isinstance(block, Chart):
            yield (*around, block.title), block
        elif isinstance(block, Section):
            yield from _charts(block.blocks, (*around, block.title))
        elif isinstance(block, Tabs):
            for name, inner in block.blocks.items():
                yield from _charts([inner], (*around, name))
        elif isinstance(block, Explorer) and block.chart:
            for key, view in json.loads(zlib.decompress(b64decode(block.data["views"]))):
                chosen = (choice.options[at] for choice, at in zip(block.choices, key.split(), strict=True))
                yield from _charts([Chart(**view["chart"])], (*around, *chosen))


def matching(names: list[str], words: Sequence[str]) -> list[str]:
    """The names that have all the words. Those in which the words are whole parts come before the others."""
    if whole := [name for name in names if list(words) == [name]]:
        return whole
    wanted = [word.casefold() for word in words]
    found = [name for name in names if all(word in name.casefold() for word in wanted)]
    exact = {name: sum(word in name.casefold().split(BETWEEN) for word in wanted) for name in found}
    return [name for name in found if exact[name] == max(exact.values())]


def as_figure(chart: Chart) -> "Figure":
    from plotly.graph_objects import Figure

    lines, figure = wrap(chart.reading, 110), deepcopy(chart.figure)
    top = 75 + 15 * len(lines)
    title = {"text": plain(chart.title), "subtitle": {"text": "<br>".join(map(plain, lines))}, "x": 0.01, "y": 0.96}
    layout = {"title": title | {"yanchor": "top"}, "height": figure["layout"]["height"] + top, "margin": {"t": top}}
    return Figure(figure["data"], figure["layout"] | layout | {"template": {"layout": THEME}})
