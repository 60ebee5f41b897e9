"""The texts here are those that saved datasets hold. Never reword them."""

import re

import pytest

from seirlab.data.reading.checks import anomalies
from seirlab.models.support.text import using_language
from tests.datasets import dataset, dates

WITHHELD = "Some counts were withheld. Each is taken as the middle of its bounds."
STORED = {
    "The last reports were incomplete, and are left out.": "left out",
    WITHHELD: "withheld",
    "The last counts are a nowcast: they include an estimate of the reports that are still to "
    "come.": "nowcast",
    "The counts are marked as incomplete. The last may still rise; read no fall into them.": (
        "may not be real. They are marked"
    ),
    "Counts are dated by onset or specimen, so the last days may be incomplete. Do not read a "
    "fall into them.": "may not be real. Cases are dated by onset",
}


def saved_with(*texts):
    caveats = [{"series": ["confirmed"], "text": text} for text in texts]
    return dataset(dates("2024-01-06", 9, "7D"), {"caveats": caveats}, confirmed=2.5)


@pytest.mark.parametrize(("stored", "said"), STORED.items())
def test_a_stored_caveat_is_shown_in_both_languages(stored, said):
    data = saved_with(stored)
    assert said in data.caveats_on("confirmed")[0]
    with using_language("zh"):
        assert not re.search("[a-z]", data.caveats_on("confirmed")[0])


def test_a_fall_that_may_not_be_real_is_the_first_caveat():
    shown = saved_with(*STORED).caveats_on("confirmed")
    assert "may not be real" in shown[0] and "left out" in shown[-1]


@pytest.mark.parametrize("code", ["en", "zh"])
def test_withheld_counts_explain_their_own_fractions(code):
    with using_language(code):
        assert anomalies(saved_with()) and not anomalies(saved_with(WITHHELD))
