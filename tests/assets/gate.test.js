import assert from "node:assert/strict";
import { copy, load, withoutSerial } from "./window.js";

const [GIVE_UP, RETRY, SECOND_LOOK, DAY] = [10000, 1500, 250, 350]; // ms

/* A gate that has drawn its first chart. The methods play Dash's part, as the Gate component does. */
function openGate({ day = null, unconfirmed = {} } = {}) {
  const page = load("gate.js", {
    seirlab: {
      presenter: { show() {} },
      prefetch() {},
      router: { remember: () => page.remembered++ },
      editor: { unconfirmed: () => unconfirmed },
    },
  });
  const { gate } = page.window.seirlab;
  let [moves, served, serial] = [{ revision: "a", edits: [], day }, null, 0];
  gate.connect(
    (next) => (page.sent.push(copy(next)), (moves = next), gate.sync(moves, served, true)),
    (offline) => (page.offline = offline),
  );
  Object.assign(page, {
    gate,
    sent: [],
    remembered: 0,
    edits: () => page.sent.map(({ edits }) => edits),
    days: () => page.sent.map((request) => request.day),
    answer: (fields) => gate.sync(moves, (served = { serial: ++serial, ...fields }), false),
    stopLoading: () => gate.sync(moves, served, false),
    newScenario: (fields) => gate.sync((moves = { revision: "b", edits: [], day: null, ...fields }), served, true),
  });
  page.answer({ lastDay: 100 });
  return page;
}

function watched(gate, knob) {
  const slider = { setValue: (value) => (slider.value = value), setEnded: (ended) => (slider.ended = ended) };
  slider.unwatch = gate.watch(knob, slider);
  return slider;
}

/* ---- Moves ---- */

Deno.test("a move is sent at once, with the revision that it belongs to", () => {
  const { gate, sent } = openGate();
  gate.move("beta", 0.3);
  assert.deepEqual(sent.map(withoutSerial), [{ revision: "a", edits: [["beta", 0.3, 0]], day: null }]);
});

Deno.test("a drag keeps one request in flight, and then sends only its latest value", () => {
  const { gate, edits, answer } = openGate();
  [0.1, 0.2, 0.3].forEach((value) => gate.move("beta", value));
  assert.deepEqual(edits(), [[["beta", 0.1, 0]]]);
  answer();
  answer();
  assert.deepEqual(edits(), [[["beta", 0.1, 0]], [["beta", 0.3, 0]]]);
});

Deno.test("a request carries the moves of every slider", () => {
  const { gate, edits, answer } = openGate();
  gate.move("beta", 0.1);
  gate.move("gamma", 0.2);
  answer();
  assert.deepEqual(edits().at(-1), [["beta", 0.1, 0], ["gamma", 0.2, 0]]);
});

Deno.test("sliders follow the server only once it has every move", () => {
  const { gate, answer } = openGate();
  const slider = watched(gate, "share");
  gate.move("beta", 0.1);
  gate.move("beta", 0.2);
  answer({ values: { share: 0.9 } });
  assert.equal(slider.value, undefined);
  answer({ values: { share: 0.8 }, ended: ["share"] });
  assert.deepEqual([slider.value, slider.ended], [0.8, true]);
});

Deno.test("an answer without values does not put a slider back to older ones", () => {
  const { gate, answer } = openGate();
  const slider = watched(gate, "share");
  answer({ values: { share: 0.9 } });
  slider.value = 0.5;
  answer();
  assert.equal(slider.value, 0.5);
});

Deno.test("a slider that goes away does not unhook the one that replaced it", () => {
  const { gate, answer } = openGate();
  const [old, replacement] = [watched(gate, "share"), watched(gate, "share")];
  old.unwatch();
  answer({ values: { share: 0.9 } });
  assert.deepEqual([old.value, replacement.value], [undefined, 0.9]);
});

Deno.test("an answer reaches the page, the horizon and the history", () => {
  const page = openGate();
  page.answer({ size: "tall", unsaved: true, file: "flu-curves", lastDay: 120 });
  page.answer();
  assert.equal(page.body.dataset.chart, "tall");
  assert.ok(page.body.classList.contains("unsaved"));
  assert.equal(page.gate.fileName(), "flu-curves");
  assert.deepEqual(page.written("horizon"), [100, 120]);
  assert.equal(page.remembered, 3);
});

/* ---- Failures ---- */

Deno.test("a request that ends without an answer is tried again, until one comes", async () => {
  const page = openGate();
  page.gate.move("beta", 0.1);
  page.stopLoading();
  await page.tick(SECOND_LOOK + RETRY - 1);
  assert.deepEqual([page.offline, page.sent.length], [true, 1]);
  await page.tick(1);
  assert.deepEqual(page.edits(), [[["beta", 0.1, 0]], [["beta", 0.1, 0]]]);
  assert.notEqual(page.sent[0].serial, page.sent[1].serial); // or Dash would ignore it
  page.answer();
  await page.tick(2 * GIVE_UP);
  assert.deepEqual([page.offline, page.sent.length], [false, 2]);
});

