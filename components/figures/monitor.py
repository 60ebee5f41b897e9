"""The charts of monitoring: one region's recent course, its seasons, and all regions by week."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from seirlab.components.figures import base
from seirlab.components.figures.base import COLOURS, INK, Figure, Trace, dots, line
from seirlab.components.figures.signals import intensity_bands, signal_traces
from seirlab.models.observations.dataset import LEVEL
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.surveillance.periods import PeriodCounts
from seirlab.models.surveillance.signals import SignalOptions, intensity, seasons, signals
from seirlab.workflows.monitor.report import Estimate, MonitorRow
from seirlab.workflows.monitor.summary import series_words
from seirlab.workflows.rounding import in_full

RECENT = 26  # periods
_HEAT_PERIODS, _MOST_SEASONS = 52, 6
_OBSERVED, _NOWCAST, _FORECAST = COLOURS["cases"], "#E69F00", base.ACCENT
_HEAT = ((0, "#f7f4ea"), (0.25, "#fdd49e"), (0.5, "#fc8d59"), (0.75, "#d7301f"), (1, "#7f0000"))


def _trace(name: str, dates: Sequence[dt.date], values: Any, **style: Any) -> Trace:
    x, y = [str(date) for date in dates], base.values(np.asarray(values, dtype=float))
    return {"name": base.text(name), "x": x, "y": y, **style}


def _value_axis(row: MonitorRow, top: float) -> dict[str, Any]:
    digits = ",.3~r" if row.series == LEVEL else ",.0f"
    return base.people_axis(series_words(row), hoverformat=digits, range=[0, 1.08 * (top or 1)])


def _fan(name: str, start: Estimate | None, steps: Sequence[Estimate], colour: str) -> list[Trace]:
    """A median with its 95% band, which opens from `start`."""
    if not steps:
        return []
    steps = [start, *steps] if start else steps
    dates, group = [each.date for each in steps], {"legendgroup": name}
    edge = line(colour, 0) | group | {"showlegend": False}
    lower, upper = (text.format(band=name) for text in (_("{band}, lower"), _("{band}, upper")))
    shaded = {"fill": "tonexty", "fillcolor": f"{colour}33"}
    return [
        _trace(lower, dates, [each.lower for each in steps], **edge),
        _trace(upper, dates, [each.upper for each in steps], **edge, **shaded),
        _trace(name, dates, [each.value for each in steps], **line(colour), **group),
    ]


def _point(counts: PeriodCounts, before: int) -> Estimate | None:
    if before >= len(counts.values) or np.isnan(value := counts.values[-1 - before]):
        return None
    return Estimate(date=counts.dates[-1 - before], value=value, lower=value, upper=value)


def _thresholds(row: MonitorRow, counts: PeriodCounts) -> list[Trace]:
    """Each period as it is judged from the periods before it."""
    if row.signal is None:
        return []
    with suppress(InputError):
        found = signals(counts, SignalOptions(method=row.signal.method), RECENT)
        return signal_traces(replace(found, alarm=np.append(found.alarm[:-1], row.alarm)))
    return []


def region_figure(row: MonitorRow, thresholds: bool = True) -> Figure | None:
    """The recent counts with nowcast and forecast. Leaving the thresholds out is much quicker."""
    if row.reported is None or (counts := row.counts) is None:
        return None
    dates = counts.dates[-RECENT:]
    reported = np.array([value for _days, value in row.reported.periods[-RECENT:]], dtype=float)
    nowcast = [each for each in row.nowcast if each.date >= dates[0]]
    settled = sum(date < nowcast[0].date for date in counts.dates) if nowcast else 0
    before = _point(counts, len(counts.dates) - settled) if settled else None
    latest = nowcast[-1] if nowcast else _point(counts, 0)
    judged = _thresholds(row, counts) if thresholds else []
    traces = [
        *_fan(_("Forecast"), latest, row.forecast, _FORECAST),
        *_fan(_("Nowcast"), before, nowcast, _NOWCAST),
        *judged,
        _trace(
            _("Reported so far") if nowcast else _("Observed"), dates, reported, **dots(_OBSERVED)
        ),
    ]
    # A band or a threshold far above the counts would flatten them, so it may run off the chart.
    needed = max(np.nanmax(reported), *(each.value for each in (*nowcast, *row.forecast)), 0)
    highest = max(value for trace in traces for value in trace["y"] if value is not None)
    margin = dt.timedelta(counts.days // 2)
    last = row.forecast[-1].date if row.forecast else dates[-1]
    return base.figure(
        traces,
        row.name,
        xaxis=base.dates_between(dates[0] - margin, last + margin),
        yaxis=_value_axis(row, min(highest, max(2 * needed, 5 * (row.series != LEVEL)))),
    )


def seasons_figure(row: MonitorRow) -> Figure | None:
    """The latest season over the earlier ones, with the bands of intensity where there are some."""
    if (counts := row.counts) is None or len(found := seasons(counts)[-_MOST_SEASONS:]) < 2:
        return None
    start, traces = found[-1].start, []
    for age, season in reversed(list(enumerate(reversed(found)))):
        dates = [start + dt.timedelta(int(days)) for days in season.days]
        style = line(f"{base.PALETTE[age - 1]}b0", 1.5) if age else line(INK, 3)
        traces.append(_trace(season.label, dates, season.values, **style))
    top = max(float(np.nanmax(season.values)) for season in found)
    bands = intensity(counts, seasonal=True) if row.intensity else None
    top = max(top, min(1.1 * bands.high, 1.5 * top)) if bands else top
    months = {"tickformat": _("%b"), "hoverformat": _("%-d %b")}
    return base.figure(
        traces,
        row.name,
        xaxis=base.dates_between(start, start + dt.timedelta(365), **months),
        yaxis=_value_axis(row, top),
        shapes=intensity_bands(bands.thresholds, top) if bands else [],
    )


def _heat_map_rows(rows: Sequence[MonitorRow]) -> list[MonitorRow]:
    """Those that have counts, from the top down, with each disease's together."""
    order = {label: at for at, label in enumerate(dict.fromkeys(row.disease for row in rows))}
    return sorted((row for row in rows if row.reported), key=lambda row: order[row.disease])


