"""Tells visitors apart, so that none can take more than a share of the server."""

import hashlib
import secrets
import threading
from collections import Counter

from flask import Flask, Response, abort, g, request

from seirlab.models.support.text import _

REQUESTS_AT_ONCE = 6  # for a visitor on one web worker; a page makes four at most
_COOKIE = "seirlab_visitor"
_busy: Counter[str] = Counter()
_counting = threading.Lock()


def visitor() -> str:
    """The user's name, or else the browser's cookie, or else the address; as a short hash."""
    known = g.get("user") or request.cookies.get(_COOKIE) or request.remote_addr or ""
    return hashlib.sha256(known.encode(errors="replace")).hexdigest()[:16]


def set_cookie(response: Response, name: str, value: str, seconds: int | None = None) -> None:
    """A cookie that scripts cannot read. Without `seconds` it ends with the browser's session."""
    path = request.script_root or "/"
    response.set_cookie(
        name, value, seconds, path=path, secure=request.is_secure, httponly=True, samesite="Lax"
    )


def _enter() -> None:
    if request.method == "POST":
        with _counting:
            if _busy[who := visitor()] >= REQUESTS_AT_ONCE:
                abort(429, _("Too many requests at once. Try again in a moment."))
            _busy[who] += 1
        g.counted = who


def _leave(_error: BaseException | None) -> None:
    if who := g.pop("counted", None):
        with _counting:
            _busy[who] -= 1
            if not _busy[who]:
                del _busy[who]


def _greet(response: Response) -> Response:
    if response.mimetype == "text/html" and _COOKIE not in request.cookies:
        set_cookie(response, _COOKIE, secrets.token_hex(16))
    return response


def register(server: Flask) -> None:
    """Gives each browser its cookie, and limits a visitor's requests at once."""
    server.before_request(_enter)
    server.teardown_request(_leave)
    server.after_request(_greet)
