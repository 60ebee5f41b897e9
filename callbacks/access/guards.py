"""What every request passes and every answer carries: origin, size, headers, errors and the log."""

import time
from typing import NoReturn
from urllib.parse import urlsplit

from dash import Dash
from flask import Response, abort, g, request
from werkzeug.exceptions import HTTPException
from werkzeug.sansio.utils import host_is_trusted

from seirlab.components.pages.sign_in import SCRIPT_HASH
from seirlab.data.logs import log, log_failure
from seirlab.data.scenario_files import MAX_BYTES
from seirlab.data.settings import Settings
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _

_SLOW_SECONDS = 3
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}
# Plotly and Mantine write their styles into the page.
_POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; font-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'self'"
)


def _is_cross_site() -> bool:
    """A program that is no browser sends neither header, and has no visitor's cookies to abuse."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    try:
        return request.origin is not None and urlsplit(request.origin).netloc != request.host
    except ValueError:
        return True


def pass_on(error: Exception) -> NoReturn:
    """Dash's `on_error`. Without one it prints the message, which may quote a user's counts."""
    raise error


def _answer(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(error.description, error.code, mimetype="text/plain")
    if isinstance(error, SeirError):
        return Response(str(error), 400, mimetype="text/plain")
    return Response(log_failure(f"{request.method} {request.url_rule}"), 500, mimetype="text/plain")


def register(app: Dash, settings: Settings) -> None:
    """Call it once every callback is registered, since the policy lists their scripts."""
    server, policy = app.server, _POLICY.format(hashes=" ".join([*app.csp_hashes(), SCRIPT_HASH]))
    server.config["MAX_CONTENT_LENGTH"] = 2 * MAX_BYTES  # a scenario file, escaped, and the work

    def admit() -> None:
        g.started = time.monotonic()
        names = settings.host_names
        if names and request.path != "/health" and not host_is_trusted(request.host, names):
            abort(400, "This host name is not among SEIRLAB_HOST_NAMES.")
        if request.method not in ("GET", "HEAD", "OPTIONS") and _is_cross_site():
            abort(403, _("This request came from another site, and was refused."))

    def finish(response: Response) -> Response:
        response.headers.update({**_HEADERS, "Content-Security-Policy": policy})
        if request.is_secure:
            response.headers["Strict-Transport-Security"] = "max-age=15552000"
        if not request.path.startswith(("/assets/", "/_dash-component-suites/")):
            response.headers["Cache-Control"] = "no-store"
        seconds = time.monotonic() - g.get("started", time.monotonic())
        if seconds > _SLOW_SECONDS or (response.status_code >= 400 and response.status_code != 401):
            # The rule, and not the address, which may hold a link's id or a file's name.
            what = (request.remote_addr, request.method[:8], request.url_rule, response.status_code)
            log.info("%s %s %s: %s in %.1f s", *what, seconds)
        return response

    server.before_request(admit)
    server.after_request(finish)
    server.register_error_handler(Exception, _answer)
