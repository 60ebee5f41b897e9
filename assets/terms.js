/* The Glossary page. It is drawn after the address has changed, so the browser cannot scroll it. */
(function () {
  "use strict";

  function showTerm() {
    document.querySelector(".glossary .wanted")?.classList.remove("wanted");
    const entry = document.getElementById(`term-${location.hash.slice(1)}`);
    entry?.classList.add("wanted");
    entry?.scrollIntoView();
    entry?.focus({ preventScroll: true });
  }

  /* Moving among the terms adds nothing to the history, so Back leads straight to the work. */
  function onClick(event) {
    if (event.target.closest("[data-back]")) return history.length > 1 ? history.back() : seirlab.router.go("./");
    const link = event.target.closest("a");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    event.stopPropagation();
    history.replaceState(history.state, "", link.href);
    showTerm();
  }

  function Glossary({ children }) {
    React.useEffect(showTerm, []);
    return React.createElement("div", { className: "glossary", onClick }, children);
  }

  seirlab.inputs.Glossary = Glossary;
})();
