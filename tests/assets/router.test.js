import assert from "node:assert/strict";
import { copy, load } from "./window.js";

const ROOT = "https://example.org/lab/"; // under a prefix, as behind a proxy
const USUAL = { tab: "curves", log: false, days: 100, free: ["beta", "gamma"] };
const BASE = { preset: "flu/school", usualView: USUAL };
const MOVES = { revision: "a", edits: [["beta", 0.3, 0]], day: null };
const work = (base, view) => ({ base: { ...BASE, ...base }, view: { ...USUAL, ...view }, "gate.moves": MOVES });
const KEPT = { base: BASE, view: USUAL, moves: MOVES };

/* A tab that has just loaded `address`. A `state` is what its history entry kept over a reload. */
function visit(address, { state = null, stores = {} } = {}) {
  const location = new URL(address, ROOT);
  const entries = [{ state, href: location.href }];
  let at = 0;
  const put = (kept, url) => {
    location.href = new URL(url ?? location.href, location).href;
    entries[at] = { state: copy(kept), href: location.href };
  };
  const history = {
    get state() {
      return entries[at].state;
    },
    replaceState: (kept, _title, url) => (page.rewrites++, put(kept, url)),
    pushState: (kept, _title, url) => ((entries.length = ++at), put(kept, url)),
  };
  const arrivals = [];
  const monitor = { show: (arriving) => arrivals.push(arriving) };
  const page = load("router.js", { stores, seirlab: { monitor }, location, history, scrollTo: () => page.scrolls++ });
  const { router } = page.window.seirlab;
  Object.assign(page, {
    router,
    history,
    entries,
    arrivals,
    rewrites: 0,
    scrolls: 0,
    address: () => location.href.replace(ROOT, ""),
    back() {
      location.href = entries[--at].href;
      page.window.fire("popstate");
    },
    /* Whether the router took the click from the browser. */
    click(href, keys) {
      let taken = false;
      const target = { closest: () => href && { href: new URL(href, ROOT).href } };
      page.window.document.fire("click", { target, ...keys, preventDefault: () => (taken = true) });
      return taken;
    },
  });
  router.start();
  return page;
}

/* Explore, with work in hand that the history entry has yet to hear of. */
function explore(stores = work()) {
  const page = visit("");
  Object.assign(page.stores, stores);
  return page;
}

/* ---- Addresses ---- */

const ADDRESSES = [
  ["a preset is named with a plain slash", work(), "?preset=flu/school"],
  ["changed fields of the view are added", work({}, { tab: "fit", log: true }), "?preset=flu/school&tab=fit&log=true"],
  ["a number typed as text is no change", work({}, { days: "100" }), "?preset=flu/school"],
  ["an unset field is left out", work({}, { days: null }), "?preset=flu/school"],
  ["an equal list is no change", work({}, { free: ["beta", "gamma"] }), "?preset=flu/school"],
  ["a changed list is joined by commas", work({}, { free: ["a", "b"] }), "?preset=flu/school&free=a%2Cb"],
  ["a value cannot add a parameter", work({}, { tab: "a&b=c" }), "?preset=flu/school&tab=a%26b%3Dc"],
  ["saved work is named by its version alone", work({ origin: "own", version: "v7" }, { log: true }), "?saved=v7"],
  ["unsaved work of one's own gives nothing away", work({ origin: "own" }, { log: true }), "?unsaved"],
  ["a tour comes before all else", work({ tour: "r0", step: 2, origin: "own", version: "v7" }), "?tour=r0&step=2"],
];
for (const [rule, stores, address] of ADDRESSES) {
  Deno.test(`in the address, ${rule}`, async () => {
    const page = explore(stores);
    page.router.remember();
    await page.tick(150);
    assert.equal(page.address(), address);
  });
}

Deno.test("a first visit hands its query to the server", () => {
  assert.deepEqual(visit("?preset=flu&tab=fit").written("link"), [{ query: "?preset=flu&tab=fit" }]);
  assert.deepEqual(visit("").written("link"), [{ query: "" }]);
});

/* ---- History ---- */

Deno.test("a drag rewrites the history entry once, at its end", async () => {
  const page = explore();
  for (let move = 0; move < 10; move++) {
    page.router.remember();
    await page.tick(100);
  }
  assert.equal(page.rewrites, 0);
  await page.tick(50);
  assert.deepEqual([page.rewrites, page.entries.length], [1, 1]);
});

Deno.test("a reload returns to the work and its results", () => {
  const results = { fit: { found: true } };
  const before = explore({ ...work(), results });
  before.window.fire("beforeunload");
  const after = visit(before.address(), { state: before.history.state });
  assert.deepEqual(after.written("link"), [{ kept: KEPT, query: "?preset=flu/school" }]);
  assert.deepEqual(after.stores.results, results);
});

