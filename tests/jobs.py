"""A job run in this process, with its input and its result passed as the browser passes them."""

import json

from seirlab.components.tabs import whole_view
from seirlab.models.support.progress import silent
from seirlab.workflows.jobs import run_job
from seirlab.workflows.workspace import Workspace


def after_job(kind, work, view):
    base, moves = work.to_browser("")
    result = json.dumps(run_job(kind, base, moves, whole_view(view), silent), allow_nan=False)
    return Workspace.from_browser(base, moves, json.loads(result))
