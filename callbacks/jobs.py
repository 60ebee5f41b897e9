"""Long work, as a background callback with progress and Cancel."""

import os
import time
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, DiskcacheManager, Input, Output, State

from components.jobs import run_job
from models.core.text import _

POLL_MILLISECONDS = 200


def register(app: Dash, manager: DiskcacheManager) -> None:
    @app.callback(
        Output("job-result", "data"),
        Input("job", "data"),
        State("base", "data"),
        State("gate", "moves"),
        State("view", "data"),
        background=True,
        manager=manager,
        interval=POLL_MILLISECONDS,
        running=[(Output("job-bar", "className"), "job-bar busy", "job-bar")],
        progress=[Output("job-progress", "value"), Output("job-doing", "children")],
        progress_default=["0", _("Starting")],
        cancel=Input("job-cancel", "n_clicks"),
        prevent_initial_call=True,
    )
    def work(report: Callable[[Any], None], job: Any, base: Any, moves: Any, view: Any) -> Any:
        if hasattr(os, "nice"):
            os.nice(10)  # sliders come first
        last = 0.0

        def progress(share: float, doing: str) -> None:
            nonlocal last
            if time.monotonic() - last > POLL_MILLISECONDS / 1000:
                last = time.monotonic()
                report([f"{share:.3f}", doing])

        found = run_job(str(job.get("kind")), base, moves, view, progress)
        return found | {"apply": bool(job.get("apply"))}

    # No Output here: Dash would hold back every chart downstream until the job ends.
    app.clientside_callback(
        ClientsideFunction("seirlab", "keepResult"),
        Input("job-result", "data"),
        State("results", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("seirlab", "pickResult"),
        Output("result", "data"),
        Input("view", "data"),
        Input("results", "data"),
        State("result", "data"),
        prevent_initial_call=True,
    )
