"""Measures that a model itself phases in on a day of the run, such as masks."""

from seirlab.models.scenario.scenario import Scenario

# The parameter for each measure's strength, and those that time it.
_BUILT_IN_MEASURES = {"mask_efficacy": ("mask_midpoint", "mask_uptake_rate")}


def without_built_in_measures(scenario: Scenario) -> Scenario:
    """Switch off a model's built-in measures, which belong to its study and not to other counts."""
    off = {name: 0.0 for name in _BUILT_IN_MEASURES if name in scenario.parameters}
    return scenario.replace(parameters={**scenario.parameters, **off})


def idle_parameters(scenario: Scenario) -> set[str]:
    """The parameters that have no effect, because the measure that they time is switched off."""
    changed = {change.knob for change in scenario.changes}
    return {
        name
        for strength, timing in _BUILT_IN_MEASURES.items()
        if scenario.parameters.get(strength) == 0 and strength not in changed
        for name in timing
    }
