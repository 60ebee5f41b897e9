import numpy as np
import pytest

from tests import textbook


@pytest.mark.view(tab="phase", plane="portrait")
def test_new_yorks_portrait_has_the_closed_form_threshold(show):
    shown = show("new-york-contacts/published", x="S", y="E")
    # E′ = 0 where S / N = (α + ε) / rβ.
    share = (0.07142 + 3.584e-5) / (12.79 * 0.047)
    assert shown.numbers("threshold of #") == pytest.approx([19_450_000 * share], abs=5000)


@pytest.mark.view(tab="phase")
def test_the_textbook_run_keeps_to_its_closed_form_path(show):
    shown = show(textbook.PRESET)
    s, i = (np.array(shown.trace("This run")[axis]) for axis in "xy")
    assert i == pytest.approx(0.3 * np.log(s) - s + 1.00606, abs=1e-5)
    assert (i.max(), s[-1]) == pytest.approx((0.344869, 0.0399388), abs=1e-4)
    assert shown.numbers("threshold of #") == [0.3]


@pytest.mark.view(tab="phase", plane="criterion")
@pytest.mark.parametrize(
    ("day", "contacts", "verdict"), [("2020-03-01", 12.79, "fails"), ("2020-05-26", 0.93, "meets")]
)
def test_the_criterion_holds_contacts_against_the_critical_number(show, day, contacts, verdict):
    shown = show("new-york-contacts/published", on=day)
    ratio = shown.numbers(f"{verdict} the criterion: it is at # times")
    assert ratio == pytest.approx([contacts / 1.5203], rel=5e-3)
