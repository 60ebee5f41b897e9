/* The theme, and presenter mode with its keys. Both belong to the browser, and not to the work. */
(function () {
  "use strict";

  const root = document.documentElement;
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  const MOST_CHOSEN = 9;
  const listeners = new Set();
  let chosen = [];

  const presenting = () => "presenting" in root.dataset;
  const sliders = () => [...document.querySelectorAll(".knob.chosen .knob-slider")];

  function stored(storage, key, value) {
    try {
      return value === undefined ? window[storage].getItem(key) : window[storage].setItem(key, value);
    } catch {
      return null; // a browser may forbid storage
    }
  }

  function setTheme(theme = stored("localStorage", "theme")) {
    root.dataset.theme = theme || (systemIsDark.matches ? "dark" : "light");
  }

  /* Tells the server, which draws the charts. */
  function report() {
    const size = Math.min(innerWidth / 1366, innerHeight / 768);
    const scale = presenting() ? Math.min(Math.max(Math.round(15 * size) / 10, 1.2), 4) : 1;
    const display = { dark: root.dataset.theme === "dark", scale, narrow: seirlab.phone.inUse() };
    if (JSON.stringify(display) === JSON.stringify(seirlab.read("display"))) return;
    dash_clientside.set_props("provider", { forceColorScheme: root.dataset.theme });
    seirlab.write("display", display);
    if (document.body.dataset.page === "data") seirlab.write("data-step", { action: "show", serial: performance.now() });
  }

  function present(on) {
    root.toggleAttribute("data-presenting", on);
    root.classList.remove("choosing", "blank");
    stored("sessionStorage", "presenting", on ? "yes" : "");
    report();
  }

  /* A clicker steps through whatever is on: a tour, a day-by-day run, or else the tabs. */
  function step(by) {
    const button = document.querySelector(`[data-step=${by > 0 ? "next" : "back"}]`);
    if (document.body.classList.contains("running") && by > 0) return seirlab.gate.run.next();
    if (button) return button.click();
    const tabs = [...document.querySelectorAll("#tabs [role=tab]")];
    tabs[tabs.findIndex((tab) => tab.ariaSelected === "true") + by]?.click();
  }

  function nudge(by) {
    const slider = sliders().find((each) => each === document.activeElement) ?? sliders()[0];
    if (!slider || slider.disabled) return;
    const next = Number(slider.value) + by * Math.max(Math.round((slider.max - slider.min) / 40), 1);
    slider.focus();
    // React watches the element's own setter, and would take a plain assignment for its own.
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, next);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  }

  const commands = {
    theme() {
      setTheme(root.dataset.theme === "dark" ? "light" : "dark");
      stored("localStorage", "theme", root.dataset.theme);
      report();
    },
    enter() {
      if (document.body.dataset.page !== "") seirlab.router.go("./");
      present(true);
      if (!document.fullscreenElement) commands.fullScreen();
    },
    leave() {
      if (document.fullscreenElement) document.exitFullscreen();
      present(false);
    },
    fullScreen: () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen?.().catch(() => {})),
    choose: () => root.classList.toggle("choosing"),
    skip: () => [...document.querySelectorAll("main")].find((main) => main.offsetParent)?.focus(),
  };

  const blank = () => root.classList.toggle("blank");
  const keys = {
    PageDown: () => step(1),
    PageUp: () => step(-1),
    ArrowRight: () => step(1),
    ArrowLeft: () => step(-1),
    " ": () => step(1),
    ArrowUp: () => nudge(1),
    ArrowDown: () => nudge(-1),
    Escape: commands.leave,
    f: commands.fullScreen,
    t: commands.theme,
    b: blank,
    ".": blank, // what many clickers send for it
    r: () => seirlab.gate.act({ action: "reset" }),
  };

  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (key === "Escape") document.querySelector(".tours[open]")?.removeAttribute("open");
    if (!presenting() || event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    const typing = target.matches("input:not([type=range]), select, textarea");
    const own = (key === " " && target.matches("button, summary")) || (/Left|Right/.test(key) && target.matches("input"));
    const task = /^[1-9]$/.test(key) ? () => sliders()[key - 1]?.focus() : (keys[key] ?? keys[key.toLowerCase()]);
    if (!task || own || (typing && !key.startsWith("Page"))) return;
    event.preventDefault();
    task();
  });

  document.addEventListener("click", ({ target }) => {
    commands[target.closest("[data-presenter]")?.dataset.presenter]?.();
    if (!target.closest(".tours summary")) document.querySelector(".tours[open]")?.removeAttribute("open");
  });

  /* The Saved page: scenarios are presented in the order in which they were ticked. */
  document.addEventListener("change", ({ target }) => {
    if (!target.dataset.lineUp) return;
    target.dataset.ticked = performance.now();
    const boxes = [...document.querySelectorAll("[data-line-up]")];
    const ticked = boxes.filter((box) => box.checked).sort((a, b) => a.dataset.ticked - b.dataset.ticked);
    boxes.forEach((box) => (box.parentElement.dataset.place = ticked.indexOf(box) + 1 || ""));
    document.querySelector(".line-up").href = `./?tour=saved:${ticked.map((box) => box.dataset.lineUp)}`;
  });

  setTheme();
  const asked = stored("sessionStorage", "presenting") || new URLSearchParams(location.search).has("present");
  if (asked && !seirlab.phone.inUse()) root.dataset.presenting = ""; // a seminar's link is also opened in the audience

  window.seirlab.stored = stored;
  window.seirlab.presenter = {
    start() {
      seirlab.phone.start();
      report();
      addEventListener("resize", report);
      systemIsDark.addEventListener("change", () => (setTheme(), report()));
    },
    /* The sliders that presenter mode shows. */
    show(names) {
      if (String(names) === String(chosen)) return;
      chosen = names;
      listeners.forEach((listener) => listener());
    },
    has: (knob) => chosen.includes(knob),
    subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    toggle(knob) {
      const names = chosen.includes(knob) ? chosen.filter((name) => name !== knob) : [...chosen, knob];
      seirlab.presenter.show(names.slice(-MOST_CHOSEN));
      seirlab.changeView({ sliders: chosen });
    },
  };
})();
