/* Watches every request, so that any page can say when the server is away or the sign-in has ended. */
(function () {
  "use strict";

  const PROBE_AFTER = 1500; // ms
  const send = window.fetch.bind(window);
  let [trouble, listener, timer] = [null, null, null];

  /* One of the keys of the notices in components/pages/shell.py, or null. */
  function report(kind) {
    clearTimeout(timer);
    if (kind !== trouble) listener?.((trouble = kind));
    if (kind === "offline" || kind === "signedOut") timer = setTimeout(probe, PROBE_AFTER);
  }

  function troubleIn({ status, headers }) {
    if (status === 401) return "signedOut";
    if (status < 400 || headers.get("Content-Type")?.includes("json")) return null; // it speaks for itself
    return status === 429 || status > 500 ? "offline" : "failed";
  }

  const probe = () => window.fetch("session").catch(() => {});

  window.fetch = (...request) =>
    send(...request).then(
      (response) => {
        const kind = troubleIn(response);
        // A failure's notice stays a while, or the next request that works would wipe it unread.
        if (kind || trouble !== "failed") report(kind);
        if (kind === "failed") timer = setTimeout(report, 8000, null);
        if (!response.ok) response.text = () => response.clone().text(); // Dash reads a 401 twice
        return response;
      },
      (error) => {
        if (error.name !== "AbortError") report("offline");
        throw error;
      },
    );

  window.seirlab = window.seirlab ?? {};
  window.seirlab.connection = { listen: (next) => (listener = next) };
})();
