"""Expressions written as mathematics, with the model's own symbols."""

from collections.abc import Callable
from typing import Any

from seirlab.models.spec.expressions import Expression, Name, Number, Operation
from seirlab.models.spec.model import Model
from seirlab.models.support import formatting as fmt

_BINDING = {"+": 1, "-": 1, "neg": 1, "*": 2, "/": 2, "^": 3}


def _symbol(model: Model, name: str) -> str:
    declared = model.parameters.get(name) or model.declaration.terms.get(name)
    return declared.symbol if declared else name


def _binding(expression: Expression) -> int:
    return _BINDING.get(expression.operator, 4) if isinstance(expression, Operation) else 4


def written(
    model: Model,
    expression: Expression,
    stack: Callable[[list[Any], list[Any], str], Any] | None,
) -> list[Any]:
    """Pieces of text. `stack` lays out fractions and powers; without it they go on the line."""

    def part(child: Expression, needs: int = 0) -> list[Any]:
        pieces = written(model, child, stack)
        return ["(", *pieces, ")"] if _binding(child) < needs else pieces

    if isinstance(expression, Number):
        return [fmt.number(expression.value, 10)]
    if isinstance(expression, Name):
        return [_symbol(model, expression.name)]
    match expression.operator, expression.arguments:
        case "+", (a, b):
            return [*part(a), " + ", *part(b)]
        case "-", (a, b):
            return [*part(a), " − ", *part(b, 2)]
        case "neg", (a,):
            return ["−", *part(a, 2)]
        case "*", (a, b):
            negated = isinstance(a, Operation) and a.operator == "neg"
            return [*part(a, 0 if negated else 2), "·", *part(b, 2)]
        case "/", (a, b):
            return [stack(part(a), part(b), "/")] if stack else [*part(a, 2), "/", *part(b, 3)]
        case "^", (a, b):
            return [stack(part(a, 4), part(b), "^")] if stack else [*part(a, 4), "^", *part(b, 4)]
    listed = [piece for argument in expression.arguments for piece in (", ", *part(argument))]
    return [expression.operator, "(", *listed[1:], ")"]


def as_text(model: Model, expression: Expression) -> str:
    return "".join(written(model, expression, None))


def derivative(model: Model, state: str) -> Expression:
    """What flows in, minus what flows out."""
    effects = zip(model.stoichiometry[model.index(state)], model.rates.values(), strict=True)
    total: Expression | None = None
    for sign, rate in sorted(effects, key=lambda effect: -effect[0]):
        if sign and total is None:
            total = rate if sign > 0 else Operation("neg", (rate,))
        elif sign and total is not None:
            total = Operation("+" if sign > 0 else "-", (total, rate))
    return total or Number(0.0)
