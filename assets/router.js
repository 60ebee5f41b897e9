/* The address bar. Each history entry keeps the work in hand, so a reload or Back returns to it. */
(function () {
  "use strict";
  const here = () => location.pathname.split("/").pop();
  let timer = null;
  let explored = null; // what Explore's entry held when it was last saved

  function address(base, view) {
    if (base.tour) return `?tour=${base.tour}&step=${base.step}`;
    if (base.origin) return base.version ? `?saved=${base.version}` : "?unsaved";
    const changed = ([name, value]) => value !== null && String(value) !== String(base.usualView[name]);
    const query = new URLSearchParams([["preset", base.preset], ...Object.entries(view).filter(changed)]);
    return `?${query}`.replaceAll("%2F", "/");
  }

  function save() {
    clearTimeout(timer);
    const [base, view, results, draft] = ["base", "view", "results", "draft"].map((id) => seirlab.read(id));
    const kept = base && view ? { base, view, moves: seirlab.read("gate", "moves") } : null;
    // The file itself is not kept, so its options would be of no use after a reload.
    const state = { kept, results, draft: draft && { ...draft, preview: null, before: null } };
    if (here() === "") explored = [kept, results ?? null];
    const url = kept && here() === "" ? address(base, view) : undefined;
    try {
      history.replaceState(state, "", url);
    } catch {
      history.replaceState({ ...state, draft: null }, "", url); // its table is too large for an entry
    }
  }

  function openLink(link) {
    explored = null;
    seirlab.write("link", link);
  }

  function show(fresh) {
    const before = document.body.dataset.page;
    const page = (document.body.dataset.page = here());
    document.querySelectorAll(".page-link").forEach((link) => {
      if (link.getAttribute("href") === `./${page}`) link.setAttribute("aria-current", "page");
      else link.removeAttribute("aria-current");
    });
    const serial = performance.now();
    const { kept, results, draft } = history.state ?? {};
    const open = seirlab.read("base");
    const version = new URLSearchParams(location.search).get("dataset");
    if (page === "data") {
      const step = version && !draft ? { action: "open", version } : { action: "show" };
      seirlab.write("data-step", { ...step, draft: seirlab.read("draft") ? null : draft, serial });
    } else if (page === "monitor") {
      seirlab.monitor.show(before !== page);
    } else if (page !== "") {
      seirlab.write("route", { page, serial });
    }
    if (page !== "data" && draft && !seirlab.read("draft")) seirlab.write("draft", draft);
    // A job goes on behind another page, so the work in hand may be newer than the entry it left.
    const returning = before && page === "" && kept && JSON.stringify([kept, results ?? null]) === JSON.stringify(explored);
    if (returning) {
      save();
    } else if (kept && (page === "" || !open)) {
      seirlab.write("results", results ?? null);
      openLink({ kept, query: location.search, serial });
    } else if (page === "" && (location.search || !open)) {
      openLink({ query: location.search, serial });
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
    checkpoint: () => (save(), history.pushState(null, "")),
    start() {
      addEventListener("popstate", () => (clearTimeout(timer), show(false)));
      addEventListener("beforeunload", save);
      show(false);
    },
    /* Browsers limit how often an entry may be rewritten, so a drag saves once, at its end. */
    remember() {
      clearTimeout(timer);
      timer = setTimeout(save, 150);
    },
  };
})();
