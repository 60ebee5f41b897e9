"""The server's start: what is done before the first visitor, and before gunicorn forks."""

import gc
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dash import Dash


def ready_app() -> "Dash":
    """An app that answers its first page as quickly as any other."""
    gc.disable()  # imports make much and free little, so collecting would only slow them down
    try:
        from seirlab.callbacks.dashboard import create_app, warm_up

        app = create_app()
        warm_up(app)
        # Or each full collection would walk the libraries, stalling requests and unsharing memory.
        gc.freeze()
        gc.set_threshold(20_000)  # or one request would set off several collections
    finally:
        gc.enable()
    app.server.extensions["jobs"].prepare()
    return app
