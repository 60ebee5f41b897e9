"""The fixed parts of the Explore page."""

import dash_mantine_components as dmc
from dash import dcc, html

from seirlab.components.figures.base import BLANK, config
from seirlab.components.pages.header import presenter_bar
from seirlab.components.tabs import TABS
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.elements import (
    Node,
    Static,
    action,
    attributes,
    button,
    icon_button,
    job_bar,
    menu,
    plain,
    sets_view,
    tool_button,
)
from seirlab.models.support.text import _, pgettext, sentences
from seirlab.workflows.actions import Update
from seirlab.workflows.content import Text


def explore_page() -> html.Div:
    """The page's frame, whose parts the callbacks fill."""
    drawer = Static(content=plain(_drawer_buttons()), className="drawer-bar")
    return html.Div([drawer, _sidebar(), _main(), presenter_bar()], className="explore")


def action_notes(update: Update) -> Node:
    """What an action did on the user's behalf, until the view changes or another follows."""
    if not update.notes:
        return None
    undo = button(_("Undo"), **action("undo")) if update.undo else None
    close = icon_button("close", _("Dismiss"), **sets_view())
    parts: list[Node] = [drawn(Text(sentences(update.notes))), undo, close]
    return html.Div(parts, className="notice lead-row")


def _drawer_buttons() -> list[Node]:
    """On a phone, where the panel is a drawer. `assets/phone.js` works them."""
    closed = attributes(aria_expanded="false", aria_controls="sidebar")
    return [
        button(_("Scenario"), **closed, **attributes(data_drawer="scenario")),
        button(pgettext("drawer", "Sliders"), **closed, **attributes(data_drawer="sliders")),
        html.Button(_("See the warning"), className="button to-warning"),
    ]


def _welcome() -> list[Node]:
    """Three ways in, which `assets/welcome.js` shows on a first visit."""
    ways = (
        ("studies", _("Explore a study"), _("Five published models of COVID-19")),
        ("data", _("Bring your counts"), _("See trends, forecasts and a fit")),
        ("?preset=hospital-planning", _("Plan for an outbreak"), _("Will the beds last?")),
    )
    links = [html.A([html.B(way), html.Span(gain)], href=f"./{to}") for to, way, gain in ways]
    return [*links, icon_button("close", _("Dismiss"))]


def _sidebar() -> html.Aside:
    return html.Aside(
        [html.Div(id="chooser", className="chooser"), Static(id="panel")],
        id="sidebar",
        className="sidebar",
        **attributes(aria_label=_("Scenario")),
    )


def _main() -> html.Main:
    tabs = dmc.Tabs(
        dmc.TabsList([dmc.TabsTab(_(tab.title), value=name) for name, tab in TABS.items()]),
        id="tabs",
    )
    pictures = [
        dmc.MenuItem(label, className="needs-chart", **attributes(data_picture=kind))
        for kind, label in (("png", _("Chart as PNG")), ("svg", _("Chart as SVG")))
    ]
    files = [
        dmc.MenuItem(label, **attributes(data_download=kind))
        for kind, label in (
            ("csv", _("Numbers as CSV")),
            ("briefing", _("Briefing, to read or print")),
            ("briefing-word", _("Briefing, to edit in Word")),
            ("briefing-interactive", _("Briefing with interactive charts")),
            ("workbook", _("Inputs, data and results, for Excel")),
            ("scenario", _("Scenario with its data, as JSON")),
        )
    ]
    buttons = [
        tool_button(_("Day by day"), "step", id="start-run", **action("start_run")),
        tool_button(_("Briefing"), "chart", **attributes(data_download="briefing")),
        menu(_("Download"), "download", [*pictures, *files]),
    ]
    waiting = html.P(_("Drawing the chart…"), className="waiting")
    return html.Main(
        [
            Static(content=plain(html.H2(_("Results"))), className="unseen"),
            Static(content=plain(_welcome()), className="welcome"),
            Static(id="tour"),
            Static(id="headline", content=plain(waiting), className="headline", deferred=True),
            html.Div([tabs, html.Div(buttons, className="tab-buttons")], className="tab-row"),
            _run_bar(),
            job_bar(),
            html.Div(id="controls", className="controls"),
            html.Div(Static(id="refusal"), role="alert"),
            html.Div(Static(id="problem"), role="status"),
            dcc.Graph(
                id="chart",
                figure=BLANK,
                config=config(),
                responsive=True,
                className="chart",
                style={},
            ),
            Static(id="below", className="below", deferred=True),
        ],
        id="main",
        className="main",
        tabIndex=-1,
    )


def _run_bar() -> html.Div:
    buttons = [
        tool_button(_("Next day"), "step", "filled", **attributes(data_run="next")),
        tool_button(_("Play"), "play", **attributes(data_run="play")),
        tool_button(_("Pause"), "pause", **attributes(data_run="pause")),
        tool_button(_("Reset"), "reset", **action("reset_run")),
        tool_button(_("Whole run"), "close", **action("end_run")),
    ]
    hint = html.Span(
        _("If you change a value now, it applies from the next day."), className="run-hint"
    )
    return html.Div(
        [*buttons, hint, Static(id="readout", className="readout")], className="run-bar"
    )
