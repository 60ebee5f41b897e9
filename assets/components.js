/* The React side of the components/widgets/ package. */
(function () {
  "use strict";
  const h = React.createElement;
  const { useEffect, useRef, useState } = React;

  /* ---- Static: a tree of dash.html elements, drawn without a Dash wrapper around each ---- */

  function element(node) {
    if (node === null || typeof node !== "object") return node;
    if (Array.isArray(node)) return h(React.Fragment, null, ...node.map(element));
    const { children, ...props } = node.props;
    const tag = seirlab.inputs[node.type] ?? seirlab.editor.inputs[node.type] ?? node.type.toLowerCase();
    return children == null ? h(tag, props) : h(tag, props, element(children));
  }

  function Static({ id, className, content, deferred }) {
    const later = React.useDeferredValue(content);
    const shown = deferred ? later : content;
    return h("div", { id, className }, React.useMemo(() => element(shown ?? null), [shown]));
  }

  /* ---- Gate: tells assets/gate.js what Dash knows, and shows when the server is silent ---- */

  function Gate({ moves, served, notices, setProps }) {
    const loading = dash_component_api.useDashContext().useLoading({ filterFunc: isServed });
    const [offline, setOffline] = useState(false);
    const [trouble, setTrouble] = useState(null);
    useEffect(() => void seirlab.connection.listen(setTrouble), []);
    const send = useRef();
    send.current = (next) => setProps({ moves: next });
    useEffect(() => seirlab.gate.connect((next) => send.current(next), setOffline), []);
    useEffect(() => void setTimeout(() => (seirlab.presenter.start(), seirlab.router.start())), []);
    useEffect(() => seirlab.gate.sync(moves, served, loading), [moves, served, loading]);
    const notice = notices[trouble ?? (offline && "offline")];
    return notice ? h("p", { className: "alert offline", role: "alert" }, element(notice)) : null;
  }

  function isServed(output) {
    return output.property === "served";
  }

  /* ---- Later and Grid: what the first chart should not have to wait for ---- */

  function Later({ id, className, hidden, children }) {
    const wanted = useRef(false);
    wanted.current ||= !hidden;
    return h("div", { id, className, hidden }, wanted.current ? children : null);
  }

  function Grid(props) {
    const [loaded, setLoaded] = useState(false);
    useEffect(() => void seirlab.libraries.grid().then(() => setLoaded(true)), []);
    return loaded ? h(dash_ag_grid.AgGrid, props) : h("div", { style: props.style });
  }
  Grid.dashRenderType = true;

  window.seirlab = Object.assign(window.seirlab ?? {}, { element });
  window.seirlab_components = { Gate, Grid, Later, Static };
})();
