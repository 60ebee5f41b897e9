import re

import pytest

from seirlab.components.tabs import STATES
from seirlab.models.observations.choosing import Selection
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import using_language
from seirlab.workflows.forecast.request import ForecastOptions
from seirlab.workflows.monitor.saved import MonitorAddress


def refusal(kind, /, **fields):
    try:
        kind.parse(fields)
    except InputError as error:
        return str(error)
    return ""


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"cutoff": "abc"}, "cutoff must be a date such as 2025-03-31, not 'abc'."),
        ({"cutoff": "9999-01-01"}, "cutoff must be 2200-01-01 or earlier, not '9999-01-01'."),
        ({"ahead": "1.5"}, "ahead must be a whole number, not '1.5'."),
        ({"above": -1.0}, "above must be at least 0, not -1."),
        ({"by": "year"}, "by must be one of these ('week', 'day'), not 'year'."),
        ({"above": "{x}" * 99}, f"above must be a number, not '{'{x}' * 13}…."),
    ],
)
def test_a_faulty_value_is_named_with_what_it_must_be(fields, said):
    assert refusal(ForecastOptions, **fields) == said


@pytest.mark.parametrize("code", ["en", "zh"])
def test_no_parameter_of_an_address_is_refused_in_pydantic_s_words(code):
    with using_language(code):
        said = [
            refusal(kind, **{name: value})
            for kind in (*STATES, MonitorAddress)
            for name in kind.model_fields
            for value in ("abc", "-1", "1e99", "nan", "2020-02-30", "a," * 600)
        ]
    assert sum(map(bool, said)) > 100
    assert not [text for text in said if re.search(r"Input|should|wrong form|格式不对|\[", text)]


def test_a_link_that_was_cut_short_is_called_incomplete():
    with pytest.raises(InputError, match="incomplete or damaged"):
        Selection.from_json('{"region": "No')


def test_two_faults_are_two_sentences():
    said = refusal(Scenario, model="sir", start="2020-03-01", days=-1, seed=-1)
    assert said == "days: A run lasts between 0 and 3650 days. seed must be at least 0, not -1."
