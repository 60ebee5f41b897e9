"""R₀, equilibria and stability, in words and tables."""

import math

import numpy as np
from dash import html

from seirlab.components.widgets.elements import Node, card, table
from seirlab.components.widgets.equations import equation
from seirlab.data.spreadsheets import Rows
from seirlab.models.analysis.formulas import basic_number_formula, gives
from seirlab.models.analysis.stability import Equilibrium, Stability
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.model import Model, spreaders
from seirlab.models.spec.stages import expanded
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, commas, sentences
from seirlab.models.support.value import Array
from seirlab.workflows.fit.disease_notes import basic_number_notes


def verdict(stability: Stability, custom: bool = False) -> str:
    """What the equilibria mean, for someone who will not read the eigenvalues."""
    free, number = stability.disease_free, stability.basic_number
    if free is None and stability.vaccinating:
        return _(
            "Stability is not analysed while vaccination goes on, because the number susceptible "
            "keeps changing. R₀ is given with everyone susceptible."
        )
    if free is None and custom:
        return _(
            "No disease-free equilibrium was found. R₀ is taken at the starting population, with "
            "everyone susceptible."
        )
    if free is None:
        return _(
            "There is no disease-free equilibrium: without both an inflow and natural deaths the "
            "population only grows or only shrinks. R₀ is taken at the starting population."
        )
    if math.isclose(number, 1, rel_tol=1e-9):
        return _("R₀ is exactly 1, the borderline: the eigenvalues cannot decide stability.")
    if free.verdict == "stable":
        return _(
            "The disease-free equilibrium is stable: a few cases brought in there die out. That "
            "says nothing of a run that starts far from it."
        )
    if free.verdict == "marginal":
        return _(
            "The disease-free state is marginally stable: a few cases do not start an outbreak, "
            "but the state need not return to where it was. A closed population has a whole range "
            "of states without infection, which gives eigenvalues of zero."
        )
    start = _("The disease-free state is unstable: a few cases start an outbreak.")
    if stability.endemic is None and custom:
        return f"{start} " + _(
            "No endemic equilibrium was found. Lengthen the run to see where it ends."
        )
    if stability.endemic is None and stability.waning:
        return f"{start} " + _(
            "As immunity wanes, outbreaks can return. There is no exact endemic equilibrium, since "
            "nobody is born to replace the dead."
        )
    if stability.endemic is None:
        return f"{start} " + _(
            "There is no endemic equilibrium. Nothing replaces the susceptible, so the outbreak "
            "burns out. It ends at another disease-free state, which is marginally stable."
            if stability.reference.kind == "closed" and math.isfinite(number)
            else "No endemic equilibrium was found: cases pile up where they have no way out."
        )
    if stability.endemic.verdict != "stable":
        return f"{start} " + _("There is an endemic equilibrium, but runs do not settle at it.")
    waves = np.iscomplex(stability.endemic.eigenvalues[:3]).any()
    return f"{start} " + (
        _("The endemic equilibrium is stable: the disease settles there, in fading waves.")
        if waves
        else _("The endemic equilibrium is stable: the disease settles there.")
    )


def _complex(value: complex) -> str:
    real = fmt.number(value.real, 4)
    sign = "+" if value.imag > 0 else "−"
    return f"{real} {sign} {fmt.number(abs(value.imag), 4)}i" if value.imag else real


def _matrix(title: str, names: tuple[str, ...], matrix: Array) -> Node:
    rows = ([name, *map(fmt.number, row)] for name, row in zip(names, matrix, strict=True))
    return table([title, *names], rows, "matrix")


