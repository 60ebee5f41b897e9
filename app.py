"""The dashboard. `python app.py` serves it, and so does `gunicorn app:server`."""

import importlib
import logging
from pathlib import Path

from dash import Dash, _dash_renderer

from callbacks import data_page, editing, explore, jobs, pages, routes
from callbacks.job_manager import job_manager
from components.actions import opened
from components.layout import page
from components.screen import screen
from data.home import secret_key
from data.presets import DEFAULT_PRESET
from data.settings import load_settings
from data.storage.database import StorageError
from data.storage.store import default_store
from models.analysis.formulas import basic_number_formula
from models.core.ensemble import compiled
from models.core.model import load_model, model_names

ASSETS = Path(__file__).parent / "assets"


def create_app() -> Dash:
    _dash_renderer._set_react_version("19.2.4")  # Mantine needs 19, and Dash defaults to 18
    home = load_settings().home
    app = Dash(
        __name__,
        title="SEIR Lab",
        update_title=None,
        assets_folder=str(ASSETS),
        health_endpoint="health",
        suppress_callback_exceptions=True,
    )
    app.server.secret_key = secret_key(home)
    app.layout = page
    editing.register(app)
    explore.register(app)
    jobs.register(app, job_manager(home))
    pages.register(app)
    data_page.register(app)
    routes.register(app)
    return app


def warm_up(app: Dash) -> None:
    """Do all slow first-time work before a visitor arrives, and before gunicorn forks."""
    for name in model_names():
        compiled(load_model(name))
        basic_number_formula(load_model(name))
    screen(*opened(DEFAULT_PRESET, {"tab": "phase"}))
    for module in ("scipy.stats", "emcee", "arviz_stats.base"):  # each job would import them anew
        importlib.import_module(module)
    try:
        default_store().listing()  # migrates the database, once and not in each worker
    except StorageError as error:
        logging.getLogger(__name__).warning("%s Saving will work once it is back.", error)
    # Dash sets up its script routes on the first request, and threads race on that.
    app.server.test_client().get("/")


app = create_app()
server = app.server
warm_up(app)

if __name__ == "__main__":
    import sys

    from cli.main import main

    sys.modules["app"] = sys.modules[__name__]  # so that `serve` finds it already built
    main(["serve", *sys.argv[1:]])
