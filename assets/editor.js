/* The model editor's inputs, for components/tabs/model/editor_tables.py.
 *
 * Dash drops the answer to an action when the next one is sent, so each action carries every edit
 * that the server has not yet confirmed, and the server skips those that it has seen.
 */
(function () {
  "use strict";
  const h = React.createElement;
  const { useEffect, useRef, useState } = React;

  let token = null; // of the draft on show
  let unconfirmed = [];
  let serial = 0;
  let adding = false; // the next new row takes the focus

  function send(edit) {
    serial = Math.max(serial + 1, Date.now(), (seirlab.read("base").model_draft?.done ?? 0) + 1);
    unconfirmed.push({ ...edit, token, serial });
    seirlab.gate.act({ action: "edit_model" });
    return serial;
  }

  function confirm(done) {
    unconfirmed = unconfirmed.filter((edit) => edit.token === token && edit.serial > done);
  }

  function Editor(props) {
    useEffect(() => ((token = props.token), confirm(props.done)), [props.token, props.done]);
    return h("div", { className: "editor" }, props.children);
  }

  function Cell({ value, label, where, done, options, invalid, span, newest, longest, ...rest }) {
    const [typed, setTyped] = useState(null); // {text, serial}; it has a serial once it is sent
    const box = useRef();
    useEffect(() => setTyped((own) => (own?.serial <= done ? null : own)), [done]);
    useEffect(() => {
      if (!newest || !adding) return;
      adding = false;
      box.current.focus();
      box.current.select();
    }, []);

    useEffect(() => {
      if (!invalid || !box.current.closest("tr")?.contains(document.activeElement)) return;
      document.getElementById("editor-problem")?.scrollIntoView({ block: "nearest" });
    }, [invalid]);

    const commit = (text) => setTyped({ text, serial: send({ kind: "set", ...where, text }) });
    const shared = {
      ...rest,
      ref: box,
      value: typed?.text ?? value,
      "aria-label": label,
      "aria-invalid": invalid,
      "aria-describedby": invalid && "editor-problem",
      "data-field": where.field,
    };
    if (options) {
      const items = options.map(([key, text]) => h("option", { key, value: key }, text));
      return h("select", { ...shared, onChange: ({ target }) => commit(target.value) }, items);
    }
    const finish = () => typed && !typed.serial && commit(typed.text);
    return h("input", {
      ...shared,
      maxLength: longest,
      autoComplete: "off",
      autoCapitalize: "off",
      spellCheck: false,
      "data-span": span?.join(" "),
      onChange: ({ target }) => setTyped({ text: target.value }),
      onBlur: finish,
      onKeyDown: ({ key, nativeEvent }) => {
        if (key === "Enter" && !nativeEvent.isComposing) finish();
        if (key === "Escape" && !typed?.serial) setTyped(null);
      },
    });
  }

  function ModelFile({ label, limit }) {
    const onChange = async ({ target }) => {
      // One byte past the limit is enough for the server to refuse it.
      const text = await target.files[0]?.slice(0, limit + 1).text();
      target.value = "";
      if (text === undefined) return;
      seirlab.router.checkpoint();
      seirlab.gate.act({ action: "open_model", text });
    };
    const input = h("input", { type: "file", accept: ".toml", onChange });
    return h("label", { className: "button file-button" }, label, input);
  }

  function showRemark() {
    const box = document.querySelector('.editor [aria-invalid="true"]');
    const remark = document.querySelector("#editor-problem, .editor-warning");
    const target = box ?? remark;
    if (!target) return;
    target.closest("details")?.setAttribute("open", "");
    if (!box) remark.tabIndex = -1;
    target.focus();
    target.scrollIntoView({ block: "center" });
    if (box?.dataset.span) box.setSelectionRange(...box.dataset.span.split(" ").map(Number));
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-edit], [data-show-remark], [data-copy-model]");
    if (!button) return;
    if ("showRemark" in button.dataset) return showRemark();
    if ("copyModel" in button.dataset) {
      seirlab.router.checkpoint(); // Back returns to the built-in model
      return seirlab.gate.act({ action: "copy_model" });
    }
    const edit = JSON.parse(button.dataset.edit);
    adding = edit.kind === "add";
    if (edit.kind === "remove") button.closest(".editor-table").querySelector(".editor-add").focus();
    send(edit);
  });

  window.seirlab = window.seirlab ?? {};
  window.seirlab.editor = {
    inputs: { Editor, Cell, ModelFile },
    unconfirmed() {
      const draft = seirlab.read("base")?.model_draft;
      if (draft?.token === token) confirm(draft.done);
      return unconfirmed.length ? { edits: [...unconfirmed] } : {};
    },
  };
})();
