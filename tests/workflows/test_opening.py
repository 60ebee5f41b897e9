import pytest

from seirlab.models.support.errors import InputError
from seirlab.workflows.opening import open_tour_step


@pytest.mark.parametrize(
    ("tour", "step", "cause"), [("newcommer", "1", "newcomer"), ("newcomer", "9", "1 to 6")]
)
def test_a_wrong_tour_or_step_names_its_cause(tour, step, cause):
    with pytest.raises(InputError, match=cause):
        open_tour_step(tour, step)
