"""The shared password and the proxy's user name. Whichever are set cover all but `/health`."""

import hashlib
import hmac
from typing import Any

from flask import Flask, Response, abort, g, jsonify, redirect, request
from itsdangerous import BadData, TimestampSigner

from seirlab.callbacks.access.proxy import FROM_PROXY
from seirlab.callbacks.access.visitors import set_cookie
from seirlab.components.pages.sign_in import sign_in_page
from seirlab.data.items import Actor, actor
from seirlab.data.logs import log
from seirlab.data.settings import Settings
from seirlab.data.storage import attempts
from seirlab.data.storage.database import StorageError
from seirlab.data.storage.store import default_store
from seirlab.models.support.text import _

SESSION_SECONDS = 12 * 3600
_COOKIE = "seirlab_session"


def _stretched(password: str) -> bytes:
    """It signs sessions, so workers need share no secret and a new password ends them all."""
    return hashlib.scrypt(password.encode(errors="replace"), salt=b"seirlab", n=2**14, r=8, p=1)


def _user(header: str) -> str:
    name = request.headers.get(header, "").strip() if request.environ.get(FROM_PROXY) else ""
    name = name.encode("latin-1", "replace").decode(errors="replace")  # as WSGI hands it over
    if not 0 < len(name) <= 200 or not name.isprintable():
        abort(403, _("Open SEIR Lab through your organisation's sign-in page."))
    return name


def _destination() -> str:
    """Where the visitor was going, if that is one of our own addresses."""
    wanted = request.form.get("next", "")
    safe = wanted.startswith("/") and not wanted.startswith("//") and "\\" not in wanted
    return request.script_root + (wanted if safe and wanted.isprintable() else "/")


def _page(message: str, status: int, wanted: str) -> Response:
    return Response(sign_in_page(f"{request.script_root}/sign-in", wanted, message), status)


class _Password:
    def __init__(self, password: str) -> None:
        self.key = _stretched(password)
        self.signer = TimestampSigner(self.key, digest_method=hashlib.sha256)

    def is_signed_in(self) -> bool:
        try:
            return bool(self.signer.unsign(request.cookies.get(_COOKIE, ""), SESSION_SECONDS))
        except BadData:
            return False

    def sign_in(self) -> Any:
        request.max_content_length = 10_000
        wanted, address = request.form.get("next", "/"), request.remote_addr or ""
        try:
            attempt = attempts.begin(default_store(), address)
            if attempt is None:
                log.warning("Sign-in from %s is held back after repeated failures", address)
                text = _("Too many wrong passwords. Try again in {count} minutes.")
                return _page(text.format(count=attempts.MINUTES), 429, wanted)
            if not hmac.compare_digest(_stretched(request.form.get("password", "")), self.key):
                log.warning("Wrong password from %s", address)
                return _page(_("That is not the password."), 401, wanted)
            attempts.forget(default_store(), attempt)
        except StorageError as error:
            log.error("Nobody can sign in. %s", error)
            return _page(
                _("Signing in needs the database, which is away. Try again soon."), 503, wanted
            )
        log.info("Signed in from %s", address)
        response: Any = redirect(_destination(), 303)
        set_cookie(response, _COOKIE, self.signer.sign("in").decode(), SESSION_SECONDS)
        return response


def _sign_out() -> Response:
    response: Any = redirect(f"{request.script_root}/", 303)
    set_cookie(response, _COOKIE, "", 0)
    return response  # type: ignore[no-any-return]


def register(server: Flask, settings: Settings) -> None:
    """Checks each request's user and session, and adds the routes for signing in and out."""
    password = _Password(settings.password.get_secret_value()) if settings.password else None

    def check() -> Response | None:
        if request.path == "/health":
            return None
        g.user = _user(settings.user_header) if settings.user_header else None
        g.actor = actor.set(Actor(g.user, settings.read_only))
        if password is None or request.endpoint == "sign_in" or password.is_signed_in():
            return None
        here = request.full_path.rstrip("?") if request.method == "GET" else "/"
        return _page("", 401, here)

    def leave(_error: BaseException | None) -> None:
        if token := g.pop("actor", None):
            actor.reset(token)

    server.before_request(check)
    server.teardown_request(leave)
    server.add_url_rule("/session", "session", lambda: jsonify(user=g.user))
    if password:
        server.add_url_rule("/sign-in", "sign_in", password.sign_in, methods=["POST"])
        server.add_url_rule("/sign-out", "sign_out", _sign_out, methods=["POST"])
