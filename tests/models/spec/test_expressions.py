import math

import pytest

from seirlab.models.spec.expressions import evaluate, parse
from seirlab.models.support.errors import InputError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * x^2", 19),
        ("-x^2", -9),
        ("2^3^2", 512),
        ("x / 2 / 3", 0.5),
        ("max(x, 5) - min(x, 5)", 2),
        ("exp(log(x)) * sqrt(4)", 6),
    ],
)
def test_arithmetic_follows_the_usual_rules(text, expected):
    assert math.isclose(evaluate(parse(text, ["x"]), {"x": 3.0}), expected)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("__import__('os')", "__import__"),
        ("x.real", "x.real"),
        ("1 + [x][0]", r"\[x\]\[0\]"),
        ("x if x else 1", "x if x else 1"),
        ("exp(x, x)", r"exp\(x, x\)"),
        ("'text'", "text"),
        ("True", "True"),
        ("1e999", "1e999"),
        ("x +", "not valid arithmetic"),
        ("xx * 2", "Unknown name 'xx'. Did you mean 'x'"),
        ("-" * 60 + "x", "nested too deeply"),
        ("x+" * 300 + "x", "500 characters"),
    ],
)
def test_anything_else_is_refused_with_the_offending_text(text, named):
    with pytest.raises(InputError, match=named):
        parse(text, ["x"])
