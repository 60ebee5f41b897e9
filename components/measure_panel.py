"""The panel's controls for measures and capacity, which the Compare tab offers too."""

from dash import html

from seirlab.components.widgets import Node, action, icon_button, local
from seirlab.models.scenario.measures import KINDS, Measure
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.text import _


def add_menu() -> Node:
    return local(
        "IconMenu",
        icon="plus",
        text=_("Add a measure"),
        label=_("Add a measure"),
        value="",
        options=[(kind, _(usual.label)) for kind, usual in KINDS.items()],
        action={"action": "add_measure"},
        field="kind",
    )


def measure_heading(measure: Measure, revision: str) -> list[Node]:
    """Its name and its dates."""

    def box(kind: str, what: str, value: object, label: str, **props: object) -> Node:
        sent = {"action": what, "key": measure.key}
        label = label.format(name=measure.label)
        return local(
            kind, value=str(value or ""), label=label, action=sent, revision=revision, **props
        )

    remove = action("remove_measure", key=measure.key)
    name = [
        box("NameBox", "name_measure", measure.label, _("Name of {name}")),
        icon_button("close", _("Remove {name}").format(name=measure.label), **remove),
    ]
    dates = [
        box("DateBox", "start_measure", measure.start, _("First day of {name}")),
        html.Span(_("to")),
        box(
            "DateBox",
            "end_measure",
            measure.end,
            _("Last day of {name}, if it has one"),
            optional=True,
        ),
    ]
    return [html.Div(name, className="change"), html.Div(dates, className="change")]


def capacity_boxes(scenario: Scenario) -> list[Node]:
    """For beds where the model has them, and otherwise for active cases. 0 is no capacity."""
    outputs = scenario.definition.outputs
    beds = [name for name, output in outputs.items() if output.series in ("hospitalized", "icu")]
    boxes = []
    for name in dict.fromkeys([*(beds or ["active"]), *scenario.capacity]):
        label = _("Capacity: {curve}").format(curve=_(outputs[name].label))
        sent = {"action": "capacity", "key": name}
        box = local(
            "NumberBox",
            value=scenario.capacity.get(name, 0),
            label=label,
            field="size",
            action=sent,
        )
        parts: list[Node] = [html.Span(label), box]
        boxes.append(html.Div(parts, className="change"))
    return boxes
