"""The baseline: Dash's own slider, and a callback that hands back a ready-made chart."""

from dash import Dash, Input, Output, dcc, html

from seirlab.components.figures.base import CONFIG
from seirlab.components.pages.screen import screen
from seirlab.models.scenario.edits import with_values
from seirlab.workflows.opening import open_preset
from seirlab.workflows.workspace import Workspace


def server(preset: str, knob: str) -> object:
    """The charts are the dashboard's own for that preset, at the same size."""
    work, view = open_preset(preset, {})
    value = work.scenario.knob(knob).value
    moved = (with_values(work.scenario, {knob: value * f}) for f in (0.97, 0.98, 0.99))
    figures = [screen(Workspace(preset, scenario), view)["figure"] for scenario in moved]
    app = Dash(__name__, update_title=None, health_endpoint="health")
    slider = dcc.Slider(0, 1000, 1, value=500, marks=None, updatemode="drag", id="slider")
    size = {"width": 986, "height": 448}
    app.layout = html.Div([slider, dcc.Graph(id="chart", config=CONFIG, style=size)])
    app.callback(Output("chart", "figure"), Input("slider", "value"))(lambda v: figures[v % 3])
    app.server.test_client().get("/")
    return app.server