Deno.test("an answer that lands just after loading ends is no failure", async () => {
  const page = openGate();
  page.gate.move("beta", 0.1);
  page.stopLoading();
  await page.tick(SECOND_LOOK - 1);
  page.answer();
  await page.tick(2 * GIVE_UP);
  assert.deepEqual([page.offline, page.sent.length], [false, 1]);
});

Deno.test("a request that hangs is given up, and the moves behind it go at once", async () => {
  const page = openGate();
  page.gate.move("beta", 0.1);
  page.gate.move("beta", 0.2);
  await page.tick(GIVE_UP - 1);
  assert.deepEqual([page.offline, page.sent.length], [false, 1]);
  await page.tick(1);
  assert.equal(page.offline, true);
  assert.deepEqual(page.edits().at(-1), [["beta", 0.2, 0]]);
});

/* ---- Actions ---- */

Deno.test("an action goes at once if Dash holds every move", () => {
  const { gate, written } = openGate();
  gate.move("beta", 0.1);
  gate.act({ action: "reset" });
  assert.deepEqual(written("action"), [{ action: "reset" }]);
});

Deno.test("actions wait for unsent moves, and then go once and in order", () => {
  const { gate, written, answer } = openGate();
  gate.move("beta", 0.1);
  gate.move("beta", 0.2);
  gate.act({ action: "save" });
  gate.act({ action: "reset" });
  assert.deepEqual(written("action"), []);
  answer();
  answer();
  gate.move("beta", 0.3);
  assert.deepEqual(written("action"), [{ action: "save" }, { action: "reset" }]);
});

Deno.test("the editor's unconfirmed edits travel with an action but not with a job", () => {
  const { gate, written } = openGate({ unconfirmed: { edits: [{ kind: "add" }] } });
  gate.act({ action: "save" });
  gate.act({ kind: "fit" }, "job");
  assert.deepEqual(written("action"), [{ action: "save", edits: [{ kind: "add" }] }]);
  assert.deepEqual(written("job"), [{ kind: "fit" }]);
});

/* ---- A new scenario ---- */

Deno.test("a new revision drops the moves of the old one, sent or not", () => {
  const { gate, sent, answer, newScenario } = openGate();
  gate.move("beta", 0.1);
  gate.move("beta", 0.2);
  newScenario();
  answer();
  assert.equal(sent.length, 1);
  gate.move("gamma", 0.5);
  assert.deepEqual(withoutSerial(sent[1]), { revision: "b", edits: [["gamma", 0.5, 0]], day: null });
});

Deno.test("an action that waits for moves is still sent when a new revision drops them", async () => {
  const { gate, written, answer, newScenario, tick } = openGate();
  gate.move("beta", 0.1);
  gate.move("beta", 0.2);
  gate.act({ action: "reset" });
  newScenario();
  answer();
  await tick();
  assert.deepEqual(written("action"), [{ action: "reset" }]);
  gate.move("gamma", 0.5);
  assert.equal(written("action").length, 1);
});

Deno.test("a scenario that asks for a fit starts one", async () => {
  const { written, answer, newScenario, tick } = openGate();
  newScenario({ autofit: true });
  answer();
  await tick();
  assert.deepEqual(written("job"), [{ kind: "fit", apply: true }]);
});

/* ---- Day by day ---- */

Deno.test("play steps a day at a time, and stops on the last", async () => {
  const { gate, body, days, answer, tick } = openGate({ day: 98 });
  gate.run.play();
  assert.ok(body.classList.contains("running") && body.classList.contains("playing"));
  for (let step = 0; step < 4; step++) {
    await tick(DAY);
    answer();
  }
  assert.deepEqual(days(), [99, 100]);
  assert.ok(!body.classList.contains("playing"));
});

Deno.test("play keeps its pace when the server is slow, by leaving days undrawn", async () => {
  const { gate, days, answer, tick } = openGate({ day: 0 });
  gate.run.play();
  gate.run.play(); // a second press must not double the pace
  await tick(4 * DAY);
  answer();
  assert.deepEqual(days(), [1, 4]);
});

const INTERRUPTIONS = {
  "the pause button": ({ gate }) => gate.run.pause(),
  "the next-day button": ({ gate }) => gate.run.next(),
  "a move": ({ gate }) => gate.move("beta", 0.1),
  "a new scenario": ({ newScenario }) => newScenario({ day: 0 }),
};
for (const [what, interrupt] of Object.entries(INTERRUPTIONS)) {
  Deno.test(`${what} stops play`, async () => {
    const page = openGate({ day: 0 });
    page.gate.run.play();
    interrupt(page);
    page.answer();
    const requests = page.sent.length;
    await page.tick(3 * DAY);
    assert.equal(page.sent.length, requests);
    assert.ok(!page.body.classList.contains("playing"));
  });
}

Deno.test("moves of one slider on different days are all kept", () => {
  const { gate, edits, answer } = openGate({ day: 5 });
  gate.move("beta", 0.1);
  gate.run.next();
  gate.move("beta", 0.2);
  gate.move("beta", 0.3);
  answer();
  assert.deepEqual(edits().at(-1), [["beta", 0.1, 5], ["beta", 0.3, 6]]);
});

Deno.test("there is no next day outside a day-by-day run", () => {
  const { gate, body, sent } = openGate();
  gate.run.next();
  assert.deepEqual(sent, []);
  assert.ok(!body.classList.contains("running"));
});