def _equilibrium(title: str, model: Model, found: Equilibrium, polynomial: str) -> html.Section:
    words = {"stable": _("stable"), "unstable": _("unstable"), "marginal": _("marginally stable")}
    pairs = zip(found.coefficients, found.hurwitz, strict=True)
    hurwitz = [[str(k), fmt.number(a, 4), fmt.number(d, 4)] for k, (a, d) in enumerate(pairs, 1)]
    outcome = _("Not all determinants are positive, so not all of these roots decay.")
    if (found.hurwitz > 0).all():
        outcome = _("All determinants are positive, so all of these roots decay.")
    criterion = [
        html.H4(_("Routh–Hurwitz determinants")),
        html.P(f"{polynomial} {outcome}"),
        table(["k", _("Coefficient aₖ"), _("Determinant Δₖ")], hurwitz, "matrix"),
    ]
    return card(
        [title, html.Span(words[found.verdict], className=f"badge {found.verdict}")],
        table(model.compartments, [[fmt.number(size, 4) for size in found.state]], "matrix"),
        html.H4(_("Eigenvalues, per day")),
        html.P(";  ".join(map(_complex, found.eigenvalues)), className="eigenvalues"),
        *(criterion if hurwitz else ()),
        html.H4(_("Jacobian")),
        _matrix("", model.compartments, found.jacobian),
    )


def stability_report(stability: Stability, scenario: Scenario, day: int) -> html.Div:
    """The verdict, R₀ with its matrices, and a card for each equilibrium."""
    declared, model = scenario.definition, expanded(scenario.definition)
    names = spreaders(model)
    formula = basic_number_formula(declared) if stability.reference.kind != "drifting" else None
    if formula and model.is_custom:
        values = model.values(day, stability.reference.state, plan_for(scenario).parameters_on(day))
        formula = formula if gives(formula, values, stability.basic_number) else None
    susceptible = stability.reference.state[model.index(model.susceptible)]
    basis = _(
        "The spectral radius of F·V⁻¹ at {state} = {size}, where F holds new infections and V all "
        "other movement."
    ).format(state=model.susceptible, size=fmt.number(susceptible, 4))
    number = stability.basic_number
    shown = fmt.number(number, 5) if number < math.inf else _("unbounded")
    date = fmt.date(scenario.date(day))
    title = _("R₀ = {number} with the rates of {date}").format(number=shown, date=date)
    written = html.Div(equation(model, "R₀", formula) if formula else None, className="equations")
    f, v = _matrix("F", names, stability.new_infections), _matrix("V", names, stability.transitions)
    matrices = html.Div([f, v], className="side-by-side")
    basis = sentences([*basic_number_notes(scenario), basis])
    cards = [card(title, written, html.P(basis), matrices, className="wide")]
    if stability.disease_free:
        scope = _("For the characteristic polynomial of {names}.").format(names=commas(names))
        cards.append(_equilibrium(_("Disease-free state"), model, stability.disease_free, scope))
    if stability.endemic:
        scope = _("For the characteristic polynomial of the whole system.")
        if stability.reference.kind == "closed":
            scope = _("For the whole system, less the zero root of the fixed total.")
        cards.append(_equilibrium(_("Endemic equilibrium"), model, stability.endemic, scope))
    terms = _("This assumes that the rates of {date} hold for ever.").format(date=date)
    if scenario.method == "daily":
        terms += " " + _(
            "The eigenvalues and the verdict are those of the continuous equations. The daily "
            "recursion has the same R₀ and equilibria."
        )
    if model.is_custom:
        terms += " " + _("Your model may have other equilibria. SEIR Lab does not look for them.")
    lead = html.P(
        [html.Strong(verdict(stability, model.is_custom)), " ", terms], className="verdict"
    )
    return html.Div([lead, html.Div(cards, className="cards")])


def stability_numbers(stability: Stability, model: Model) -> Rows:
    """R₀ and each equilibrium's figures, unrounded and under a header."""
    rows: Rows = [["equilibrium", "quantity", "value"], ["", "R0", stability.basic_number]]
    for name, found in (("disease-free", stability.disease_free), ("endemic", stability.endemic)):
        if found:
            series = {
                "eigenvalue_real": found.eigenvalues.real,
                "eigenvalue_imaginary": found.eigenvalues.imag,
                "coefficient": found.coefficients,
                "hurwitz": found.hurwitz,
            }
            sizes = zip(model.compartments, found.state.tolist(), strict=True)
            rows += [[name, state, size] for state, size in sizes]
            for quantity, numbers in series.items():
                rows += [[name, f"{quantity}_{k}", x] for k, x in enumerate(numbers.tolist(), 1)]
    return rows
