"""Servers on loopback and a browser, for the benchmarks."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.request import urlopen

from selenium import webdriver

from scripts.chromium import chrome_options


@contextmanager
def gunicorn(application: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    command = [sys.executable, "-m", "gunicorn", "--bind", address, "--log-level", "warning"]
    with subprocess.Popen([*command, application]) as process:
        try:
            for _ in range(6000):
                try:
                    urlopen(f"http://{address}/health", timeout=30).close()
                    break
                except OSError:
                    time.sleep(0.02)
            yield f"http://{address}"
        finally:
            process.terminate()


@contextmanager
def chromium() -> Iterator[webdriver.Chrome]:
    with webdriver.Chrome(options=chrome_options()) as driver:
        size = {"width": 1366, "height": 768, "deviceScaleFactor": 1, "mobile": False}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        driver.set_script_timeout(120)
        yield driver
