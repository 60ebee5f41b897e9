"""What the sections of a briefing are made of."""

from collections.abc import Iterable

from dash import html
from plotly.io.json import to_json_plotly

from seirlab.components.figures.base import Figure
from seirlab.components.widgets import Node, attributes

_WIDTH = 680  # pixels: A4 less the margins of `page.css`
_FRAME, _PANEL, _FURTHER_PANEL = 80, 165, 105


def _for_paper(figure: Figure) -> Figure:
    """A legend takes the room that it needs, and nothing waits in it for a click."""
    layout = figure["layout"]
    panels = sum(name.startswith("yaxis") for name in layout)
    above = {"x": 0, "y": 1.02, "yanchor": "bottom"}
    paper = {
        "width": _WIDTH,
        "height": _FRAME + _PANEL + _FURTHER_PANEL * (panels - 1),
        "margin": {"l": 64, "r": 16, "t": 12, "b": 36},
        "font": layout["font"] | {"size": 11},
        "legend": {"orientation": "h", "traceorder": "normal", "maxheight": 200, **above},
    }
    axes = {name: layout[name] | {"automargin": True} for name in layout if "axis" in name}
    traces = [trace for trace in figure["data"] if trace.get("visible") != "legendonly"]
    return {"data": traces, "layout": layout | axes | paper}


def chart(figure: Figure, caption: str) -> Node:
    """`charts.js` draws it."""
    drawn = attributes(data_figure=to_json_plotly(_for_paper(figure)), aria_label=caption)
    return html.Figure([html.Div(role="img", **drawn), html.Figcaption(caption)])


def section(title: str, kind: str, *content: Node) -> Node:
    """`kind` says beside the title what sort of numbers follow."""
    return html.Section([html.H2([title, html.Small(kind) if kind else None]), *content])


def note(*sentences: str) -> Node:
    text = " ".join(filter(None, sentences))
    return html.P(text, className="notes") if text else None


def warnings(texts: Iterable[str]) -> Node:
    items = [html.Li(text) for text in dict.fromkeys(texts) if text]
    return html.Ul(items, className="findings") if items else None
