"""A finished figure as a screen shows it: in dark colours, on a phone, or for the back of a room."""

import colorsys
import re
from functools import lru_cache
from typing import Any

from pydantic import Field

from seirlab.components.figures.base import MUTED, Figure
from seirlab.models.support.value import Value

_DARK_GROUND = "#151c24"  # as `--surface` in assets/page.css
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
    light = 1.13 - light if light > 0.7 else min(max(1.02 - light, 0.6), 0.9)
    parts = colorsys.hls_to_rgb(hue, light, min(saturation, 0.8))
    return "#" + bytes(round(255 * part) for part in parts).hex() + (match[2] or "")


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


def _titles_above_panels(layout: dict[str, Any]) -> dict[str, Any]:
    """Stacked panels can be shorter than their axes' titles, which would then run together."""
    panels = {
        name: axis
        for name, axis in layout.items()
        if name.startswith("yaxis") and "domain" in axis and axis.get("title", {}).get("text")
    }
    if len(panels) < 2:
        return layout
    look = {"showarrow": False, "font": {"size": 11, "color": MUTED}, "borderpad": 0}
    place = {"xref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
    titles = [
        {"text": axis["title"]["text"], "yref": f"{name.replace('axis', '')} domain"} | place | look
        for name, axis in panels.items()
    ]
    return {
        **layout,
        **{name: axis | {"title": {"text": ""}} for name, axis in panels.items()},
        "annotations": [*layout.get("annotations", ()), *titles],
        "margin": layout["margin"] | {"t": layout["margin"]["t"] + 10},
    }


def _for_phone(layout: dict[str, Any]) -> dict[str, Any]:
    """The legend takes the full width above the plot, and the margins only what they need."""
    across = {"orientation": "h", "x": -0.12, "xanchor": "left"}  # below 0, it may span the margin
    above = {"yref": "container", "y": 1, "yanchor": "top", "maxheight": 0.4}
    axes = {name: axis for name, axis in layout.items() if name[1:5] == "axis"}
    legend = layout["legend"] | across | above | {"font": {"size": 11}}
    if "title" in legend:
        legend["title"] = legend["title"] | {"side": "top"}
    return {
        "dragmode": False,  # so that a finger on the chart scrolls the page
        **layout,
        **{name: axis | {"automargin": True} for name, axis in axes.items()},
        "font": layout["font"] | {"size": 11},
        "legend": legend,
        "margin": {"l": 8, "r": 12, "t": 18, "b": 8, "autoexpand": True},
    }


def styled(figure: Figure, display: Display) -> Figure:
    """The figure as this display shows it. The one passed in is not changed."""
    layout = _titles_above_panels(figure["layout"])
    figure = figure | {"layout": _for_phone(layout) if display.narrow else layout}
    if not display.dark and display.scale == 1:
        return figure
    result: Figure = _styled(figure, "", display)
    layout = result["layout"]
    margin = layout.get("margin", {})
    margin |= {side: round(margin[side] * display.scale) for side in "lrtb" if side in margin}
    if display.dark:
        layout["hoverlabel"] = layout.get("hoverlabel", {}) | {"bgcolor": _DARK_GROUND}
    return result
