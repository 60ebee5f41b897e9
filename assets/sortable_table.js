/* A table that the browser sorts and searches. Its order is kept in the address, as `sort`. */
(function () {
  "use strict";
  const h = React.createElement;
  const { useMemo, useState } = React;
  const collator = new Intl.Collator(document.documentElement.lang || undefined, { numeric: true });

  /* Rows without a value come last either way. */
  function sorted(rows, column, sign) {
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    const order = ({ order: { [column]: a } }, { order: { [column]: b } }) =>
      a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b);
    return column < 0 ? rows : rows.toSorted(order);
  }

  /* `head`: [{name, title, text, help}], without a name if it cannot sort. `rows`: [{order, words, row}]. */
  function SortableTable({ head, rows, search, nothing }) {
    const [sort, setSort] = useState(() => new URLSearchParams(location.search).get("sort") ?? "");
    const [wanted, setWanted] = useState("");
    const drawn = useMemo(() => rows.map((each) => ({ ...each, row: seirlab.element(each.row) })), [rows]);
    const [name, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
    const found = drawn.filter(({ words }) => words.toLowerCase().includes(wanted.trim().toLowerCase()));

    /* Names go up first and numbers down first. A third click restores the table's own order. */
    function sortBy(column) {
      const turns = column.text ? [column.name, `-${column.name}`] : [`-${column.name}`, column.name];
      const next = turns[turns.indexOf(sort) + 1] ?? "";
      const url = new URL(location.href);
      if (next) url.searchParams.set("sort", next);
      else url.searchParams.delete("sort");
      history.replaceState(history.state, "", url);
      setSort(next);
    }

    const header = head.map((column, key) => {
      const order = column.name === name ? (sign > 0 ? "ascending" : "descending") : undefined;
      const title = column.name ? h("button", { onClick: () => sortBy(column) }, column.title) : column.title;
      return h("th", { key, scope: "col", className: `column-${column.name ?? ""}`, "aria-sort": order }, title, seirlab.element(column.help));
    });
    const body = sorted(found, head.findIndex((column) => column.name === name), sign).map(({ row }) => row);
    const box = { type: "search", className: "table-search", placeholder: search, "aria-label": search };
    return h(
      React.Fragment,
      null,
      search && h("input", { ...box, value: wanted, onChange: ({ target }) => setWanted(target.value) }),
      h("div", { className: "table sortable" }, h("table", null, h("thead", null, h("tr", null, header)), h("tbody", null, body))),
      !found.length && h("p", { role: "status" }, nothing),
    );
  }

  seirlab.inputs.SortableTable = SortableTable;
})();
