"""Plotly figures as plain data, in one style. Plotly reads tags in its labels, so every label is escaped here."""

import datetime
import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

Trace = dict[str, Any]

NAVY, TEAL, AMBER, RUST, PLUM, GREY, PALE = "#17456b", "#2a9d8f", "#e0a030", "#c9653f", "#8465a8", "#7c8894", "#b9c7d3"
SERIES = (NAVY, TEAL, AMBER, RUST, PLUM, GREY, "#6aa9d8", "#7a8f3a", "#b06a8a", "#5c4a3a")
_INK, _RULE = "#33414e", "#e8ecf0"


def label(text: str) -> str:
    """Text that Plotly shows as written: no tag, entity or `%{...}` in it is acted on."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def wrapped(text: str, width: int = 40) -> str:
    return "<br>".join(label(part) for part in textwrap.wrap(text, width, max_lines=5, placeholder="…"))


def values(items: Iterable[Any]) -> list[Any]:
    """JSON values: dates as text, gaps as null, numbers to six digits."""
    return [_value(item) for item in items]


def line(name: str, x: Iterable[Any], y: Iterable[Any], colour: str, marked: bool = False, **style: Any) -> Trace:
    return {
        **_series("scatter", name, x, y),
        "mode": "lines+markers" if marked else "lines",
        "line": {"color": colour, "width": 2, **style},
        "marker": {"size": 5},
    }


def dots(name: str, x: Iterable[Any], y: Iterable[Any], colour: Any, **style: Any) -> Trace:
    return {**_series("scatter", name, x, y), "mode": "markers", "marker": {"color": colour, "size": 4, **style}}


def bars(name: str, x: Iterable[Any], y: Iterable[Any], colour: Any) -> Trace:
    return {**_series("bar", name, x, y), "marker": {"color": colour}}


def monthly_bars(name: str, months: Iterable[Any], y: Iterable[Any], colour: str) -> Trace:
    return {**bars(name, months, y, colour), "xperiod": "M1", "xperiodalignment": "middle", "xhoverformat": "%b %Y"}


def band(name: str, x: Sequence[Any], low: Sequence[Any], high: Sequence[Any], colour: str) -> Trace:
    """The area between two bounds, broken wherever one is missing."""
    runs: list[list[tuple[Any, Any, Any]]] = [[]]
    for point in zip(values(x), values(low), values(high), strict=True):
        if None in point:
            runs.append([])
        else:
            runs[-1].append(point)
    outline: list[tuple[Any, Any]] = []
    for run in filter(None, runs):
        outline += [*((at, lower) for at, lower, _ in run), *((at, upper) for at, _, upper in run[::-1]), (None, None)]
    return {
        **line(name, (at for at, _ in outline), (y for _, y in outline), colour + "30", width=1),
        "fill": "toself",
        "fillcolor": colour + "30",
        "hoverinfo": "skip",
    }


def figure(traces: Sequence[Trace], y_title: str, x_title: str = "", decimals: int = 1, **layout: Any) -> Trace:
    """A figure. `xaxis` and `yaxis` among the options add to the axes' style; the rest replace the layout's."""
    axis = {"automargin": True, "gridcolor": _RULE, "zerolinecolor": PALE, "exponentformat": "none"}
    x_axis = {**axis, "showgrid": False, "linecolor": PALE, "ticks": "outside", "tickcolor": PALE, "zeroline": False}
    y_axis = {**axis, "hoverformat": f",.{decimals}f", "separatethousands": True, "ticklabelstandoff": 4}
    return {
        "data": list(traces),
        "layout": {
            "height": 330,
            "font": {
                "family": "-apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif",
                "size": 12,
                "color": _INK,
            },
            "margin": {"l": 8, "r": 12, "t": 12, "b": 8},
            "showlegend": len(traces) > 1,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "bordercolor": PALE, "font": {"color": _INK}, "namelength": -1},
            "barmode": "relative",
            "xaxis": {**x_axis, "title": _title(x_title), **layout.pop("xaxis", {})},
            "yaxis": {**y_axis, "title": _title(y_title), **layout.pop("yaxis", {})},
            **layout,
        },
    }


def to_plotly(plain: Trace) -> Any:
    """As an object that a notebook shows."""
    from plotly.graph_objects import Figure

    return Figure(plain, layout_template="plotly_white")


def ranking(
    names: Sequence[str], parts: Sequence[tuple[str, Sequence[Any], Any]], x_title: str, decimals: int = 0
) -> Trace:
    """Horizontal bars, stacked from (label, amounts, colour). Names stand above their bars, to fit a phone."""
    places = list(range(len(names)))
    style = {"orientation": "h", "width": 0.4, "hovertemplate": f"%{{x:,.{decimals}f}}"}
    above = {"xref": "paper", "x": 0, "xanchor": "left", "yanchor": "bottom", "showarrow": False, "borderpad": 0}
    return figure(
        [{**bars(name, amounts, places, colour), **style} for name, amounts, colour in parts],
        "",
        x_title,
        height=(100 if len(parts) > 1 else 70) + 40 * len(names),
        annotations=[{**above, "y": at - 0.22, "text": label(_shortened(name))} for at, name in enumerate(names)],
        xaxis={"showgrid": True, "exponentformat": "SI", "tickangle": 0, "fixedrange": True},
        yaxis={"range": [len(names) - 0.6, -0.7], "visible": False, "fixedrange": True},
    )


def month_axis(months: int) -> dict[str, Any]:
    """An axis that never shows days for what are months."""
    step = next((step for step in (1, 3, 6, 12, 24) if months <= 5 * step), 60)
    ticks = {"tickformat": "%b %Y" if step < 12 else "%Y", "dtick": f"M{step}", "ticks": ""}
    return {"type": "date", "ticklabelmode": "period", **ticks}


def date_line(moment: datetime.date, colour: str = GREY) -> Trace:
    """A layout shape that marks a day across the whole plot."""
    at, style = _value(moment), {"color": colour, "width": 1, "dash": "dot"}
    return {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "line": style, "layer": "below"}


def _shortened(name: str, most: int = 62) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def _series(kind: str, name: str, x: Iterable[Any], y: Iterable[Any]) -> Trace:
    return {"type": kind, "name": label(name), "x": values(x), "y": values(y)}


def _title(text: str) -> dict[str, Any]:
    return {"text": label(text), "standoff": 8, "font": {"size": 12}}


def _value(item: Any) -> Any:
    if item is None or isinstance(item, str):
        return item
    if isinstance(item, datetime.date):
        return f"{item:%Y-%m-%d}"
    return float(f"{item:.6g}") if math.isfinite(item) else None
