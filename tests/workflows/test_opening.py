import pytest

from seirlab.models.support.errors import InputError
from seirlab.workflows.opening import open_link, open_tour_step


@pytest.mark.parametrize(
    ("tour", "step", "cause"), [("newcommer", "1", "newcomer"), ("newcomer", "9", "1 to 6")]
)
def test_a_wrong_tour_or_step_names_its_cause(tour, step, cause):
    with pytest.raises(InputError, match=cause):
        open_tour_step(tour, step)


def test_only_the_bare_address_opens_the_first_page():
    assert {open_link(query)[0].preset for query in ("", "?")} == {"hubei-stages/refit"}
    assert {open_link(q)[0].preset for q in ("?tab=phase", "?present")} == {"wuhan-masks/refit"}
