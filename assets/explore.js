/* Clicks and controls on Explore that need no server. */
(function () {
  "use strict";
  const dash = (window.dash_clientside = window.dash_clientside ?? {});

  const act = (action) => seirlab.gate.act(action);

  function savePicture(format) {
    const chart = document.querySelector("#chart .js-plotly-plot");
    const size = { width: chart.clientWidth, height: chart.clientHeight };
    const scale = format === "png" ? 2 : 1;
    Plotly.downloadImage(chart, { format, scale, filename: seirlab.gate.fileName(), ...size });
  }

  const ACTION_FIELDS = "action study chart parameter period kind method knob day".split(" ");

  document.addEventListener("click", (event) => {
    const data = event.target.closest("[data-action], [data-run], [data-picture]")?.dataset;
    if (data?.action) {
      act(Object.fromEntries(ACTION_FIELDS.filter((f) => f in data).map((f) => [f, data[f]])));
    } else if (data?.run) {
      seirlab.gate.run[data.run]();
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
      const chosen = changedInput()?.value;
      if (chosen && chosen !== base.preset && chosen !== base.preset.split("/")[0]) {
        act({ action: "open", preset: chosen });
      }
    },

    readControls(_tab, _values, _switches, view) {
      const change = changedInput();
      if (!change || !view || change.value === null) return;
      const field = change.id === "tabs" ? "tab" : (change.id.control ?? change.id.switch);
      if (String(view[field]) !== String(change.value)) {
        dash.set_props("view", { data: { ...view, [field]: change.value } });
      }
    },

    /* Keeps the tabs and the address in step with the view, so that a reload returns to it. */
    showView(view, base, tab) {
      if (tab !== view.tab) dash.set_props("tabs", { value: view.tab });
      const fields = Object.entries(view).filter(([name, value]) => {
        return String(value) !== String(base.usualView[name]);
      });
      const query = new URLSearchParams([["preset", base.preset], ...fields]);
      history.replaceState(history.state, "", `?${query}`.replaceAll("%2F", "/"));
    },
  };
})();
