import pytest

from seirlab.models.support import formatting as fmt


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (fmt.people(56940.4), "56,900"),
        (fmt.people(0.3), "0"),
        (fmt.people(8_843_000), "8.84 million"),
        (fmt.number(-3.584e-5), "−3.58×10⁻⁵"),
        (fmt.percent(-0.0001, signed=True), "0.0%"),
        (fmt.percent(0.458), "46%"),
    ],
)
def test_figures_are_rounded_to_what_they_can_support(written, expected):
    assert written == expected
