"""Names for the things a user can choose."""

from components import formatting as fmt
from models.core.knobs import Knob
from models.core.model import Model
from models.core.plan import Plan
from models.core.text import N_, _
from models.core.trajectory import Trajectory
from models.core.value import Array

NEW_CASES = "new_cases"
PARTS = {
    "slope": N_("Change per day"),
    "before": N_("Before"),
    "after": N_("After"),
    "midpoint": N_("Halfway on"),
    "steepness": N_("Steepness"),
    "factor": N_("Times the observed rate"),
}


def parameter_label(model: Model, name: str) -> str:
    declared = model.parameters[name]
    return f"{declared.symbol} {_(declared.label)}"


def state_label(model: Model, name: str) -> str:
    return f"{name} {model.label(name)}"


def knob_label(model: Model, knob: Knob) -> str:
    if knob.part == "initial":
        return _("{state} at the start").format(state=state_label(model, knob.owner))
    label = parameter_label(model, knob.owner)
    if knob.period:
        label = _("{name} from {date}").format(name=label, date=fmt.date(knob.period, year=False))
    return f"{label}: {_(PARTS[knob.part]).lower()}" if knob.part in PARTS else label


def lever_label(plan: Plan, lever: str) -> str:
    if lever in plan.slot:
        return knob_label(plan.model, plan.knobs[plan.slot[lever]])
    return _("{name}, throughout").format(name=parameter_label(plan.model, lever))


def curve_labels(model: Model) -> dict[str, str]:
    """Every curve of a run: the outputs, new cases, and the other compartments."""
    labels = {name: _(output.label) for name, output in model.outputs.items()}
    labels[NEW_CASES] = _("New cases a day")
    return labels | {
        name: state_label(model, name) for name in model.compartments if not model.output_for(name)
    }


def curve(run: Trajectory, name: str) -> Array:
    """One of the curves that `curve_labels` lists, in people."""
    if name == NEW_CASES:
        return run.new("cases")
    return run.output(name) if name in run.plan.model.outputs else run.people(name)
