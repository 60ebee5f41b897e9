"""The dashboard as a user handles it."""

from pathlib import Path

from dash.testing.wait import until
from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

CHART = "document.querySelector('#chart .js-plotly-plot')"


class Dashboard:
    def __init__(self, browser, url):
        self.browser, self.driver, self.url = browser, browser.driver, url

    def js(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def wait(self, condition, timeout=20):
        def attempt():
            try:
                return condition()
            except (WebDriverException, KeyError, IndexError):  # the page is still drawing
                return False

        return until(attempt, timeout, poll=0.05)

    def resize(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def open(self, query="?preset=wuhan-masks/refit"):
        self.driver.get(f"{self.url}/{query}")
        self.wait(lambda: self.text(".tiles") and self.text("#controls") and self.all(".knob"))
        self.wait(lambda: self.js("return document.body.dataset.chart") == "none" or self.traces())

    def leave(self):
        self.js("try { sessionStorage.clear(); localStorage.clear(); } catch {}")
        self.driver.get("about:blank")

    def console_errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def all(self, selector):
        return self.js("return [...document.querySelectorAll(arguments[0])]", selector)

    def find(self, selector):
        return self.wait(lambda: self.all(selector)[0])

    def labelled(self, label):
        return self.find(f'[aria-label="{label}"]')

    def text(self, selector):
        return self.js("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def rectangle(self, selector):
        return self.js("return arguments[0].getBoundingClientRect()", self.find(selector))

    def in_view(self, selector):
        """Whether all of it can be seen with no scrolling."""
        return self.driver.execute_async_script(
            "const [element, done] = arguments;"
            "new IntersectionObserver(([seen]) => done(seen.intersectionRatio > 0.99))"
            ".observe(element)",
            self.find(selector),
        )

    def overflows(self, *selectors):
        boxes = self.all(", ".join(selectors or ("html", ".main", ".sidebar")))
        return self.js("return arguments[0].some((e) => e.scrollWidth > e.clientWidth)", boxes)

    def legend_is_clear(self, chart="#chart"):
        legend, plot = (self.rectangle(f"{chart} {part}") for part in (".legend", ".nsewdrag"))
        return legend["bottom"] <= plot["top"]

    def shows(self, selector, text, timeout=20):
        return self.wait(lambda: text in self.text(selector), timeout)

    def traces(self):
        return dict(self.js(f"return ({CHART}?.data ?? []).map(t => [t.name ?? '', t.y])"))

    def click(self, label):
        """Clicks the visible button, link, tab, option or switch that has this text or label."""
        kinds = "self::button or self::a or self::label or @role='option'"
        path = f'//*[({kinds}) and (normalize-space()="{label}" or @aria-label="{label}")]'

        def press():
            shown = [e for e in self.driver.find_elements(By.XPATH, path) if e.is_displayed()]
            self.js("arguments[0].scrollIntoView({block: 'nearest'})", shown[0])
            ActionChains(self.driver, duration=0).click(shown[0]).perform()
            return True

        self.wait(press)

    def choose(self, field, option):
        self.click(field)
        self.click(option)

    def fill(self, selector, *keys):
        """Types over what the box holds."""
        box = self.find(selector)
        self.js("arguments[0].focus(); arguments[0].select()", box)
        box.send_keys(*keys)

    def enter(self, label, text):
        self.fill(f'[aria-label="{label}"]', text, Keys.ENTER)

    def upload(self, path, purpose="counts"):
        self.find(f'[data-file="{purpose}"]').send_keys(str(path))

    def box(self, knob):
        return self.find(f'[data-knob="{knob}"] .knob-number')

    def value(self, knob):
        return float(self.box(knob).get_attribute("value"))

    def type(self, knob, text):
        self.fill(f'[data-knob="{knob}"] .knob-number', str(text), Keys.ENTER)

    def grab(self, knob, pixels):
        """Presses the slider left or right of its middle, and keeps the button down."""
        slider = self.find(f'[data-knob="{knob}"] .knob-slider')
        ActionChains(self.driver).click_and_hold(slider).move_by_offset(pixels, 0).perform()

    def drag(self, selector, right, down):
        chain = ActionChains(self.driver).click_and_hold(self.find(selector))
        chain.move_by_offset(right // 2, down // 2).move_by_offset(right // 2, down // 2)
        chain.release().perform()

    def release(self):
        ActionChains(self.driver).release().perform()

    def downloaded(self, name):
        path = Path(self.browser.download_path) / name
        self.wait(lambda: path.exists() and path.stat().st_size)
        content = path.read_bytes()
        path.unlink()
        return content
