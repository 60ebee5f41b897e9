"""For `gunicorn app:server`, run from this folder."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

from data.settings import load_settings

_settings = load_settings()
_host = f"[{_settings.host}]" if ":" in _settings.host else _settings.host

bind = f"{_host}:{_settings.port}"
workers = _settings.workers
threads = 4
# The solvers compile once, before the fork, and the workers share them.
preload_app = True