Deno.test("a draft is kept without what belongs to its file", () => {
  const before = explore({ ...work(), draft: { dataset: "counts", preview: "rows", before: "older" } });
  before.window.fire("beforeunload");
  const after = visit("", { state: before.history.state });
  assert.deepEqual(after.stores.draft, { dataset: "counts", preview: null, before: null });
});

Deno.test("Back returns to the work before a checkpoint, and drops the later results", async () => {
  const page = explore();
  page.router.checkpoint();
  Object.assign(page.stores, work({ preset: "measles" }), { results: { fit: {} } });
  page.router.remember();
  await page.tick(150);
  assert.equal(page.address(), "?preset=measles");
  page.back();
  assert.deepEqual(page.written("link").at(-1), { kept: KEPT, query: "?preset=flu/school" });
  assert.equal(page.stores.results, null);
  assert.equal(page.scrolls, 0);
});

Deno.test("a save that is pending at Back does not overwrite the earlier entry", async () => {
  const page = explore();
  page.router.checkpoint();
  Object.assign(page.stores, work({ preset: "measles" }));
  page.router.remember();
  page.back();
  await page.tick(1000);
  assert.deepEqual(page.history.state.kept, KEPT);
});

/* ---- Other pages ---- */

Deno.test("another page keeps its own address, and both entries keep the work", () => {
  const page = explore();
  page.router.go("./saved");
  assert.deepEqual(page.written("route"), [{ page: "saved" }]);
  assert.deepEqual([page.address(), page.body.dataset.page, page.scrolls], ["saved", "saved", 1]);
  assert.deepEqual(page.entries.map(({ state }) => state.kept), [KEPT, KEPT]);
});

Deno.test("Back from another page keeps a result that came in meanwhile", () => {
  const page = explore();
  const opened = page.written("link").length;
  page.router.go("./glossary#r0");
  page.stores.results = { fit: {} };
  page.back();
  assert.deepEqual([page.stores.results, page.history.state.results], [{ fit: {} }, { fit: {} }]);
  assert.equal(page.written("link").length, opened);
});

Deno.test("the link to Explore returns to the work in hand without opening it again", () => {
  const page = visit("saved", { stores: work() });
  page.router.go("./");
  assert.deepEqual([page.address(), page.written("link")], ["?preset=flu/school", []]);
});

Deno.test("a link with a query replaces the work in hand", () => {
  const page = visit("saved", { stores: work() });
  page.router.go("./?saved=v7");
  assert.deepEqual(page.written("link"), [{ query: "?saved=v7" }]);
});

Deno.test("another page restores the kept work only if none is in hand", () => {
  const state = { kept: KEPT };
  assert.deepEqual(visit("saved", { state }).written("link"), [{ kept: KEPT, query: "" }]);
  assert.deepEqual(visit("saved", { state, stores: work({ preset: "measles" }) }).written("link"), []);
});

Deno.test("the Data page opens the dataset that its address names", () => {
  const { written } = visit("data?dataset=v3");
  assert.deepEqual(written("data-step"), [{ action: "open", version: "v3", draft: undefined }]);
  assert.deepEqual([written("route"), written("link")], [[], []]);
});

Deno.test("on the Data page a kept draft wins over the address, and one in hand over both", () => {
  const state = { draft: { dataset: "kept" } };
  assert.deepEqual(visit("data?dataset=v3", { state }).written("data-step"), [{ action: "show", ...state }]);
  const inHand = visit("data?dataset=v3", { state, stores: { draft: { dataset: "newer" } } });
  assert.deepEqual(inHand.written("data-step"), [{ action: "show", draft: null }]);
});

Deno.test("the Monitor keeps its address, and is told whether the visitor comes from another page", () => {
  const page = explore();
  page.router.go("./monitor");
  page.router.go("./monitor?region=North");
  assert.equal(page.address(), "monitor?region=North");
  page.back();
  assert.deepEqual([page.arrivals, page.written("route")], [[true, false, false], []]);
});

Deno.test("only the link to the page on show is marked as current", () => {
  const page = explore();
  const current = new Set(["./"]);
  page.window.document.querySelectorAll = () =>
    ["./", "./data", "./saved"].map((href) => ({
      getAttribute: () => href,
      setAttribute: () => current.add(href),
      removeAttribute: () => current.delete(href),
    }));
  page.router.go("./data");
  assert.deepEqual([...current], ["./data"]);
});

Deno.test("a plain click on a link is followed in place, and any other is left to the browser", () => {
  const page = explore();
  for (const key of ["ctrlKey", "metaKey", "shiftKey"]) assert.ok(!page.click("./saved", { [key]: true }));
  assert.ok(!page.click(null));
  assert.equal(page.entries.length, 1);
  assert.ok(page.click("./saved"));
  assert.equal(page.address(), "saved");
});
