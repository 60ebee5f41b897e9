"""The right-hand side as Python source, written from the parsed tree.

Names become positions and numbers are reprinted, so no text of a model file reaches the compiler.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from seirlab.models.spec.expressions import Expression, Name, Number
from seirlab.models.spec.model import SMALLEST_POPULATION, Model

_TEMPLATES = {
    "+": "({} + {})",
    "-": "({} - {})",
    "*": "({} * {})",
    "/": "({} / {})",
    "^": "pow({}, {})",
    "neg": "(-{})",
    "exp": "exp(min({}, 700.0))",  # a steep logistic curve must not overflow
    "log": "log({})",
    "sqrt": "sqrt({})",
    "min": "min({}, {})",
    "max": "max({}, {})",
}


def source_of(model: Model) -> str:
    """The Python source of the model's right-hand side; see `right_hand_side`."""
    names = [*model.compartments, *model.parameters, "N", *model.terms]
    local = {name: f"v{index}" for index, name in enumerate(names)} | {"t": "t"}

    def code(expression: Expression) -> str:
        if isinstance(expression, Number):
            return repr(float(expression.value))
        if isinstance(expression, Name):
            return local[expression.name]
        return _TEMPLATES[expression.operator].format(*map(code, expression.arguments))

    # A solver's trial state can dip just below 0; read as it is, it would feed on itself.
    lines = [
        f"{local[name]} = y[{i}] if y[{i}] > 0.0 else 0.0"
        for i, name in enumerate(model.compartments)
    ]
    lines += [f"{local[name]} = p[{i}]" for i, name in enumerate(model.parameters)]
    lines.append(f"{local['N']} = max({code(model.population)}, {SMALLEST_POPULATION!r})")
    lines += [f"{local[name]} = {code(term)}" for name, term in model.terms.items()]
    lines += [f"f{i} = {code(rate)}" for i, rate in enumerate(model.rates.values())]
    for row, effects in enumerate(model.stoichiometry):
        parts = [f"{'+' if sign > 0 else '-'} f{i}" for i, sign in enumerate(effects) if sign]
        lines.append(f"out[{row}] = {' '.join(parts) or '0.0'}")
    lines += [f"out[{len(model.states) + i}] = f{i}" for i in range(len(model.rates))]
    return "def right_hand_side(t, y, p, out):\n" + "".join(f"    {line}\n" for line in lines)


@lru_cache(maxsize=64)
def right_hand_side(model: Model) -> Callable[[float, Any, Any, Any], None]:
    """`f(t, state, parameters, out)` fills `out` with each state's derivative, then each flow."""
    return function_of(source_of(model))


def function_of(source: str) -> Callable[[float, Any, Any, Any], None]:
    """Compile source from `source_of`. It is executed, so never pass any other text."""
    namespace: dict[str, Any] = {
        name: getattr(math, name) for name in ("exp", "log", "sqrt", "pow")
    }
    exec(compile(source, "<model>", "exec"), namespace)  # noqa: S102
    function: Callable[[float, Any, Any, Any], None] = namespace["right_hand_side"]
    return function
