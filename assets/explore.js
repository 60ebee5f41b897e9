/* Clicks and controls on Explore that need no server. */
(function () {
  "use strict";
  const dash = (window.dash_clientside = window.dash_clientside ?? {});

  window.seirlab = Object.assign(window.seirlab ?? {}, {
    read: (id, prop = "data") => dash_component_api.getLayout(id)?.props[prop],
    write: (id, data) => dash.set_props(id, { data }),
    changeView(fields) {
      if (fields.tab) seirlab.endWelcome();
      if (document.querySelector("#refusal .notice")) dash.set_props("refusal", { content: null }); // it has been read
      seirlab.write("view", { ...seirlab.read("view"), ...fields });
    },
  });
  const act = (action) => seirlab.gate.act(action);

  /* Back then returns to the work that this replaces. */
  const replaceWork = (action) => (seirlab.endWelcome(), seirlab.router.checkpoint(), act(action));

  function savePicture(format) {
    const chart = document.querySelector("#chart .js-plotly-plot");
    const size = { width: chart.clientWidth, height: chart.clientHeight };
    const scale = format === "png" ? 2 : 1;
    Plotly.downloadImage(chart, { format, scale, filename: seirlab.gate.fileName(), ...size });
  }

  const CLICKABLE = "[data-action], [data-run], [data-picture], [data-job], [data-download], [data-view]";

  document.addEventListener("click", (event) => {
    const data = event.target.closest(CLICKABLE)?.dataset;
    if (data?.action) {
      act({ action: data.action, ...JSON.parse(data.arguments) });
    } else if (data?.run) {
      seirlab.gate.run[data.run]();
    } else if (data?.job) {
      // A value typed a moment ago has yet to reach the view.
      setTimeout(() => seirlab.gate.act({ kind: data.job }, "job"), 50);
    } else if (data?.view) {
      seirlab.changeView(JSON.parse(data.view));
    } else if (data?.download) {
      seirlab.gate.act({ kind: data.download }, "wanted-file");
    } else if (data?.picture) {
      savePicture(data.picture);
    }
  });

  /* The one input that the user changed. Drawing new controls triggers none, or several. */
  function changedInput() {
    const { triggered, triggered_id: id } = dash.callback_context;
    return triggered.length === 1 && id ? { id, value: triggered[0].value } : null;
  }

  dash.seirlab = {
    openChosen(_values, base) {
      const { id, value: chosen } = changedInput() ?? {};
      if (id?.open === "model") {
        if (chosen !== base.scenario.model) replaceWork({ action: "model", kind: chosen });
      } else if (id?.open === "disease") {
        const name = chosen === "none" ? "" : chosen;
        if (name !== (base.scenario.disease?.name ?? "")) replaceWork({ action: "disease", name });
      } else if (chosen && chosen !== base.preset && chosen !== base.preset.split("/")[0]) {
        replaceWork({ action: "open", preset: chosen, tab: seirlab.read("view").tab });
      }
    },

    readControls(_tab, _values, _switches, view) {
      const change = changedInput();
      if (!change || !view || change.value === null) return;
      if (change.value === "" && typeof view[change.id.control] !== "string") return;
      const field = change.id === "tabs" ? "tab" : (change.id.control ?? change.id.switch);
      const stale = field === "outcome" ? { limit: 0 } : {}; // a threshold belongs to one outcome
      if (String(view[field]) !== String(change.value)) seirlab.changeView({ [field]: change.value, ...stale });
    },

    showView(view, tab) {
      if (tab !== view.tab) dash.set_props("tabs", { value: view.tab });
    },

    selectWindow(selection) {
      const { x: inRun, x9: inOverview } = selection?.range ?? {};
      const days = (inRun ?? inOverview)?.map((moment) => {
        const noon = new Date(`${moment.slice(0, 10)}T12:00Z`);
        const late = Number(moment.slice(11, 13)) >= 12;
        return new Date(+noon + late * 864e5).toISOString().slice(0, 10); // the nearest day
      });
      days?.sort();
      if (inRun) seirlab.changeView({ first: days[0], last: days[1], settings: true });
      else if (days) replaceWork({ action: "wave", dates: days.join("/") });
    },

    loadPoint({ points: [point] }, { data: traces, layout: { meta } }) {
      if (traces[point.curveNumber]?.xaxis === "x9") {
        const wave = meta.waves.find(({ until }) => point.x.slice(0, 10) <= until);
        if (wave) replaceWork({ action: "wave", dates: wave.dates });
      }
      if (!meta?.knobs) return;
      const [map] = traces;
      const number = (value) => (typeof value === "string" ? Date.parse(value.slice(0, 10)) : value);
      const [column, row] = ["x", "y"].map((axis) => {
        const gaps = map[axis].map((value) => Math.abs(number(value) - number(point[axis])));
        return gaps.indexOf(Math.min(...gaps));
      });
      const values = { [meta.knobs[0]]: meta.x[column], [meta.knobs[1]]: meta.y[row] };
      act({ action: "set", values });
    },
    follow(address) {
      seirlab.upload?.settled();
      seirlab.router.remember();
      if (!address) return;
      seirlab.write("go", null);
      seirlab.router.go(address);
    },

    /* A result is large, so only the one on show travels with each request. */
    pickResult(view, results, shown, byTab) {
      const applies = ([, when]) => Object.entries(when).every(([field, value]) => view[field] === value);
      const result = results?.[byTab[view?.tab]?.find(applies)?.[0]] ?? null;
      return result?.serial === shown?.serial ? dash.no_update : result;
    },
  };
})();
