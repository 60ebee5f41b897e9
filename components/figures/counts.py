"""A dataset on its own: what was understood of a file, at a glance."""

from seirlab.components.figures import base
from seirlab.components.figures.base import COLOURS, Figure, line
from seirlab.models.observations.dataset import CUMULATIVE, SERIES_LABELS, Dataset, per_day
from seirlab.models.support.text import _

_ROLES = {
    "confirmed": "cases",
    "recovered": "recovered",
    "deaths": "dead",
    "admissions": "isolated",
    "active": "infectious",
    "suspected": "exposed",
    "hospitalized": "mild",
    "icu": "traced",
    "imported": "exposed",
    "level": "cases",
}


def dataset_figure(data: Dataset) -> Figure:
    """Totals and counts on the day above, and new counts below: a wrong kind shows at once."""
    counts, traces = data.counts(), []
    for name in data.series:
        label, colour = _(SERIES_LABELS[name]), COLOURS[_ROLES[name]]
        dated = {"x0": str(data.start), "dx": base.DAY, "legendgroup": name, "yhoverformat": ",.0f"}
        style = {**line(colour, 2), "connectgaps": True}
        if data.length < 90:
            style |= {"mode": "lines+markers", "marker": {"size": 4}}
        traces.append({"name": label, "y": base.counts(counts[name]), **dated, **style})
        if name in CUMULATIVE:
            new = {"name": _("{series}, new a day").format(series=label), "showlegend": False}
            new |= {"y": base.counts(per_day(counts[name])), **line(colour, 1.2, shape="hvh")}
            traces.append({**new, **dated, **base.on_panel(1)})
    return base.figure(
        traces,
        f"{data.start} {data.length} {list(data.series)}",
        xaxis=base.dates_between(data.start, data.end, anchor="y2"),
        yaxis=base.people_axis(_("People"), domain=[0.53, 1]),
        yaxis2=base.people_axis(_("New a day"), domain=[0, 0.47]),
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        margin={"l": 76, "r": 16, "t": 30, "b": 36},
    )
