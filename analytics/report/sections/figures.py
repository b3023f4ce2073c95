"""Plotly figures as plain data, which the browser draws. Colours are Okabe and Ito's, and a ramp for grades."""

import html
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

BLUE, ORANGE, GREEN, PINK, SKY, RED, GREY, BLACK = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8a929b", "#1c2430",
)  # fmt: skip
COLOURS = [BLUE, ORANGE, GREEN, PINK, SKY, RED]
DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"]
_RAMP = np.array([[184, 140, 0], [70, 160, 70], [20, 150, 165], [50, 105, 205], [130, 60, 185], [110, 5, 70]])
MOST_IN_A_RAMP = 9

Trace = dict[str, Any]


def plain(text: object) -> str:
    """Plotly reads tags in labels."""
    return html.escape(str(text), quote=False)


def values(column: Iterable[Any]) -> list[Any]:
    def one(value: Any) -> Any:
        if isinstance(value, str):
            return plain(value)
        if pd.isna(value):
            return None
        return f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else float(f"{value:.6g}")

    return list(map(one, column))


def periods(ends: pd.Series) -> pd.Series:
    """Year ends as years, since a tick on 31 December would be read as the next year."""
    return ends.dt.year if (ends.dt.month == 12).all() else ends


def line(name: str, x: Iterable[Any], y: Iterable[Any], colour: str, dash: str = "solid", **more: Any) -> Trace:
    style = {"line": {"color": colour, "dash": dash, "width": 2}, "marker": {"size": 4, "color": colour}}
    return (
        {"type": "scatter", "mode": "lines+markers", "name": plain(name), "x": values(x), "y": values(y)} | style | more
    )


def points(name: str, x: Iterable[Any], y: Iterable[Any], colour: str, symbol: str = "circle", **more: Any) -> Trace:
    return line(name, x, y, colour, mode="markers", marker={"size": 7, "color": colour, "symbol": symbol}, **more)


def bars(name: str, x: Iterable[Any], y: Iterable[Any], colour: str, **more: Any) -> Trace:
    return {"type": "bar", "name": plain(name), "x": values(x), "y": values(y), "marker": {"color": colour}} | more


def interval(centre: pd.Series, low: pd.Series, high: pd.Series, colour: str) -> dict[str, Any]:
    """For a trace's error_x or error_y."""
    ends = {"array": values((high - centre).fillna(0)), "arrayminus": values((centre - low).fillna(0))}
    return ends | {"type": "data", "color": colour, "thickness": 1, "width": 2}


def axis(title: str, form: str | None = None, **more: Any) -> dict[str, Any]:
    return {"title": {"text": plain(title)}} | ({"tickformat": form} if form else {}) | more


def categories(title: str, **more: Any) -> dict[str, Any]:
    return axis(title, type="category", showgrid=False, **more)


def time_axis(title: str, x: pd.Series) -> dict[str, Any]:
    if not pd.api.types.is_numeric_dtype(x):
        return axis(title, showgrid=False)
    return axis(title, "d", showgrid=False, **({"dtick": 1} if x.max() - x.min() < 9 else {}))


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> dict[str, Any]:
    return {"data": list(traces), "layout": {"xaxis": x, "yaxis": y, "height": 290} | layout}


def pairs(series: pd.DataFrame) -> dict[str, Any]:
    """A triangle of scatter plots, one for each two columns, with the index as each point's label."""
    names, size = list(series.columns), series.shape[1] - 1
    traces, axes = [], {}
    for across, down in combinations(range(size + 1), 2):
        x, y = (f"{letter}{place if place > 1 else ''}" for letter, place in [("x", across + 1), ("y", down)])
        both = series.iloc[:, [across, down]].dropna()
        trace = points("", both.iloc[:, 0], both.iloc[:, 1], BLUE, text=values(both.index), xaxis=x, yaxis=y)
        traces.append(trace | {"marker": {"size": 4, "color": BLUE}})
        for key, at in [(x, across), (y, down)]:
            axes[f"{key[0]}axis{key[1:]}"] = axis(names[at], nticks=4, zeroline=False, tickfont={"size": 9})
    grid = {"rows": size, "columns": size, "pattern": "coupled", "xgap": 0.12, "ygap": 0.12}
    return {"data": traces, "layout": axes | {"grid": grid, "height": 60 + 125 * size, "showlegend": False}}


def side_legend(entries: int) -> dict[str, Any]:
    """Layout for a legend too long to stand above its chart."""
    legend = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top", "traceorder": "reversed", "font": {"size": 10}}
    return {"legend": legend, "height": min(max(290, 76 + 19 * entries), 560)}


def grade_colours(grades: pd.DataFrame) -> dict[str, str]:
    """Each grade of a scale, best first, with the colour that it has in every chart."""
    grades = grades.sort_values("grade_rank")
    performing = grades.grade[~grades.is_default]
    colours = dict(zip(performing, in_order(len(performing)), strict=True))
    return colours | dict.fromkeys(grades.grade[grades.is_default], RED)


def in_order(count: int) -> list[str]:
    """Colours from gold through blue to plum, which all show on white. Among many, every second one is darker."""
    at = np.linspace(0, len(_RAMP) - 1, count) if count > 1 else np.full(count, len(_RAMP) // 2)
    brightness = 1 - 0.35 * (np.arange(count) % 2) * (count > MOST_IN_A_RAMP)
    channels = (brightness * np.interp(at, range(len(_RAMP)), channel) for channel in _RAMP.T)
    return ["#{:02x}{:02x}{:02x}".format(*map(round, rgb)) for rgb in zip(*channels, strict=True)]


def stacked_shares(x: pd.Series, shares: pd.DataFrame, grades: pd.DataFrame, **more: Any) -> list[Trace]:
    """Bars for each column of `shares` that is not empty, with the best grade at the bottom."""
    colours, is_filled = grade_colours(grades), (shares > 0).any()
    traces = [bars(grade, x, shares[grade], colours[grade], **more) for grade in colours if is_filled.get(grade)]
    for trace in traces:
        trace["marker"]["line"] = {"color": "white", "width": 0.4 if len(x) < 80 else 0}
    return traces
