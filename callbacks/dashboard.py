"""The Dash app, with every callback and guard registered on it."""

import mimetypes
from pathlib import Path

from dash import Dash, _dash_renderer
from flask import request

from seirlab.callbacks import (
    data_page,
    editing,
    explore,
    jobs,
    language,
    monitor,
    pages,
    routes,
    scripts,
)
from seirlab.callbacks.access import guards, payload_schemas, sign_in, visitors
from seirlab.callbacks.access.proxy import behind_proxy
from seirlab.components.pages.screen import screen
from seirlab.components.pages.shell import page
from seirlab.data.jobs.queues import Queue, job_queue
from seirlab.data.logs import log, set_up_logs
from seirlab.data.settings import load_settings
from seirlab.data.storage.database import StorageError
from seirlab.data.storage.store import default_store
from seirlab.workflows.jobs import job_task, load_kernels, warm_up_jobs
from seirlab.workflows.opening import open_link

ASSETS = Path(__file__).parents[1] / "assets"
# Python takes these from Windows' registry, where other programs change them. We send `nosniff`,
# so a browser refuses a script or style sheet of the wrong type.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def create_app() -> Dash:
    """An app for the settings now in the environment."""
    # Mantine needs 19, and Dash defaults to 18. Dash's only other way, REACT_VERSION, must be set
    # before its import and prints to stdout. pyproject.toml holds Dash to the minor version tested.
    _dash_renderer._set_react_version("19.2.4")
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    settings = load_settings()
    set_up_logs()
    app = Dash(
        __name__,
        title="SEIR Lab",
        update_title=None,
        assets_folder=str(ASSETS),
        requests_pathname_prefix=f"{settings.url_prefix}/",
        on_error=guards.pass_on,
        health_endpoint="health",
        suppress_callback_exceptions=True,
    )
    app.layout = page
    language.register(app)
    editing.register(app)
    explore.register(app)
    queue = app.server.extensions["jobs"] = job_queue(settings, job_task, warm_up_jobs)
    jobs.register(app, queue)
    pages.register(app)
    data_page.register(app)
    monitor.register(app)
    routes.register(app)
    scripts.register(app)
    guards.register(app, settings)
    sign_in.register(app.server, settings)
    visitors.register(app.server)
    payload_schemas.register(app.server)
    app.server.wsgi_app = behind_proxy(app.server.wsgi_app, settings)
    return app


def warm_up(app: Dash) -> None:
    """Load the solvers. After an install they are compiled, which no request could wait for."""
    queue: Queue = app.server.extensions["jobs"]
    # Not at start, which would take longer and leave a thread in gunicorn's master.
    app.server.before_request(lambda: queue.expect_jobs() if request.path != "/health" else None)
    load_kernels()
    screen(*open_link(""))
    try:
        default_store().listing()  # migrates the database, once and not in each worker
    except StorageError as error:
        log.warning("%s Saving will work once it is back.", error)
    # Dash sets up its script routes with the first page, and threads race on that.
    app.server.test_client().get("/health")
    with app.server.test_request_context("/"):
        app.index()
