"""What all figures share: colours, axes, traces by date and dated marks."""

import datetime as dt
import html
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from seirlab.models.scenario.scenario import Mark, Scenario
from seirlab.models.support.text import ENGLISH, _, language, pgettext
from seirlab.models.support.value import Array

Figure = dict[str, Any]
Trace = dict[str, Any]

# From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol.
COLOURS = {
    "susceptible": "#0072B2",
    "shielded": "#56B4E9",
    "exposed": "#E69F00",
    "traced": "#999933",
    "infectious": "#D55E00",
    "mild": "#CC79A7",
    "isolated": "#882255",
    "critical": "#332288",
    "recovered": "#009E73",
    "vaccinated": "#44AA99",
    "dead": "#4D4D4D",
    "cases": "#5B4BB7",
}
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")  # for anything else
INK, MUTED, GRID, ACCENT = "#1f2933", "#66727f", "#e8ecf0", "#0072B2"
LOW, HIGH = "#2166AC", "#B2182B"
DAY = 86_400_000  # Plotly's date axes count milliseconds
WHOLE: dict[str, Any] = {"yhoverformat": ",.0f"}
FONT = (
    'system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", '
    '"PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", "Source Han Sans SC", sans-serif'
)
CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,  # it would post the chart to an outside service
    "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d"]],
    "doubleClick": "reset",
}
# What a chart holds until its first figure arrives, in place of Plotly's own empty axes.
BLANK: Any = {
    "layout": {
        **{side: {"visible": False} for side in ("xaxis", "yaxis")},
        **dict.fromkeys(("paper_bgcolor", "plot_bgcolor"), "rgba(0,0,0,0)"),
    }
}


def config() -> Any:
    """Plotly's config for every chart, in the current language."""
    return CONFIG | plotly_words()


def text(label: str) -> str:
    """Plotly reads HTML tags in any label; this keeps a label plain text."""
    return html.escape(label, quote=False)


def values(array: Any) -> list[float | None]:
    """Seven digits, which is what the solvers support, and `None` for a gap."""
    return [float(f"{v:.7g}") if math.isfinite(v) else None for v in np.ravel(array).tolist()]


def counts(array: Array, log: bool = False) -> list[float | None]:
    """People, to a thousandth. A log axis leaves out what is far below one person."""
    shown = np.where(array >= 0.1, array, np.nan) if log else array
    return list(np.where(np.isfinite(shown), shown.round(3), np.array(None)).tolist())


def axis(title: str = "", log: bool = False, **settings: Any) -> dict[str, Any]:
    """A numeric axis in the usual style. `settings` are Plotly's own."""
    return {
        "title": {"text": text(title), "standoff": 8, "font": {"size": 12, "color": MUTED}},
        "type": "log" if log else "linear",
        "gridcolor": GRID,
        "zerolinecolor": "#c9d1d9",
        "exponentformat": "power",
        **({"dtick": 1} if log else {}),
        **settings,
    }


def people_axis(title: str, log: bool = False, **settings: Any) -> dict[str, Any]:
    """An axis of head counts, from zero and with thousands separators."""
    large = "B" if language.get() == ENGLISH else "power"  # M and B are English
    style = {"exponentformat": large, "minexponent": 6, "separatethousands": True}
    return axis(title, log, **{"rangemode": "tozero", **style, **settings})


def dates_between(start: dt.date, end: dt.date, **settings: Any) -> dict[str, Any]:
    """A date axis with a small margin at each end, and ticks that suit its length."""
    days = (end - start).days
    margin = dt.timedelta(days=max(days, 1) / 100)
    first, last = (dt.datetime.combine(day, dt.time()) for day in (start, end))
    return {
        "type": "date",
        "range": [str(first - margin), str(last + margin)],
        "gridcolor": GRID,
        "hoverformat": _("%-d %b %Y"),
        "tickformat": _("%-d %b\n%Y") if days < 200 else _("%b\n%Y"),
        **({"dtick": DAY} if days < 8 else {}),
        **settings,
    }


def date_axis(scenario: Scenario, **settings: Any) -> dict[str, Any]:
    """A date axis over the scenario's run."""
    return dates_between(scenario.start, scenario.end, **settings)


