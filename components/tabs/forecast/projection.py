"""The Forecast tab's projection: the scenario restarted from the counts, if its rates hold."""

import datetime as dt
from typing import Any

import numpy as np
from dash import html

from seirlab.components.figures.forecast import projection_errors_figure, projection_figure
from seirlab.components.tabs.forecast.state import ForecastState
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.controls import number_field, switch
from seirlab.components.widgets.elements import Node, lead, table
from seirlab.components.widgets.terms import linked
from seirlab.models.forecast.projection import MAX_AHEAD, Projection, project, projection_errors
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, commas
from seirlab.workflows.content import warning_list
from seirlab.workflows.forecast.request import ForecastRequest
from seirlab.workflows.workspace import Workspace

USUAL_DAYS = 5  # the desktop tool's
_AROUND = dt.timedelta(10), dt.timedelta(11)
_MOST_PANELS = 3


def controls(_request: ForecastRequest, state: ForecastState) -> list[Node]:
    """The days ahead, and the switch to the errors from other cut-offs."""
    return [
        number_field("ahead", _("Days ahead"), state.ahead or USUAL_DAYS, MAX_AHEAD, least=1),
        switch("others", _("Errors from other cut-offs"), state.others),
    ]


def _shown(made: Projection) -> list[str]:
    """The desktop tool's three, where the model has them."""
    usual = ("active", "recovered", "deaths")
    names = usual if made.outputs.keys() >= set(usual) else ("cases", "deaths", *made.outputs)
    return [name for name in dict.fromkeys(names) if name in made.outputs][:_MOST_PANELS]


def _table(labels: list[str], made: Projection, names: list[str]) -> tuple[Node, list[list[Any]]]:
    head: list[Node] = [_("Date")]
    for label in labels:
        head += [
            [html.Span(label, className="over"), linked(_("Projected"))],
            _("Actual"),
            _("Error"),
        ]
    outputs = [made.outputs[name] for name in names]
    matrix = np.column_stack([c for o in outputs for c in (o.values, o.actual, o.errors)]).tolist()
    styles = (fmt.whole, fmt.whole, lambda share: fmt.percent(share, signed=True))
    rows = [
        [fmt.date(date), *(styles[index % 3](cell) for index, cell in enumerate(cells))]
        for date, cells in zip(made.dates, matrix, strict=True)
    ]
    rows.append(
        [
            _("Mean absolute error"),
            *(c for o in outputs for c in ("", "", fmt.percent(o.mean_error))),
        ]
    )
    columns = [f"{name}_{part}" for name in names for part in ("projected", "actual", "error")]
    numbers = [
        [date, *(cell if np.isfinite(cell) else None for cell in cells)]
        for date, cells in zip(made.dates, matrix, strict=True)
    ]
    return table(head, rows, "in-threes"), [["date", *columns], *numbers]


def _by_cutoff(scenario: Scenario, made: Projection, names: list[str], key: str) -> tuple[Any, str]:
    """The same method from the days around, since one cut-off may be a lucky one."""
    first, last = made.cutoff - _AROUND[0], made.cutoff + _AROUND[1]
    try:
        found = projection_errors(scenario, first, last, len(made.dates))
    except InputError:
        return None, ""
    names = [name for name in names if np.isfinite(found.errors.get(name, np.nan)).any()]
    if not names:
        return None, ""
    each = (
        _("{series} {median} (at worst {worst})").format(
            series=scenario.definition.output_label(name).lower(),
            median=fmt.percent(float(np.nanmedian(found.errors[name]))),
            worst=fmt.percent(float(np.nanmax(found.errors[name]))),
        )
        for name in names
    )
    text = _("From {count} cut-off dates ({dates}), the median error was: {errors}.").format(
        count=len(found.cutoffs),
        dates=fmt.date_range(found.cutoffs[0], found.cutoffs[-1]),
        errors=commas(each),
    )
    return projection_errors_figure(scenario, found, names, made.cutoff, key), text


def draw(work: Workspace, state: ForecastState, request: ForecastRequest) -> Pane:
    """The projection against the later counts, as a chart and a table."""
    scenario = work.scenario
    made = project(scenario, min(request.cutoff, request.data.end), state.ahead or USUAL_DAYS)
    names = _shown(made)
    key = f"{work.preset} projection {made.dates[-1]} {made.cutoff} {state.others}"
    errors, record = _by_cutoff(scenario, made, names, key)
    intro = _(
        "This is not a forecast. It shows what follows the counts of {date} if the rates hold."
    )
    seen = _("Expect larger errors in real use, because the fit has already seen the later counts.")
    words = [intro.format(date=fmt.date(made.restart)), " ", record, " "]
    if any(made.outputs[name].earlier for name in names):
        text = _("The error of a total is a share of what was counted after {date}.")
        words += [text.format(date=fmt.date(scenario.start)), " "]
    labels = [scenario.definition.output_label(name) for name in names]
    series = (scenario.definition.outputs[name].series for name in names)
    shown, numbers = _table(labels, made, names)
    return Pane(
        "projection",
        errors if state.others and errors else projection_figure(scenario, made, names, key),
        details=[drawn(warning_list([*made.notes, *request.data.caveats_on(*series)])), shown],
        size="above-table",
        numbers=numbers,
        lead=lead([*words, html.Strong(seen * made.fitted_past_cutoff)]),
    )
