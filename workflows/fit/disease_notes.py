"""What a scenario on a user's counts assumes about the disease."""

from seirlab.models.analysis.reproduction import mean_generation_time
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _

_NOTABLE = 0.15  # the relative difference between two generation times


def disease_caution(scenario: Scenario) -> str:
    """Says if no disease is chosen, or if the model's generation time is not the disease's."""
    disease = scenario.disease
    if not scenario.has_user_counts or (scenario.declaration and not disease):
        return ""
    if (days := mean_generation_time(plan_for(scenario))) is None:
        return ""
    if disease is None:
        text = _(
            "No disease is chosen, so R assumes a generation time of {days}. Choose your disease."
        )
        return text.format(days=fmt.days(days))
    if abs(days / disease["generation_days"] - 1) <= _NOTABLE:
        return ""
    text = _(
        "R may be wrong: it rests on a generation time of {days}, but that of {disease} is {usual}."
    )
    usual = fmt.days(disease["generation_days"])
    return text.format(days=fmt.days(days), disease=disease.label, usual=usual)


def basic_number_notes(scenario: Scenario) -> list[str]:
    """For a page that prints R₀, where no immunity has been stated."""
    if start_rule(scenario.definition).knows_r0(scenario):
        return []
    return [
        _(
            "This R₀ assumes that nobody was immune at the start. If anyone was, the true R₀ is "
            "higher."
        )
    ]
