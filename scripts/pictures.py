"""Takes the pictures in docs/images from a server of its own, with nothing saved in it.

python -m scripts.pictures [FOLDER]

The first are the steps of docs/users/walk-through.md, so this fails if that path breaks.
"""

import io
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from dash.testing.browser import Browser
from PIL import Image
from selenium.webdriver.support.select import Select

from benchmarks.serving import gunicorn
from scripts.chromium import chrome_options
from tests.browser.dashboard import Dashboard

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
LAPTOP, PAPER = (1366, 768), (760, 900)
JOB_SECONDS, DRAWING_SECONDS = 120, 3
VIEWS = {  # each picture's address, and words that show once it is ready
    "explore": ("", "Bring your counts"),
    "forecast": ("?preset=new-york-contacts/refit&tab=forecast", "Over the last 12 weeks"),
    "capacity": ("?preset=hospital-planning/influenza&tab=compare&question=capacity", "Shortfall"),
    "presenting": ("?tour=newcomer&step=3&present", "Choose sliders"),
}


def _document(page: Dashboard, button: str) -> Iterator[str]:
    """Opens the file that this button downloads in another tab, for one picture."""
    folder, home = Path(page.browser.download_path), page.driver.current_window_handle
    page.click(button)
    file = page.wait(lambda: next(folder.glob("*.html"), None), JOB_SECONDS)
    page.driver.switch_to.new_window("tab")
    page.resize(*PAPER)
    page.driver.get(file.as_uri())
    yield button.lower()
    page.driver.close()
    page.driver.switch_to.window(home)
    file.unlink()


def _walk_through(page: Dashboard) -> Iterator[str]:
    """Yields a picture's name whenever the page is ready for it."""
    page.driver.get(f"{page.url}/data")
    page.click("Try it")
    page.shows("body", "The table holds")
    yield "data"
    next(each for each in page.all("button") if each.text == "Monitor").click()
    page.shows("body", "Unusually high", JOB_SECONDS)
    yield "monitor"
    page.find('tbody a[href*="Capital"][href*="Influenza"]').click()
    page.shows("body", "This season and earlier ones")
    yield "region"
    yield from _document(page, "Bulletin")
    page.click("Fit a model")
    page.shows("#problem", "differ from the fit", JOB_SECONDS)
    yield "fit"
    page.click("Compare")
    Select(page.find('#problem [aria-label="Add a measure"]')).select_by_visible_text("Masks")
    page.shows("#problem", "fewer cases")
    page.type("measures.masks.strength", 0.3)
    page.shows("#below", "−15%")
    yield "measure"
    yield from _document(page, "Briefing")


def _scenes(page: Dashboard) -> Iterator[str]:
    for name, (address, words) in VIEWS.items():
        page.driver.get(f"{page.url}/{address}")
        page.shows("body", words, JOB_SECONDS)
        page.wait(page.traces)
        yield name
        page.leave()
    yield from _walk_through(page)


def _save(page: Dashboard, path: Path) -> None:
    time.sleep(DRAWING_SECONDS)
    picture = Image.open(io.BytesIO(page.driver.get_screenshot_as_png())).convert("RGB")
    picture.quantize(256, kmeans=100).save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")


def main(folder: Path) -> None:
    options = chrome_options()
    for flag in ("--hide-scrollbars", "--disable-lcd-text"):  # grey text needs fewer colours
        options.add_argument(flag)
    with TemporaryDirectory() as home, TemporaryDirectory() as downloads:
        for name in [name for name in os.environ if name.startswith("SEIRLAB_")]:
            del os.environ[name]  # such as the address of a real database
        os.environ["SEIRLAB_HOME"] = home
        with (
            gunicorn("app:server") as url,
            Browser("chrome", headless=True, options=[options], download_path=downloads) as browser,
        ):
            page = Dashboard(browser, url)
            page.resize(*LAPTOP)
            for name in _scenes(page):
                _save(page, folder / f"{name}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else IMAGES)
