"""A finished figure for a screen: in dark colours, on a phone, or for the back of a room."""

import colorsys
import re
from functools import lru_cache
from typing import Any

from pydantic import Field

from seirlab.components.figures.base import Figure, panel_title
from seirlab.models.support.value import Value

_DARK_GROUND = "#151c24"  # as `--surface` in assets/page.css
_TITLE_ROOM = 0.03  # of the plot's height, besides the gap between panels
_LABEL_ROOM, _MOST_LABEL_ROOM = 0.05, 0.25  # of a phone's plot: for one line of labels, and for all
_COLOUR = re.compile(r"#([0-9a-f]{3}|[0-9a-f]{6})([0-9a-f]{2})?", re.IGNORECASE)
_DATA = frozenset({"x", "y", "z", "text", "name", "meta", "customdata", "ticktext", "uirevision"})


class Display(Value):
    """How this browser shows the page. It is no part of the work."""

    dark: bool = False
    scale: float = Field(default=1, ge=1, le=4)  # above 1 in presenter mode
    narrow: bool = False  # on a phone


@lru_cache(maxsize=512)
def _on_dark(colour: str) -> str:
    """Pale grounds turn dark and inks turn light. Hues stay, so each compartment keeps its own."""
    if not (match := _COLOUR.fullmatch(colour)):
        return colour
    digits = match[1] if len(match[1]) == 6 else "".join(2 * digit for digit in match[1])
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(digits)))
    if light == 1:
        return _DARK_GROUND + (match[2] or "")
    alpha = match[2] or ""
    if alpha and light <= 0.7:  # a band as faint as on white would vanish
        alpha = f"{round(255 * (int(alpha, 16) / 255) ** 0.75):02x}"
    light = 1.13 - light if light > 0.7 else min(max(1.02 - light, 0.6), 0.9)
    parts = colorsys.hls_to_rgb(hue, light, min(saturation, 0.8))
    return "#" + bytes(round(255 * part) for part in parts).hex() + alpha


def _styled(node: Any, key: str, display: Display) -> Any:
    if key in _DATA and not isinstance(node, dict):
        return node
    if isinstance(node, dict):
        styled = {name: _styled(value, name, display) for name, value in node.items()}
        for name in {"font": "size", "line": "width", "marker": "size"}.get(key, "").split():
            if isinstance(styled.get(name), int | float):
                styled[name] *= display.scale if key == "font" else display.scale**0.7
        return styled
    if isinstance(node, list | tuple):
        return [_styled(value, key, display) for value in node]
    return _on_dark(node) if display.dark and isinstance(node, str) else node


def _is_dated_label(shape: dict[str, Any]) -> bool:
    return "label" in shape and shape.get("yref") == "paper"


def _titles_above_panels(layout: dict[str, Any]) -> dict[str, Any]:
    """Stacked panels can be shorter than their axes' titles, which would then run together."""
    panels = {
        name: axis
        for name, axis in layout.items()
        if name.startswith("yaxis") and "domain" in axis and axis.get("title", {}).get("text")
    }
    if len(panels) < 2:
        return layout
    layout = layout | {"annotations": [*layout.get("annotations", ())]}
    for name, axis in panels.items():
        title = panel_title(axis["title"]["text"], name.removeprefix("yaxis"))
        layout["annotations"].append(title | {"xref": "paper", "borderpad": 0})
        bottom, top = axis["domain"]
        layout[name] = axis | {"title": {"text": ""}, "domain": [bottom, top - _TITLE_ROOM]}
    layout["shapes"] = [  # their labels would run into the first title
        shape | {"y1": 1 - _TITLE_ROOM} if _is_dated_label(shape) else shape
        for shape in layout.get("shapes", ())
    ]
    return layout


def with_growing_legend(figure: Figure) -> Figure:
    """The legend pushes the plot down by as many lines as it takes, at whatever width."""
    layout = figure["layout"]
    # Placed by the plot's edge, Plotly leaves a legend over the plot after some changes of size.
    above = {"xref": "container", "x": 0, "yref": "container", "y": 1, "yanchor": "top"}
    legend = layout["legend"] | above | {"orientation": "h", "maxheight": 0.4, "tracegroupgap": 0}
    if "title" in legend:
        legend["title"] = legend["title"] | {"side": "top"}
    margin = layout["margin"] | {"t": 18, "autoexpand": True}
    # Groups fill each line, whereas single entries stand in columns as wide as the longest.
    traces = [{"legendgroup": f"trace {at}", **each} for at, each in enumerate(figure["data"])]
    return {"data": traces, "layout": layout | {"legend": legend, "margin": margin}}


def _labels_above_curves(layout: dict[str, Any]) -> dict[str, Any]:
    """The labels of stages and dates shrink, and the panels stop short of them."""
    shapes, lines = [], 0
    for shape in layout.get("shapes", ()):
        if _is_dated_label(shape):
            label = shape["label"] | {"font": shape["label"]["font"] | {"size": 9}}
            shapes.append(shape | {"label": label, "y1": 1})
            lines = max(lines, label["text"].count("<br>") + 1)
        else:
            shapes.append(shape)
    lines += bool(lines and layout.get("annotations"))  # the top panel's title
    kept = 1 - min(lines * _LABEL_ROOM, _MOST_LABEL_ROOM)
    panels = {
        name: axis | {"domain": [kept * end for end in axis.get("domain", (0, 1))]}
        for name, axis in layout.items()
        if lines and name.startswith("yaxis")
    }
    return layout | panels | {"shapes": shapes}


def _for_phone(figure: Figure) -> Figure:
    """Smaller type, and margins that take only what their labels need."""
    figure = with_growing_legend(figure)
    layout = figure["layout"]
    layout |= {name: layout[name] | {"automargin": True} for name in layout if name[1:5] == "axis"}
    layout["margin"] |= {"l": 8, "r": 12, "b": 8}
    layout["font"] = layout["font"] | {"size": 11}
    layout |= _labels_above_curves(layout)
    layout.setdefault("dragmode", False)  # so that a finger on the chart scrolls the page
    return figure


def styled(figure: Figure, display: Display) -> Figure:
    """The figure as this display shows it. The one passed in is not changed."""
    figure = figure | {"layout": _titles_above_panels(figure["layout"])}
    figure = _for_phone(figure) if display.narrow else figure
    if not display.dark and display.scale == 1:
        return figure
    result: Figure = _styled(figure, "", display)
    layout = result["layout"]
    margin = layout.get("margin", {})
    margin |= {side: round(margin[side] * display.scale) for side in "lrtb" if side in margin}
    if display.dark:
        layout["hoverlabel"] = layout.get("hoverlabel", {}) | {"bgcolor": _DARK_GROUND}
    return result
