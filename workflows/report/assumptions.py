"""What went into the scenario: measures, capacity, and each value with its unit and origin."""

from typing import NamedTuple

from seirlab.models.scenario.knobs import Knob
from seirlab.models.scenario.naming import knob_label
from seirlab.models.scenario.severity import severity_by_group
from seirlab.models.spec.disease import CUSTOM_DISEASE
from seirlab.models.spec.expressions import names_in
from seirlab.models.spec.model import Model
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, commas, sentences
from seirlab.workflows.compare.summary import measures_table
from seirlab.workflows.content import Block, Group, Section, Table, Text, note
from seirlab.workflows.diseases import disease_sentence
from seirlab.workflows.groups.summary import TARGETED, groups_table, source_sentence
from seirlab.workflows.report.content import ReportContent

_MOST_IN_ONE_COLUMN = 6


class Input(NamedTuple):
    """One value of the scenario. `origin` says in words whether it was fitted or assumed."""

    knob: Knob
    label: str
    value: float
    unit: str
    origin: str


def _unit(model: Model, knob: Knob) -> str:
    if knob.part == "initial":
        return _("share") if model.in_shares else _("people")
    unit = _(model.parameters[knob.owner].unit)
    return {
        "slope": _("{unit}, each day").format(unit=unit) if unit else _("per day"),
        "midpoint": _("day of the run"),
        "steepness": _("per day"),
        "factor": _("times"),
    }.get(knob.part, unit)


def _origin(content: ReportContent, knob: Knob) -> str:
    if content.is_fitted(knob):
        return _("fitted")
    if knob.name in content.fitted_values:
        return _("changed since the fit")
    model, disease = content.scenario.plain_model, content.scenario.disease
    if severity_by_group(content.scenario).get(knob.name, [None])[0] == knob.value:
        return _("the disease's mean over these ages")
    if disease is None or model.values_for(disease).get(knob.name) != knob.value:
        return _("assumed")
    if disease.name == CUSTOM_DISEASE:
        return _("assumed for this disease")
    used = names_in(model.from_disease[knob.name])
    if all(figure.source for name, figure in disease.figures.items() if name in used):
        return _("from the disease library")
    return _("assumed in the disease library")


def inputs(content: ReportContent) -> list[Input]:
    """Parameters, starting values, and what was changed midway."""
    scenario, model = content.scenario, content.scenario.definition
    idle = start_rule(model).idle(scenario)
    found = [
        Input(knob, knob_label(model, knob), knob.value, _unit(model, knob), _origin(content, knob))
        for knob in scenario.knobs().values()
        if not knob.measure and knob.owner not in idle
    ]
    for change in scenario.changes:
        knob = scenario.knob(change.knob)
        label = _("{name}, changed on {date}").format(
            name=knob_label(model, knob), date=fmt.date(scenario.date(change.day))
        )
        found.append(Input(knob, label, change.value, _unit(model, knob), _("assumed")))
    return found


def _values(content: ReportContent) -> Group:
    rows = [
        [each.label, fmt.number(each.value, 4), each.unit, each.origin]
        for each in inputs(content)
        if each.value or each.knob.part != "initial" or content.is_fitted(each.knob)
    ]
    half = len(rows) if len(rows) <= _MOST_IN_ONE_COLUMN else -(-len(rows) // 2)
    head = ["", _("Value"), _("Unit"), _("Origin")]
    halves = [Table(head, part, "values") for part in (rows[:half], rows[half:]) if part]
    return Group(halves, "cards")


def _measures(content: ReportContent) -> list[Block]:
    if not (measures := content.scenario.measures):
        return []
    multiply = _("Measures that overlap multiply: two cuts of 50% make 75%, not 100%.")
    notes = [multiply] * (len(measures) > 1)
    if any(each.is_targeted and each.kind != "vaccination" for each in measures):
        notes.append(_(TARGETED))
    if any(each.doses for each in measures):
        notes.append(
            _(
                "Each group's turn lasts until its coverage is reached. Doses go to people whether "
                "or not they are still susceptible, and one dose protects at once."
            )
        )
    return [measures_table(content.scenario), note(sentences(notes))]


def _groups(content: ReportContent) -> list[Block]:
    if (groups := content.scenario.groups) is None:
        return []
    text = _(
        "The population is in {count} groups, whose contacts are scaled to keep the scenario's R₀."
    )
    words = sentences([text.format(count=len(groups.names)), source_sentence(content.scenario)])
    return [Text(words), groups_table(content.scenario)]


def assumptions_section(content: ReportContent) -> Section | None:
    """The model, the capacity, the measures and the table of values."""
    scenario, model = content.scenario, content.scenario.definition
    limits = commas(
        f"{model.output_label(name)} {fmt.whole(size)}" for name, size in scenario.capacity.items()
    )
    words = [
        _("Model: {name}.").format(name=_(model.declaration.title)),
        _(model.declaration.summary),
        _("Capacity, in people: {limits}.").format(limits=limits)
        if limits
        else _("No capacity is set."),
        "" if scenario.measures else _("No measures are added."),
    ]
    if content.outbreak:  # its measures are among the values, and it has no capacity
        words = words[:2]
    legend = _(
        "“Assumed” marks a value that comes from neither a fit nor a source. Assumed starting "
        "values of 0 are left out."
    )
    disease = Text(disease_sentence(scenario.disease)) if scenario.disease else None
    blocks = [Text(sentences(words)), disease, *_measures(content), _values(content), note(legend)]
    return Section(_("Assumptions"), [*blocks, *_groups(content)])