def heat_map_figure(rows: Sequence[MonitorRow]) -> Figure | None:
    """Each row against its own highest period, so that large and small regions can be compared."""
    shown = [(row, row.counts) for row in _heat_map_rows(rows) if row.counts]
    if not shown:
        return None
    step = min(counts.days for _row, counts in shown)
    grid = max((own for _row, own in shown if own.days == step), key=lambda own: own.dates[-1])
    longest = max(len(counts.dates) for _row, counts in shown if counts.days == step)
    back = np.arange(min(_HEAT_PERIODS, longest))[::-1] * max(grid.length, step)
    days = grid.dates[-1].toordinal() - back.round().astype(int)
    shares, labels = [], []
    for row, counts in shown:
        # A column takes the period that holds its middle.
        ends = np.array([date.toordinal() for date in counts.dates])
        at = np.searchsorted(ends, days - step // 2)
        within = (at < len(ends)) & (days - step // 2 > ends[0] - counts.days)
        values = np.where(within, counts.values[np.minimum(at, len(ends) - 1)], np.nan)
        shares.append(base.values((values / (np.nanmax(values, initial=0) or 1)).round(2)))
        labels.append(
            [fmt.NO_VALUE if np.isnan(v) else in_full(row.series, v) for v in values.tolist()]
        )
    names = [base.text(row.name) for row, _counts in shown]
    dates = [dt.date.fromordinal(day) for day in days.tolist()]
    title = {"text": _("Share of the row's highest value"), "side": "right"}
    trace = {
        "type": "heatmap",
        **{"x": [str(date) for date in dates], "y": names, "z": shares, "text": labels},
        **{"zmin": 0, "zmax": 1, "xgap": 1, "ygap": 1, "hoverongaps": False},
        "colorscale": [list(stop) for stop in _HEAT],
        "colorbar": {"title": title, "tickformat": ".0%", "thickness": 12, "outlinewidth": 0}
        | {"lenmode": "pixels", "len": 220, "y": 1, "yanchor": "top"},
        "hovertemplate": "%{y}<br>%{x}: %{text}<extra></extra>",
    }
    half = dt.timedelta(step // 2)
    return base.figure(
        [trace],
        "heat map",
        xaxis=base.dates_between(dates[0] - half, dates[-1] + half, side="top", showgrid=False),
        yaxis={"type": "category", "autorange": "reversed", "automargin": True, "dtick": 1}
        | {"showgrid": False},
        margin={"l": 60, "r": 90, "t": 46, "b": 10},
        height=max(56 + 18 * len(shown), 290),
        showlegend=False,
        hovermode="closest",
        meta={"rows": [[row.region, row.disease] for row, _counts in shown]},
    )
