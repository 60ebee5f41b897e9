"""For `gunicorn app:server`, run from this folder."""

from typing import Any

import seirlab.cli  # noqa: F401 (before NumPy loads: see cli/__init__.py)
from seirlab.data.logs import warn_if_open
from seirlab.data.settings import load_settings

_settings = load_settings()
_host = f"[{_settings.host}]" if ":" in _settings.host else _settings.host

bind = f"{_host}:{_settings.port}"
workers = _settings.workers
threads = 16  # well above what one visitor may hold
graceful_timeout = 8  # Docker waits 10 seconds
forwarded_allow_ips = ""  # SEIRLAB_TRUSTED_PROXIES decides
# The solvers compile once, before the fork, and the workers share them.
preload_app = True
_MOST_COMPILATIONS = 200


def when_ready(server: Any) -> None:
    for address in server.cfg.address:
        if isinstance(address, tuple):
            warn_if_open(address[0], _settings)


def post_request(worker: Any, _request: Any) -> None:
    """Compiled code is never freed, so a worker that has met many custom models makes way."""
    from seirlab.models.solvers.compiling import compilations

    if compilations() > _MOST_COMPILATIONS and not worker.wsgi.extensions["jobs"].holds_jobs():
        worker.alive = False
