"""Life behind a reverse proxy: a URL prefix, and headers that count only if the proxy sent them."""

import ipaddress
from collections.abc import Callable, Iterable
from typing import Any

from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.utils import redirect

from seirlab.data.settings import Settings

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]
FROM_PROXY = "seirlab.from_proxy"  # a key of the WSGI environment, which no header can set


def _is_trusted(address: str, settings: Settings) -> bool:
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return False
    parsed = getattr(parsed, "ipv4_mapped", None) or parsed
    return any(parsed in network for network in settings.trusted_proxies)


def behind_proxy(application: Application, settings: Settings) -> Application:
    """The proxy may strip the prefix or leave it."""
    forwarded, prefix = ProxyFix(application, x_for=1, x_proto=1, x_host=1), settings.url_prefix

    def serve(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if prefix:
            if path == prefix:
                return redirect(f"{prefix}/")(environ, start_response)
            environ["SCRIPT_NAME"] = prefix
            environ["PATH_INFO"] = (
                path.removeprefix(prefix) if path.startswith(f"{prefix}/") else path
            )
        environ[FROM_PROXY] = _is_trusted(environ.get("REMOTE_ADDR", ""), settings)
        return (forwarded if environ[FROM_PROXY] else application)(environ, start_response)

    return serve