def figure(traces: list[Trace], revision: str, **layout: Any) -> Figure:
    """The user's zoom and hidden traces last as long as `revision` stays the same."""
    return {
        "data": traces,
        "layout": {
            "uirevision": revision,
            "font": {"family": FONT, "size": 12, "color": INK},
            # Fixed margins spare Plotly a second layout pass, and keep the axes still in a drag.
            "margin": {"l": 76, "r": 24, "t": 46, "b": 44, "autoexpand": False},
            "paper_bgcolor": "#fff",
            "plot_bgcolor": "#fff",
            "showlegend": True,
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 0.99,
                "yref": "container",
                "yanchor": "top",
                "maxheight": 0.3,
                "tracegroupgap": 0,
                "bgcolor": "rgba(0,0,0,0)",
            },
            "hoverlabel": {"namelength": -1},
            "hovermode": "x unified",
            **layout,
        },
    }


def by_date(scenario: Scenario, name: str, y: list[float | None], **style: Any) -> Trace:
    """A trace with a value for each day from the scenario's start."""
    return from_date(scenario.start, name, y, **style)


def people_by_date(scenario: Scenario, name: str, people: Array, log: bool, **style: Any) -> Trace:
    """A head count for each day of the run, which reads as a whole number under the pointer."""
    return by_date(scenario, name, counts(people, log), **style, **WHOLE)


def from_date(
    start: dt.date, name: str, y: list[float | None], step: int = 1, **style: Any
) -> Trace:
    """A value every `step` days."""
    uid = "t" + name.encode().hex()  # Plotly knows a trace again by this, and uses it in CSS
    return {"name": text(name), "uid": uid, "x0": str(start), "dx": step * DAY, "y": y, **style}


def band(
    start: dt.date, name: str, sides: Any, colour: str, log: bool = False, **style: Any
) -> list[Trace]:
    """The area between two series."""
    edge = {**line(colour, 0), "legendgroup": name, **WHOLE, **style}
    lower, upper = (counts(np.maximum(side, 0.1) if log else side) for side in sides)
    return [
        from_date(
            start, _("{band}, lower").format(band=name), lower, **edge | {"showlegend": False}
        ),
        from_date(start, name, upper, fill="tonexty", fillcolor=colour, **edge),
    ]


def line(colour: str, width: float = 2.5, **style: Any) -> dict[str, Any]:
    """The style of a line trace. `width` is in pixels."""
    return {"mode": "lines", "line": {"color": colour, "width": width, "simplify": False, **style}}


def dots(colour: str, size: float = 6, **style: Any) -> dict[str, Any]:
    """The style of a trace of points. `size` is in pixels."""
    return {"mode": "markers", "marker": {"color": colour, "size": size, **style}}


def arrows(colour: str, width: float, head_sizes: list[int]) -> dict[str, Any]:
    """A line with an arrowhead at each point whose size is above 0."""
    heads = {"symbol": "arrow", "angleref": "previous", "size": head_sizes, "opacity": 1}
    style = {**line(colour, width), "marker": {**heads, "line": {"width": 0}}}
    return style | {"mode": "lines+markers", "showlegend": False, "hoverinfo": "skip"}


def legend_key(name: str, **style: Any) -> Trace:
    """Explains a style in the legend, and draws nothing."""
    return {"name": text(name), "x": [None], "y": [None], "hoverinfo": "skip", **style}


def rule(
    position: Any, vertical: bool = True, label: str = "", side: str = "right", **style: Any
) -> dict[str, Any]:
    """A line right across the chart, with a label whose `side` touches its end."""
    along, across = ("y", "x") if vertical else ("x", "y")
    shape = {
        "type": "line",
        f"{across}0": position,
        f"{across}1": position,
        f"{along}ref": "paper",
        f"{along}0": 0,
        f"{along}1": 1,
        "line": {"color": MUTED, "width": 1, "dash": "dot", **style},
        "layer": "above" if label else "between",
    }
    if label:
        shape["label"] = {
            "text": text(label).replace("\n", "<br>"),
            "textposition": "end",
            "font": {"size": 11, "color": style.get("color", MUTED)},
            "textangle": 0,
            "xanchor": side,
            "yanchor": "top" if vertical else "bottom",
        }
    return shape


def threshold_rule(level: float = 1, label: str = "R = 1", **style: Any) -> dict[str, Any]:
    """A level that a curve should stay under."""
    return rule(level, vertical=False, label=label, color=HIGH, dash="dash", **style)


def faint_rules(dates: list[dt.date]) -> dict[str, Any]:
    """Unlabelled lines at these dates, as one shape: each shape slows every redraw."""
    path = "".join(f"M{date},0L{date},1" for date in dates)
    style = {"color": "#b8c1ca", "width": 1, "dash": "dot"}
    return {"type": "path", "path": path, "yref": "paper", "line": style, "layer": "below"}


