/* The address bar. Each history entry keeps the work in hand, so a reload or Back returns to it. */
(function () {
  "use strict";
  const here = () => location.pathname.split("/").pop();
  let timer = null;

  function address(base, view) {
    const changed = ([name, value]) => value !== null && String(value) !== String(base.usualView[name]);
    const query = new URLSearchParams([["preset", base.preset], ...Object.entries(view).filter(changed)]);
    return `?${query}`.replaceAll("%2F", "/");
  }

  function save() {
    clearTimeout(timer);
    const [base, view] = [seirlab.read("base"), seirlab.read("view")];
    if (!base || !view) return;
    const kept = { base, view, moves: seirlab.read("gate", "moves"), results: seirlab.read("results") };
    history.replaceState({ kept }, "", here() === "" ? address(base, view) : undefined);
  }

  function show(fresh) {
    const page = (document.body.dataset.page = here());
    document.querySelectorAll(".page-link").forEach((link) => {
      if (link.getAttribute("href") === `./${page}`) link.setAttribute("aria-current", "page");
      else link.removeAttribute("aria-current");
    });
    const serial = performance.now();
    const { results, ...kept } = history.state?.kept ?? {};
    const open = seirlab.read("base");
    if (page !== "") seirlab.write("route", { page, query: location.search, serial });
    if (kept.base && (page === "" || !open)) {
      seirlab.write("results", results ?? null);
      seirlab.write("link", { kept, query: location.search, serial });
    } else if (page === "" && (location.search || !open)) {
      seirlab.write("link", { query: location.search, serial });
    } else {
      save();
    }
    if (fresh) scrollTo(0, 0);
  }

  function go(url) {
    save();
    history.pushState(null, "", url);
    show(true);
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="./"]:not([download])');
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      go(link.href);
    }
  });

  window.seirlab = window.seirlab ?? {};
  window.seirlab.router = {
    go,
    start() {
      addEventListener("popstate", () => (clearTimeout(timer), show(false)));
      show(false);
    },
    /* Browsers limit how often an entry may be rewritten, so a drag saves once, at its end. */
    remember() {
      clearTimeout(timer);
      timer = setTimeout(save, 150);
    },
  };
})();
