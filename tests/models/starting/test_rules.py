import pytest

from seirlab.models.scenario.edits import with_values
from seirlab.models.spec.custom import custom_model
from seirlab.models.spec.measured import with_measures
from seirlab.models.spec.model import load_model, model_names
from seirlab.models.starting.rules import start_rule
from tests.strategies import plain

HOSPITAL = "seir-hospital"


@pytest.mark.parametrize("name", model_names())
def test_a_copy_of_a_model_follows_its_rule_with_or_without_measures(name):
    model = load_model(name)
    usual, hospital = ((), "cases", ()), (("hospitalized", "icu"), "admissions", ("W", "C"))
    for each in (model, custom_model(model.declaration), with_measures(model, vaccination=True)):
        rule = start_rule(each)
        found = rule.beds, rule.incidence(plain(name)), rule.entered_first
        assert found == (hospital if name == HOSPITAL else usual)


def test_patients_that_do_not_agree_with_the_parameters_earn_one_caution():
    scenario = plain(HOSPITAL, 30)
    rule = start_rule(scenario.definition)
    assert rule.cautions(scenario) == []
    (too_many,) = rule.cautions(with_values(scenario, {"initial.W": 100_000}))
    assert "more infected people" in too_many
    (share,) = rule.cautions(with_values(scenario, {"initial.C": 200}))
    assert "share admitted to intensive care" in share
