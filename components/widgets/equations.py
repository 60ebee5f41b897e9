"""A model's equations in plain HTML elements."""

from dash import html

from seirlab.components.widgets.elements import Node
from seirlab.models.spec.expressions import Expression
from seirlab.models.spec.model import Model
from seirlab.models.spec.notation import derivative, written


def _stacked(first: list[Node], second: list[Node], operator: str) -> Node:
    if operator == "^":
        return html.Span([*first, html.Sup(second)])
    return html.Span([html.Span(first), html.Span(second)], className="fraction")


def equation(model: Model, left: str, expression: Expression) -> html.Div:
    """One line, `left` = `expression`, in the model's symbols."""
    parts = [html.Span(left), html.Span("="), html.Span(written(model, expression, _stacked))]
    return html.Div(parts, className="equation")


def equations(model: Model, daily: bool) -> html.Div:
    """Each state's equation and the terms in them; as differences if `daily`."""
    terms = model.declaration.terms
    rows = [
        equation(model, f"Δ{state}" if daily else f"{state}′", derivative(model, state))
        for state in model.reported_states
    ]
    rows += [equation(model, terms[name].symbol, tree) for name, tree in model.terms.items()]
    if any("N" in model.depends_on(rate) for rate in model.rates.values()):
        rows.append(equation(model, "N", model.population))
    return html.Div(rows, className="equations")
