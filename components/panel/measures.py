"""The panel's controls for measures and capacity, which the Compare tab offers too."""

from dash import html

from seirlab.components.widgets.elements import Node, action, attributes, icon_button, local
from seirlab.models.scenario.measures import Measure
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.text import _
from seirlab.workflows.groups.measures import measure_choices


def add_menu(scenario: Scenario) -> Node:
    """The menu that adds a measure of the chosen kind."""
    return local(
        "IconMenu",
        icon="plus",
        text=_("Add a measure"),
        label=_("Add a measure"),
        value="",
        options=list(measure_choices(scenario).items()),
        action={"action": "add_measure"},
        field="kind",
    )


def measure_heading(measure: Measure, revision: str) -> list[Node]:
    """Its name and its dates."""

    def box(kind: str, value: object, label: str, optional: bool = False, **sent: str) -> Node:
        shown = {"value": str(value or ""), "label": label.format(name=measure.label)}
        sent["key"] = measure.key
        return local(kind, **shown, action=sent, revision=revision, optional=optional)

    remove = action("remove_measure", key=measure.key)
    name = [
        box("NameBox", measure.label, _("Name of {name}"), action="name_measure"),
        icon_button("close", _("Remove {name}").format(name=measure.label), **remove),
    ]
    first, last = _("First day of {name}"), _("Last day of {name}, if it has one")
    end = box("DateBox", measure.end, last, optional=True, action="date_measure", edge="end")
    dates = [
        box("DateBox", measure.start, first, action="date_measure", edge="start"),
        html.Span(_("to")),
        html.Span(end, className="optional-date", **attributes(data_empty=_("no end date"))),
    ]
    return [html.Div(name, className="change"), html.Div(dates, className="change")]


def capacity_boxes(scenario: Scenario) -> list[Node]:
    """For beds where the model has them, and otherwise for active cases. 0 is no capacity."""
    outputs = scenario.definition.outputs
    beds = [name for name, output in outputs.items() if output.series in ("hospitalized", "icu")]
    boxes = []
    for name in dict.fromkeys([*(beds or ["active"]), *scenario.capacity]):
        label = _("Capacity: {curve}").format(curve=_(outputs[name].label))
        sent = {"action": "set_capacity", "output": name}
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
