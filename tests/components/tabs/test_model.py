from plotly.graph_objects import Figure

from seirlab.components.pages.screen import screen
from seirlab.components.panel.chooser import chooser
from seirlab.components.panel.sliders import panel
from seirlab.components.tabs import TABS, tab_controls
from seirlab.models.scenario.measure_edits import with_measure
from seirlab.models.spec.model import load_model
from seirlab.models.spec.notation import as_text, derivative
from seirlab.workflows.workspace import Workspace
from tests.components.views import NONSENSE, VIEWS, text_of
from tests.custom_models import sirs


def shown_texts(node):
    if isinstance(node, dict):
        node = [part for key, part in node.items() if key not in ("legendgroup", "meta")]
    if isinstance(node, list | tuple):
        return [text for part in node for text in shown_texts(part)]
    return [node] if isinstance(node, str) else []


def test_every_tab_draws_for_a_custom_model_and_its_text_stays_text():
    editing, markup = sirs("turning-points/sir"), "<a href='x'>{0}</a>"
    editing.set("compartments", "i", label=markup)
    editing.set("parameters", "contact_rate", label=markup, symbol=markup, unit=markup)
    editing.set("outputs", "cases", label=markup)
    editing.set("outputs", "active", label=markup)
    scenario = editing.scenario.replace(days=120)
    work = Workspace(
        "own/x", with_measure(scenario, "vaccination", scenario.date(110)), origin=scenario
    )
    assert panel(work, "") and chooser(work)
    more = [{"tab": "compare", "question": name} for name in ("scenarios", "calculator", "map")]
    views = [*VIEWS, *more, {"chart": "chance"}]
    assert {view.get("tab", "curves") for view in views} == set(TABS)
    for view in (*views, {"tab": "model", "aspect": "edit"}):
        drawn = screen(work, view)
        assert tab_controls(work, view)
        assert not NONSENSE.search(text_of(drawn))
        assert not [text for text in shown_texts(drawn.get("figure")) if "<a href" in text], view
    Figure(drawn["figure"])


def test_equations_are_written_with_the_papers_symbols():
    model = load_model("seiaqr")
    assert as_text(model, derivative(model, "A")) == "(1 − p)·k·E − α₁·A"
    assert as_text(model, model.terms["masked"]) == "1/(1 + exp(−k₀·(t − t₁)))"
