"""`seirlab serve`."""

import logging
import os
import signal
import sys
import threading
import webbrowser
from typing import Annotated, Any

import typer

from seirlab.models.support.errors import InputError


def serve(
    host: Annotated[
        str | None,
        typer.Option(help="The address to listen on. Default: SEIRLAB_HOST or 127.0.0.1."),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=1, max=65535, help="The port to listen on. Default: SEIRLAB_PORT or 8050."
        ),
    ] = None,
    open_browser: Annotated[bool, typer.Option("--open", help="Open it in a browser.")] = False,
) -> None:
    """Serve the dashboard."""
    from seirlab.data.logs import log, warn_if_open
    from seirlab.data.settings import load_settings

    settings = load_settings()
    host, port = host or settings.host, port or settings.port
    typer.echo("Preparing the solvers…", err=True)
    from seirlab.callbacks.start import ready_app

    server = ready_app().server
    listener = listen(server, host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)  # noqa: S104
    address = f"http://{f'[{shown}]' if ':' in shown else shown}:{port}{settings.url_prefix}/"
    typer.echo(f"SEIR Lab is at {address} (Ctrl+C stops it)", err=True)
    if open_browser:
        _open_in_browser(address)
    warn_if_open(host, settings)
    # Waitress takes this as it takes Ctrl+C: requests in hand are finished.
    signal.signal(signal.SIGTERM, lambda *_arguments: sys.exit(0))
    listener.run()
    log.info("Stopped")


def listen(application: Any, host: str, port: int) -> Any:
    """A waitress server that writes no request or answer to disk, since files may name people."""
    from waitress import create_server

    from seirlab.data.reading.sources import MAX_BYTES

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load always queues
    try:
        return create_server(
            application,
            host=host,
            port=port,
            threads=16,
            clear_untrusted_proxy_headers=False,
            ident="",
            # Waitress takes in a whole request before the app can refuse it, so it needs the limit.
            max_request_body_size=MAX_BYTES + 1,
            inbuf_overflow=sys.maxsize,
            outbuf_overflow=sys.maxsize,
        )
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot listen on {host}:{port}: {reason}. Choose another with --host or --port."
        ) from None


def _open_in_browser(address: str) -> None:
    # With no screen, a text browser would take over the terminal.
    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
