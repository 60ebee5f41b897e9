/* One job at a time for each page: starting it, following it, and keeping what it finds. */
(function () {
  "use strict";

  const POLL = 200; // ms, and up to five times that for a long job
  const RETRY_AFTER = 1500;
  let current = null; // {id, apply}

  const set = (id, props) => dash_clientside.set_props(id, props);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const refuse = (text) => set("refusal", { content: text && { type: "P", props: { className: "alert", children: text } } });

  function show(job, { share = 0, doing = "" } = {}) {
    current = job;
    set("job-bar", { className: job ? "job-bar busy" : "job-bar" });
    set("job-progress", { value: String(share) });
    set("job-doing", { children: doing });
  }

  /* The answer's JSON, or nothing if the server gave none. */
  const ask = (url, options) => fetch(url, options).then((response) => response.json()).catch(() => ({}));

  function keep(result, apply) {
    seirlab.write("results", { ...seirlab.read("results"), [result.kind]: result });
    const inHand = result.preset === seirlab.read("base").preset;
    if (apply && result.found && inHand) seirlab.gate.act({ action: "use_fit", first: true });
  }

  /* It outlasts a server or a queue that is away for a while. */
  async function follow(job) {
    for (let polls = 0; current === job; polls++) {
      await pause(POLL * Math.min(1 + polls / 25, 5));
      const status = current === job ? await ask(`jobs/${job.id}`) : {};
      if (current !== job) return;
      if (status.result || status.failure) {
        show(null);
        return status.result ? keep(status.result, job.apply) : refuse(status.failure);
      }
      show(job, { doing: status.refusal, ...status });
      if (!("share" in status)) await pause(RETRY_AFTER);
    }
  }

  const drop = (job) => job?.id && ask(`jobs/${job.id}`, { method: "DELETE", keepalive: true });

  async function start({ kind, apply }) {
    const [job, before] = [{ apply }, current];
    show(job);
    refuse(null);
    await drop(before);
    const body = JSON.stringify({ kind, base: seirlab.read("base"), view: seirlab.read("view"), moves: seirlab.read("gate", "moves") });
    const answer = await ask("jobs", { method: "POST", body, headers: { "Content-Type": "application/json" } });
    job.id = answer.job;
    if (current !== job) return drop(job);
    if (job.id) return follow(job);
    show(null);
    refuse(answer.refusal ?? null);
  }

  document.addEventListener("click", ({ target }) => {
    if (!target.closest("#job-cancel")) return;
    drop(current);
    show(null);
  });
  addEventListener("pagehide", () => drop(current));

  window.dash_clientside.seirlab.startJob = (asked) => void start(asked);
})();
