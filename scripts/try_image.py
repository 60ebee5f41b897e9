"""Uses the image as an administrator and a visitor would. `try_image.sh` runs this."""

import json
import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from urllib.request import urlopen

import psutil
from dash.testing.wait import until
from selenium.webdriver import Chrome

from scripts.chromium import chrome_options
from tests.browser.dashboard import Dashboard

DOCKER_WAITS = 10  # seconds between SIGTERM and SIGKILL


class Image:
    def __init__(self, folder: str, port: int) -> None:
        self.config = json.loads(Path(folder, "image.json").read_text())["Docker"]["config"]
        self.prefix = [str(Path(__file__).with_suffix(".sh")), folder, "run"]
        self.url = f"http://127.0.0.1:{port}"
        self.settings = {k: v for k, v in os.environ.items() if not k.startswith("SEIRLAB_")}
        self.settings["SEIRLAB_PORT"] = str(port)

    def start(self, *command: str) -> psutil.Popen:
        return psutil.Popen(
            [*self.prefix, *command], env=self.settings, stdin=subprocess.DEVNULL, text=True
        )

    def succeeds(self, *command: str) -> bool:
        return self.start(*command).wait() == 0

    def answers(self) -> bool:
        try:
            urlopen(f"{self.url}/health", timeout=30).close()  # noqa: S310
        except OSError:
            return False
        return True

    @contextmanager
    def running(self, *command: str) -> Iterator[None]:
        """Stops it as Docker does, with SIGTERM to the command's own process alone."""
        outer = self.start(*command)
        try:
            yield
        finally:
            inner = [p for p in outer.children(recursive=True) if p.name() == command[0]]
            began = time.monotonic()
            users = {process.uids().effective for process in inner}
            inner[0].terminate()
            code = outer.wait(DOCKER_WAITS)
            print(f"{command[0]} stopped in {time.monotonic() - began:.1f} s, with status {code}")
        assert code == 0 and 0 not in users
        left = psutil.wait_procs(inner, timeout=2)[1]  # the dispatcher ends just after the server
        assert not [p for p in left if p.status() != psutil.STATUS_ZOMBIE]

    @contextmanager
    def serving(self) -> Iterator[None]:
        began = time.monotonic()
        with self.running(*self.config["Cmd"]):
            until(self.answers, timeout=120, poll=0.1)
            print(f"Healthy after {time.monotonic() - began:.1f} s")
            assert self.succeeds(*self.config["Healthcheck"]["Test"][1:])
            yield


def fit(page: Dashboard) -> None:
    page.open("?preset=wuhan-masks/published&tab=fit")
    page.find("[data-job]").click()
    page.shows("#problem", "95%:", timeout=90)
    assert page.console_errors() == []


def start_long_job(page: Dashboard) -> None:
    page.open("?preset=new-york-contacts/published&tab=fit&method=mcmc")
    page.find("[data-job]").click()
    page.shows("#job-bar", "Sampling: step", timeout=90)


def alone(image: Image, page: Dashboard) -> None:
    with image.serving():
        fit(page)
        page.click("Save")
        page.find(".saved-link a")
        assert image.succeeds("seirlab", "backup", "/data/backup.jsonl")
        assert image.succeeds("seirlab", "restore", "/data/backup.jsonl")
        start_long_job(page)
    page.leave()
    page.console_errors()  # those of the server's absence


def with_a_worker(image: Image, page: Dashboard, port: int) -> None:
    password = secrets.token_hex(16)
    image.settings["SEIRLAB_BROKER_URL"] = f"redis://:{password}@127.0.0.1:{port}/0"
    options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--requirepass", password]
    redis = psutil.Popen(["redis-server", *options], stdout=subprocess.DEVNULL)
    try:
        with image.serving():
            with image.running("seirlab", "worker"):
                fit(page)
                start_long_job(page)
            page.shows("#refusal", "start the job again")
    finally:
        redis.terminate()
        redis.wait()


def main(folder: str, port: int) -> None:
    image = Image(folder, port)
    with Chrome(options=chrome_options()) as driver:
        page = Dashboard(SimpleNamespace(driver=driver), image.url)
        page.resize(1366, 768)
        alone(image, page)
        with_a_worker(image, page, port + 1)
    compiled_since = ["find", "/opt/numba", "-type", "f", "-newer", "/home/seirlab"]
    assert image.succeeds("sh", "-c", f"! {' '.join(compiled_since)} | grep .")
    print("The image works, and Numba's cache is as it was built.")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
