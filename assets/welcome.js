/* The three ways in. They show at the bare address, until the visitor has gone somewhere. */
(function () {
  "use strict";
  const root = document.documentElement;
  const { stored } = seirlab;

  // The address names a preset as soon as one is open, and a switch of language reloads it.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  const first = reloaded ? stored("sessionStorage", "welcome") : location.pathname.endsWith("/") && !location.search;

  function show(on) {
    root.toggleAttribute("data-welcome", on);
    stored("sessionStorage", "welcome", on ? "yes" : "");
  }

  document.addEventListener("click", ({ target }) => {
    if (target.closest(".welcome :is(a, button)")) stored("localStorage", "welcomed", "yes");
    if (target.closest('.welcome button, a[href^="./"]')) show(false);
  });

  show(Boolean(first) && !stored("localStorage", "welcomed"));
  seirlab.endWelcome = () => show(false);
})();
