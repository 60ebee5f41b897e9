"""Scenarios drawn from the whole range of every slider, ends included."""

from hypothesis import strategies as st

from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.scenario import Scenario


def plain(model, days=60, **fields):
    return Scenario.parse({"model": model, "start": "2020-01-01", "days": days, **fields})


def slider(knob):
    low, high = knob.range
    inside = st.floats(low, high, allow_subnormal=False).map(lambda value: round(value, 9))
    if knob.log_from:
        inside = st.floats(0, 1).map(lambda x: min(knob.log_from ** (1 - x) * high**x, high))
    return st.one_of(inside, inside, st.sampled_from([low, high, knob.value]))


@st.composite
def scenarios(draw, model, days=60):
    scenario = plain(model, days)
    scenario = scenario.replace(
        method=draw(st.sampled_from(scenario.definition.declaration.methods))
    )
    for knob in scenario.knobs().values():
        scenario = with_values(scenario, {knob.name: draw(slider(knob))})
    return scenario
