"""The log: one line an event on stderr, with nothing in it that a user sent."""

import ipaddress
import logging
import secrets
import sys
import traceback
from typing import Any

from seirlab.data.settings import Settings
from seirlab.models.support.text import _

log = logging.getLogger("seirlab")


def _where(kind: Any, _error: Any, trace: Any) -> str:
    """Where it failed, without the message, which may quote counts or a password."""
    return "".join(traceback.format_tb(trace)) + getattr(kind, "__name__", "")


class _Formatter(logging.Formatter):
    def formatException(self, ei: Any) -> str:  # noqa: N802 (logging's own name)
        return _where(*ei)


def set_up_logs() -> None:
    """Log to stderr, unless the host has set up logging already."""
    root = logging.getLogger()
    if not root.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(_Formatter("%(asctime)s %(levelname)s [%(process)d] %(message)s"))
        root.addHandler(handler)
    log.setLevel(logging.INFO)


def log_failure(what: str) -> str:
    """Log the exception being handled, and return a message with a reference to quote."""
    reference = secrets.token_hex(4)
    log.error("%s failed, reference %s\n%s", what, reference, _where(*sys.exc_info()))
    text = _("This failed unexpectedly. The server's log has the details, under {reference}.")
    return text.format(reference=reference)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def warn_if_open(host: str, settings: Settings) -> None:
    """Log a warning if other machines can reach the server without signing in."""
    if _is_loopback(host) or settings.has_sign_in:
        return
    can = "open" if settings.read_only else "open, change and delete"
    log.warning(
        "\n%s\nNO SIGN-IN. SEIR Lab is listening on %s, so anyone who can reach it can %s\n"
        "all that is saved. Set SEIRLAB_PASSWORD or SEIRLAB_USER_HEADER.\n%s",
        *("!" * 79, host, can, "!" * 79),
    )
