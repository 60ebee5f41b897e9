"""Finds Chromium for the browser tests and benchmarks; as a script, installs it if it can."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)
FLAGS = (
    "--headless=new",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--lang=en-US",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
HELP = """The browser tests need Chromium or Google Chrome. Install one, then run the tests again:
  Debian   sudo apt-get install chromium chromium-driver
  Ubuntu   sudo snap install chromium
  Fedora   sudo dnf install chromium chromedriver
  macOS    brew install --cask google-chrome
  Windows  winget install Google.Chrome
If it is installed elsewhere, set SEIRLAB_CHROMIUM to its path."""


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def find_browser() -> str | None:
    candidates = (os.environ.get("SEIRLAB_CHROMIUM"), *BROWSERS)
    return next((path for name in candidates if name and (path := shutil.which(name))), None)


def chrome_options() -> Any:
    from selenium.webdriver import ChromeOptions

    if not (browser := find_browser()):
        raise RuntimeError(HELP)
    # With no driver on the path, Selenium downloads the one that matches the browser.
    if driver := shutil.which("chromedriver") or shutil.which("chromium.chromedriver"):
        os.environ.setdefault("SE_CHROMEDRIVER", driver)
    os.environ.setdefault("SE_AVOID_STATS", "true")
    options = ChromeOptions()
    options.binary_location = browser
    for flag in (*FLAGS, *(["--no-sandbox"] if is_root() else [])):
        options.add_argument(flag)
    return options


def install() -> None:
    # Debian recommends a desktop's worth of packages. Of those, root needs only the fonts, while
    # other users need the sandbox too.
    lean = ["--no-install-recommends", "fonts-liberation", "fonts-dejavu-core"] if is_root() else []
    packages = {
        "/etc/debian_version": [
            ["apt-get", "update", "-q"],
            ["apt-get", "install", "-qy", *lean, "chromium", "chromium-driver"],
        ],
        "/etc/fedora-release": [["dnf", "install", "-y", "chromium", "chromedriver"]],
    }
    commands = next((steps for mark, steps in packages.items() if Path(mark).exists()), [])
    if commands and (is_root() or shutil.which("sudo")):
        for command in commands:
            # `sudo -n` never asks for a password; if one is needed, the help says what to run.
            subprocess.run(command if is_root() else ["sudo", "-n", *command], check=False)  # noqa: S603


if __name__ == "__main__":
    if not find_browser() or (sys.platform == "linux" and not shutil.which("chromedriver")):
        install()
    if not find_browser():
        sys.exit(HELP)