def marks(scenario: Scenario) -> list[dict[str, Any]]:
    """Stages as bands, and measures, events and midway changes as labelled lines."""
    stages = sorted((m for m in scenario.marks if m.kind == "stage"), key=lambda m: m.date)
    ends = [*(stage.date for stage in stages[1:]), scenario.end]
    shapes = [
        {
            "type": "rect",
            **{"x0": str(stage.date), "x1": str(end), "yref": "paper", "y0": 0, "y1": 1},
            "fillcolor": f"rgba(102,114,127,{0.09 if index % 2 else 0.03})",
            "line": {"width": 0},
            "layer": "below",
            "label": {
                "text": text(pgettext("stage", stage.label)),
                "textposition": "top left",
                "font": {"size": 11, "color": MUTED},
            },
        }
        for index, (stage, end) in enumerate(zip(stages, ends, strict=False))
        if stage.date < scenario.end
    ]
    events = [mark for mark in scenario.marks if mark.kind == "event"]
    for measure in scenario.measures:
        events.append(Mark(date=measure.start, label=measure.label))
        if measure.end:
            events.append(Mark(date=measure.end, label=_("{name} ends").format(name=measure.label)))
    shapes += [
        rule(
            str(mark.date),
            label=" \n" * (row + bool(stages))
            + f" {_(mark.label)} ",  # a row each, below the stages'
            side="left" if scenario.day(mark.date) < 0.75 * scenario.days else "right",
        )
        for row, mark in enumerate(m for m in events if scenario.start <= m.date <= scenario.end)
    ]
    changed = sorted({change.day for change in scenario.changes})
    return shapes + [rule(str(scenario.date(day)), color=ACCENT, dash="dash") for day in changed]


def capacity_rules(scenario: Scenario, outputs: Iterable[str]) -> list[dict[str, Any]]:
    """A labelled line for each of these outputs that has a capacity."""
    label, curve = _("Capacity: {curve}"), scenario.definition.output_label
    return [
        threshold_rule(scenario.capacity[name], label.format(curve=curve(name)), width=2)
        for name in outputs
        if name in scenario.capacity
    ]


def stacked_panels(scenario: Scenario, y_axes: list[dict[str, Any]]) -> dict[str, Any]:
    """Layout for panels one above the other on one date axis. Panel i has `on_panel(i)`."""
    return panels_between(scenario.start, scenario.end, y_axes)


def panels_between(start: dt.date, end: dt.date, y_axes: list[dict[str, Any]]) -> dict[str, Any]:
    """`stacked_panels` between any two dates."""
    count, gap = len(y_axes), 0.06
    height = (1 - gap * (count - 1)) / count
    layout = {"xaxis": dates_between(start, end, anchor=on_panel(count - 1)["yaxis"])}
    for index, y_axis in enumerate(y_axes):
        top = 1 - index * (height + gap)
        layout[f"yaxis{axis_suffix(index)}"] = y_axis | {"domain": [max(top - height, 0), top]}
    return layout


def axis_suffix(index: int) -> str:
    """Plotly names its axes y, y2, y3 and so on."""
    return str(index + 1) if index else ""


def on_panel(index: int) -> dict[str, Any]:
    """The style that puts a trace on one of `stacked_panels`, counted from 0 at the top."""
    return {"yaxis": f"y{axis_suffix(index)}"}


def panel_title(label: str, suffix: str) -> dict[str, Any]:
    """Above the panel whose axes have this suffix. `label` is already safe."""
    place = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "x": 0, "y": 1}
    return {"text": label, **place, "yanchor": "bottom", "showarrow": False, "font": {"size": 11}}


def plotly_words() -> dict[str, Any]:
    """For a chart's config. Dates need no month names, since their formats are translated."""
    words = {
        "Zoom": _("Zoom"),
        "Pan": _("Pan"),
        "Reset axes": _("Reset axes"),
        "Double-click to zoom back out": _("Double-click to zoom back out"),
        "Double-click on legend to isolate one trace": _(
            "Double-click on legend to isolate one trace"
        ),
    }
    return {"locale": language.get(), "locales": {language.get(): {"dictionary": words}}}


def date_at(trace: Trace, index: int) -> dt.date:
    """The date of one point of a trace that `from_date` made."""
    return dt.date.fromisoformat(trace["x0"]) + dt.timedelta(index * trace["dx"] // DAY)
