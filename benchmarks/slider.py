"""From a slider's move to the painted chart, against an empty callback; and paints during a drag.

python -m benchmarks.slider
"""

import statistics
import time

from selenium.webdriver import Chrome, Keys
from selenium.webdriver.common.by import By

from benchmarks.serving import chromium, gunicorn

CASES = {
    "wuhan-masks/refit": "mask_efficacy",
    "new-york-contacts/published": "contacts@2020-03-18",
    "hubei-stages/refit": "exposed_contacts@2020-01-28",
    "wuhan-lockdown/refit-after": "exposed_transmission",
}
ROUNDS, MOVES, DRAG_SECONDS = 5, 10, 2
# A paint is the end of the frame that follows Plotly's redraw.
WATCH = """
window.pressed = []; window.painted = [];
document.addEventListener('keydown', (event) => pressed.push(performance.now()), true);
let waiting = false;
document.querySelector('#chart .js-plotly-plot').on('plotly_afterplot', () => {
  if (waiting) return;
  waiting = true;
  requestAnimationFrame(() => setTimeout(() => (waiting = false, painted.push(performance.now()))));
});
"""


def load(driver: Chrome, url: str) -> None:
    driver.get(url)
    driver.implicitly_wait(30)
    driver.find_element(By.CSS_SELECTOR, "#chart .scatterlayer .trace")
    time.sleep(1.5)
    driver.execute_script(WATCH)


def latencies(driver: Chrome, selector: str) -> list[float]:
    slider = driver.find_element(By.CSS_SELECTOR, selector)
    for _ in range(MOVES + 3):
        slider.send_keys(Keys.LEFT)
        time.sleep(0.35)
    pressed, painted = driver.execute_script("return [pressed, painted]")
    return [next(end for end in painted if end > start) - start for start in pressed[3:]]


def paints_a_second(driver: Chrome, selector: str) -> float:
    slider = driver.find_element(By.CSS_SELECTOR, selector)
    box = driver.execute_script("return arguments[0].getBoundingClientRect()", slider)

    def mouse(kind: str, share: float) -> None:
        place = {"x": box["left"] + share * box["width"], "y": box["top"] + box["height"] / 2}
        event = {"type": kind, "button": "left", "buttons": 1, "clickCount": 1, **place}
        driver.execute_cdp_cmd("Input.dispatchMouseEvent", event)

    mouse("mousePressed", 0.1)
    start, began = driver.execute_script("return performance.now()"), time.perf_counter()
    while (elapsed := time.perf_counter() - began) < DRAG_SECONDS:
        mouse("mouseMoved", 0.1 + 0.8 * elapsed / DRAG_SECONDS)
    end, painted = driver.execute_script("return [performance.now(), painted]")
    mouse("mouseReleased", 0.9)
    return 1000 * sum(start < moment <= end for moment in painted) / (end - start)


def main() -> None:
    print("preset                         empty ms  ours ms  ratio (≤ 1.25) paints/s (≥ 8)")
    with gunicorn("app:server") as product, chromium() as driver:
        for preset, knob in CASES.items():
            slider = f'[data-knob="{knob}"] .knob-slider'
            empty, ours, paints = [], [], []
            with gunicorn(f"benchmarks.empty_app:server({preset!r}, {knob!r})") as baseline:
                for _ in range(ROUNDS):
                    load(driver, baseline)
                    empty += latencies(driver, '[role="slider"]')
                    load(driver, f"{product}/?preset={preset}")
                    ours += latencies(driver, slider)
                    paints.append(paints_a_second(driver, slider))
            base, own, rate = map(statistics.median, (empty, ours, paints))
            print(f"{preset:30} {base:8.0f} {own:8.0f} {own / base:14.2f} {rate:15.1f}")


if __name__ == "__main__":
    main()
