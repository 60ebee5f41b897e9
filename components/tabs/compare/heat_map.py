"""The Compare tab's heat map of one outcome over two settings."""

import numpy as np

from seirlab.components.figures.settings import map_figure
from seirlab.components.tabs.compare.state import CompareState
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.controls import day_field, number_field, select
from seirlab.components.widgets.elements import Node
from seirlab.data.spreadsheets import Rows
from seirlab.models.planning.comparison import left_out
from seirlab.models.planning.outcome_map import axis_values, mappable, outcome_map
from seirlab.models.planning.outcomes import NUMBER, outcome_labels
from seirlab.models.scenario.knobs import Knob
from seirlab.models.scenario.naming import knob_label
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _
from seirlab.workflows.compare.request import ComparisonRequest
from seirlab.workflows.compare.summary import measure_cautions
from seirlab.workflows.options import pick


def _mapped(request: ComparisonRequest, state: CompareState) -> tuple[list[Knob], str]:
    """By default a measure's strength and start, or else the first two values that a fit frees."""
    scenario, knobs = request.scenario, mappable(request.scenario)
    parameters = scenario.definition.parameters
    usual = [n for n, k in knobs.items() if k.measure and k.part in ("strength", "start")]
    usual += [n for n, k in knobs.items() if k.owner in parameters and parameters[k.owner].fit_with]
    x = pick(state.across, knobs, next(iter(usual), None))
    others = [name for name in (*usual, *knobs) if name != x]
    return [knobs[x], knobs[pick(state.up, others)]], pick(state.outcome, outcome_labels(scenario))


def _limit(request: ComparisonRequest, state: CompareState, name: str) -> float | None:
    usual = 1.0 if name == NUMBER else request.scenario.capacity.get(name.removeprefix("peak."))
    return state.limit or usual


def controls(request: ComparisonRequest, state: CompareState) -> list[Node]:
    """The outcome, the two settings, their span and the threshold."""
    scenario, ((across, up), name) = request.scenario, _mapped(request, state)
    labels = {n: knob_label(scenario.definition, knob) for n, knob in mappable(scenario).items()}
    others = {n: label for n, label in labels.items() if n != across.name}
    return [
        select("outcome", _("Show"), outcome_labels(scenario), name, 170),
        *([day_field("on", _("On"), scenario, request.number_day)] * (name == NUMBER)),
        select("across", _("Across"), labels, across.name, 170),
        select("up", _("Up"), others, up.name, 170),
        *(
            [number_field("span", _("± %"), state.span, 100, 44, 1)]
            * (not (across.measure and up.measure))
        ),
        number_field("limit", _("Threshold"), float(_limit(request, state, name) or 0), 1e12, 90),
    ]


def draw(request: ComparisonRequest, state: CompareState) -> Pane:
    """The map, with the share of it that is within the threshold."""
    scenario, (knobs, name) = request.scenario, _mapped(request, state)
    # Centred on the values that the work began with, so that a click does not move the map.
    original, span = request.work.original.knobs(), state.span / 100
    axes = {
        k.name: axis_values(scenario, k.name, original.get(k.name, k).value, span) for k in knobs
    }
    found = outcome_map(
        scenario, axes, name, request.number_day if name == NUMBER else request.since
    )
    label, limit = outcome_labels(scenario)[name], _limit(request, state, name)
    key = f"{request.work.preset} map {list(axes)} {span}"
    words = [_("Click the map to load that point.")]
    if limit is not None:
        text = _("{share} of the map is at or under the threshold of {limit}.")
        words.append(
            text.format(
                share=fmt.percent((found.values <= limit).mean()), limit=fmt.number(limit, 6)
            )
        )
    if name != NUMBER:
        dates = fmt.date_range(scenario.date(request.since), scenario.end)
        words.append(
            _(
                "Peaks are the highest values in {dates}, and totals are those on the last of "
                "these days."
            ).format(dates=dates)
        )
    if name in scenario.definition.outputs and left_out([scenario], name):
        words.append(_("The totals leave out what was counted before the run."))
    words += measure_cautions(request)
    columns = (*np.meshgrid(found.x, found.y), found.values)
    cells = zip(*(column.ravel().tolist() for column in columns), strict=True)
    numbers: Rows = [[*axes, name], *([x, y, z if z == z else None] for x, y, z in cells)]
    return Pane(
        "map", map_figure(scenario, knobs, found, label, limit, key), words, numbers=numbers
    )
