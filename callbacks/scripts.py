"""When the two largest scripts load: plotly.js at once, and the table's only for a table.

`assets/libraries.js` loads them, from the addresses that the page's head gives.
"""

import re
from pathlib import Path
from typing import Any

import plotly
from dash import Dash
from dash.fingerprint import build_fingerprint
from flask import Response, request

_GRID = re.compile(r'<script src="([^"]*/dash_ag_grid/[^"]*)"></script>')
# Chrome then compiles the script on another core while it downloads, and not while the page waits.
_COMPILE_HINT = b"//# allFunctionsCalledOnLoad\n"
_PLOTLY = "package_data/plotly.min.js"


def _plotly_address(app: Dash) -> str:
    """With a fingerprint, so that browsers keep it."""
    changed = int((Path(plotly.__file__).parent / _PLOTLY).stat().st_mtime)
    file = build_fingerprint(_PLOTLY, plotly.__version__, changed)
    return f"{app.config.requests_pathname_prefix}_dash-component-suites/plotly/{file}"


def register(app: Dash) -> None:
    """Rewrites the page's head to preload plotly.js and to hold back the table's script."""
    usual, chart = app.interpolate_index, _plotly_address(app)

    def index(*, scripts: str, css: str, **parts: Any) -> str:
        before, grid, after = _GRID.split(scripts)
        head = (
            f'<link id="chart-script" rel="preload" as="script" href="{chart}">'
            f'<meta id="grid-script" name="grid-script" content="{grid}">'
        )
        return str(usual(scripts=before + after, css=css + head, **parts))

    app.interpolate_index = index  # type: ignore[method-assign, assignment]

    @app.server.after_request
    def hint(response: Response) -> Response:
        if request.path.endswith(f"/{chart.rpartition('/')[2]}") and response.status_code == 200:
            response.set_data(_COMPILE_HINT + response.get_data())
        return response
