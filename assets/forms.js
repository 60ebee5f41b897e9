/* Forms, files and pasted cells. The browser keeps the file; the server reads it and forgets it. */
(function () {
  "use strict";
  let upload = null; // {file, adding, options, layout, remembered, example}
  let latest = 0;
  let [typing, switching] = [null, null];
  const ONE_FILE = ["as_of", "year", "incomplete"]; // answers that do not hold for the next
  const MENUS = '.selection [name], #data-top [name="disease"]'; // these act as they change

  const step = (store, fields) => seirlab.write(store, { ...fields, serial: performance.now() });

  const messages = () => document.querySelector(".drop-zone").dataset;

  /* The answers for a layout are kept in this browser, for next week's export. */
  function answers(kept) {
    const key = `seirlab-answers-${upload.layout}`;
    if (upload.example) return {}; // or they would be used on a file that was made from it
    try {
      if (!kept) return JSON.parse(localStorage.getItem(key)) ?? {};
      const lasting = Object.entries(kept).filter(([name]) => !ONE_FILE.includes(name));
      if (lasting.length) localStorage.setItem(key, JSON.stringify(Object.fromEntries(lasting)));
      else localStorage.removeItem(key);
    } catch {
      // Storage is switched off or full, so the questions will be asked again.
    }
    return {};
  }

  function answer({ name, value }) {
    if (value) upload.options[name] = value;
    else delete upload.options[name];
    if (name.startsWith("column:")) delete upload.options[name.replace("column", "kind")];
    answers(upload.options);
  }

  /* A browser cannot send a file that has changed on disk, and would blame the network. */
  const readable = (file) => file.slice(0, 1).arrayBuffer().then(() => true, () => false);

  async function read(fresh) {
    const { file, adding, options, remembered = false, example = false } = upload;
    const zone = messages();
    const mine = ++latest;
    let preview = { file: file.name ?? "", error: zone.tooLarge };
    if (!(await readable(file))) preview.error = zone.unreadable;
    else if (file.size <= Number(zone.limit)) {
      document.body.classList.add("reading");
      const query = new URLSearchParams({ file: preview.file, options: JSON.stringify(options) });
      const headers = { "Content-Type": "application/octet-stream" };
      preview = await fetch(`read?${query}`, { method: "POST", body: file, headers })
        .then((response) => response.json())
        .catch(() => ({ ...preview, error: zone.offline }));
    }
    if (mine !== latest) return;
    if (!upload.layout && preview.layout && !example) {
      upload.layout = preview.layout;
      const holds = ([name]) => !(adding && /^(region$|where:)/.test(name));
      upload.options = Object.fromEntries(Object.entries(answers()).filter(holds));
      upload.remembered = Object.keys(upload.options).length > 0;
      if (upload.remembered) return read(fresh);
    }
    document.body.classList.remove("reading");
    step("data-step", { action: "read", preview: { ...preview, remembered, is_example: example }, adding, fresh });
  }

  function bring(file, { adding = false, options = {}, example = false } = {}) {
    const { beforeReplacing } = messages();
    if (beforeReplacing && !adding && !confirm(beforeReplacing)) return;
    upload = { file, adding, options, example };
    scrollTo(0, 0);
    read(true);
  }

  /* An example is fetched, and from there on is an upload like any other. */
  async function tryExample({ example, name, answers: given }) {
    const response = await fetch(example).catch(() => null);
    if (response?.ok) bring(new File([await response.blob()], name), { options: JSON.parse(given), example: true });
    else step("data-step", { action: "read", preview: { file: name, error: messages().offline }, fresh: true });
  }

  /* Until the server answers, the forms rest: a second step would start from the old selection. */
  function select(target) {
    const reading = upload && !upload.adding && document.querySelector(".read-options");
    if (reading && target.closest(".selection")) answer(target);
    const boxes = document.querySelector('form[data-store="data-step"] [name="name"]')?.form;
    const typed = boxes ? Object.fromEntries(new FormData(boxes)) : {};
    switching = { name: target.name, timer: setTimeout(settled, 60000) };
    document.getElementById("data-top").inert = true;
    document.body.classList.add("reading");
    step("data-step", { ...typed, action: "select", field: target.name, value: target.value });
  }

  function settled() {
    if (!switching) return;
    const { name, timer } = switching;
    clearTimeout(timer);
    switching = null;
    document.getElementById("data-top").inert = false;
    document.body.classList.remove("reading");
    const menus = () => [...document.querySelectorAll(MENUS)];
    setTimeout(() => menus().find((menu) => menu.name === name)?.focus({ preventScroll: true }), 100);
  }

  const resume = (held) => ((upload = held), read(false));
  window.seirlab.upload = { held: () => upload, resume, settled };

  async function importScenario(input) {
    const [file] = input.files;
    // One byte past the limit is enough for the server to refuse it.
    const text = await file.slice(0, Number(input.closest("[data-limit]").dataset.limit) + 1).text();
    step("saved-step", { action: "import", name: file.name.replace(/\.json$/i, ""), text });
  }

  document.addEventListener("change", async ({ target }) => {
    if (target.dataset.file && target.files.length) {
      if (target.dataset.file === "scenario") await importScenario(target);
      else bring(target.files[0], { adding: target.dataset.file === "update" });
      target.value = "";
    } else if (upload && target.closest(".read-options")) {
      answer(target);
      read(false);
    } else if (target.matches(MENUS)) {
      clearTimeout(typing);
      // A date changes with each key, so it is sent once the typing rests.
      if (target.type === "date") typing = setTimeout(() => target.reportValidity() && select(target), 1200);
      else select(target);
    }
  });

  const onDataPage = () => document.body.dataset.page === "data";

  document.addEventListener("paste", (event) => {
    const typing = event.target.closest("input, .ag-root-wrapper");
    const text = event.clipboardData.getData("text/plain");
    if (!onDataPage() || typing || !(text || event.clipboardData.files.length)) return;
    event.preventDefault();
    bring(text ? new Blob([text]) : event.clipboardData.files[0]);
  });

  // A file dropped anywhere is meant for us; left alone, the browser would leave the page for it.
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    if (!onDataPage()) seirlab.router.go("./data");
    const ready = () => (document.querySelector(".drop-zone") ? bring(file) : setTimeout(ready, 50));
    ready();
  });

  document.addEventListener("submit", (event) => {
    const { store } = event.target.dataset;
    if (!store) return;
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.target, event.submitter));
    if (store === "action") seirlab.gate.act(fields);
    else step(store, fields);
  });

  document.addEventListener("click", ({ target }) => {
    if ("reread" in target.dataset && upload) {
      Object.assign(upload, { options: answers({}), remembered: false });
      read(false);
    } else if (target.dataset.example) {
      tryExample(target.dataset);
    } else if (target.dataset.copy) {
      // The clipboard API needs HTTPS, which an intranet often lacks.
      const box = Object.assign(document.createElement("textarea"), {
        value: new URL(target.dataset.copy, location.href).href,
      });
      target.after(box);
      box.select();
      if (document.execCommand("copy")) target.textContent = target.dataset.done;
      box.remove();
    }
  });
})();
