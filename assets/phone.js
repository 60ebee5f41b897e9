/* Explore on a phone: the drawer that holds the panel, and the way to a warning. */
(function () {
  "use strict";
  const small = matchMedia("(width <= 640px), (height <= 500px)"); // as in phone.css
  const root = document.documentElement;
  const find = (selector) => document.querySelector(selector);

  /* `part` is "scenario", "sliders", or nothing to close it. */
  function openDrawer(part) {
    root.dataset.drawerShows = part;
    document.querySelectorAll("[data-drawer]").forEach((button) => (button.ariaExpanded = button.dataset.drawer === part));
    if (part) find("#chart").scrollIntoView({ block: "nearest" });
  }

  function showWarning() {
    openDrawer("");
    const warnings = document.querySelectorAll(".main :is(.tile.caution, .warnings, .sentence strong, .lead-row strong:not(:empty))");
    const [highest] = [...warnings].sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top);
    highest.tabIndex = -1;
    highest.focus({ preventScroll: true });
    (highest.closest("p, .paragraph") ?? highest).scrollIntoView();
  }

  document.addEventListener("click", ({ target }) => {
    const part = target.closest("[data-drawer]")?.dataset.drawer;
    if (part) openDrawer(part === root.dataset.drawerShows ? "" : part);
    if (target.closest(".to-warning")) showWarning();
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape" || !root.dataset.drawerShows || target.matches("input[aria-expanded=true], input[data-expanded]")) return;
    find(`[data-drawer=${root.dataset.drawerShows}]`).focus();
    openDrawer("");
  });

  /* A link may name a tab or a part that is beyond the end of its row. */
  function showChosen() {
    if (!small.matches) return;
    for (const row of document.querySelectorAll("#tabs, .controls > .mantine-SegmentedControl-root")) {
      const chosen = row.querySelector("[data-active]")?.getBoundingClientRect();
      if (chosen) row.scrollLeft += chosen.left + chosen.width / 2 - row.getBoundingClientRect().left - row.clientWidth / 2;
    }
  }

  /* A wide chart slides, so the keyboard must be able to reach it. */
  function letChartTakeFocus() {
    if (small.matches) find("#chart")?.setAttribute("tabindex", 0);
    else find("#chart")?.removeAttribute("tabindex");
  }

  window.seirlab = window.seirlab ?? {};
  window.seirlab.phone = {
    inUse: () => small.matches && !("presenting" in root.dataset),
    start() {
      new MutationObserver(showChosen).observe(find("#controls"), { childList: true, subtree: true });
      new MutationObserver(letChartTakeFocus).observe(find("#main"), { childList: true }); // the chart's script loads late
      small.addEventListener("change", () => (showChosen(), letChartTakeFocus()));
      letChartTakeFocus();
    },
  };
})();
