"""The Fit tab's logistic curve."""

from dash import html

from seirlab.components.figures.fit import logistic_figure
from seirlab.components.tabs.fit.settings import wanted_settings, window_controls
from seirlab.components.tabs.fit.state import FitState
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.controls import log_switch, select
from seirlab.components.widgets.elements import Node, inline_alert, lead
from seirlab.models.fitting.logistic import fit_logistic
from seirlab.models.fitting.options import fittable_outputs
from seirlab.models.fitting.points import window_points
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.starting.counts import counted_before
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.workflows.options import pick
from seirlab.workflows.workspace import Workspace


def totals_of(scenario: Scenario) -> dict[str, str]:
    """The label of each cumulative output that has counts."""
    outputs = ((name, scenario.definition.outputs[name]) for name in fittable_outputs(scenario))
    return {name: _(output.label) for name, output in outputs if output.kind == "cumulative"}


def controls(work: Workspace, state: FitState) -> list[Node]:
    """The series and the window that the curve is fitted to."""
    series = totals_of(work.scenario)
    chosen = select("logistic", _("Series"), series, pick(state.logistic, series), 140)
    return [chosen, *window_controls(work.scenario, state), log_switch(state.log)]


def draw(work: Workspace, state: FitState) -> Pane:
    """Fits the curve, which is quick enough to need no job, and draws it."""
    scenario = work.scenario
    output = pick(state.logistic, totals_of(scenario))
    window = wanted_settings(scenario, state)[0].targets[0].replace(output=output)
    points = window_points(scenario, window, new=False)
    before = counted_before(scenario, output)
    try:
        curve = fit_logistic(points.end - points.end[:1] + 1.0, points.counts, before)
    except InputError as error:
        return Pane.saying("logistic", inline_alert(str(error)))
    first = scenario.date(points.end[0])
    words: list[Node] = [
        _("The curve turns on {date} (x = {x}) and levels off at {size}.").format(
            date=fmt.date(scenario.date(points.end[0] - 1 + round(curve.turning_point))),
            x=f"{curve.turning_point:.2f}",
            size=fmt.people(curve.final_size),
        )
    ]
    if curve.earlier >= 1:
        on_top = _("That is in addition to {count} that the curve puts down to earlier waves.")
        words += [" ", on_top.format(count=fmt.people(curve.earlier))]
    if not curve.has_turned:
        early = _(
            "The counts have not turned yet, so they cannot show a turning point or a final size."
        )
        words = [html.Strong(early)]
    elif curve.earlier + curve.final_size < 0.98 * points.counts[-1]:
        above = _("The counts are already above that level, so this curve does not suit them.")
        words += [" ", html.Strong(above)]
    formula = _(
        "y = a / (1 + exp(b − c·x)), with x = 1 on {date}: a = {a}, b = {b}, c = {c}."
    ).format(
        date=fmt.date(first),
        a=fmt.whole(curve.final_size),
        b=f"{curve.offset:.4f}",
        c=f"{curve.rate:.4f}",
    )
    limits = _(
        "The curve assumes one symmetric wave. It has no interval, because it is fitted to "
        "cumulative counts by least squares."
    )
    key = f"{work.preset} logistic {window} {state.log}"
    figure = logistic_figure(scenario, points, curve, state.log, key)
    series = scenario.definition.outputs[output].series
    caveats = scenario.data.caveats_on(series) if scenario.data else []
    return Pane("logistic", figure, [formula, limits, *caveats], lead=lead(words))
