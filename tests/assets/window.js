/* Just enough of a browser and of Dash to run the files of assets/, with a clock that tests turn. */
import { setImmediate } from "node:timers";
import { createContext, runInContext } from "node:vm";

/* The files run in a realm of their own, and strict comparisons want this realm's arrays and objects. */
export const copy = (value) => structuredClone(value);

/* Lets every promise run that is not waiting for the clock. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

function fakeClock() {
  const timers = new Map();
  let [now, lastId, readings] = [0, 0, 0];
  const add = (task, delay, repeats) => {
    timers.set(++lastId, { task, at: now + delay, delay, repeats });
    return lastId;
  };
  const clear = (id) => void timers.delete(id);
  const firstDue = (end) => [...timers].filter(([, { at }]) => at <= end).sort(([, a], [, b]) => a.at - b.at)[0];

  async function tick(ms = 0) {
    const end = now + ms;
    await settle();
    for (let due = firstDue(end); due; due = firstDue(end)) {
      const [id, timer] = due;
      now = timer.at;
      if (timer.repeats) timer.at += timer.delay;
      else timers.delete(id);
      timer.task();
      await settle();
    }
    now = end;
  }

  return {
    tick,
    setTimeout: (task, delay = 0, ...values) => add(() => task(...values), delay, false),
    setInterval: (task, delay) => add(task, delay, true),
    clearTimeout: clear,
    clearInterval: clear,
    performance: { now: () => now + ++readings / 1e6 }, // no two readings are equal
  };
}

function eventTarget() {
  const listeners = [];
  return {
    addEventListener: (type, listener) => listeners.push([type, listener]),
    fire: (type, event = {}) => listeners.forEach(([wanted, listener]) => wanted === type && listener(event)),
  };
}

function classList() {
  const names = new Set();
  return {
    add: (name) => names.add(name),
    remove: (name) => names.delete(name),
    toggle: (name, on) => (on ? names.add(name) : names.delete(name)),
    contains: (name) => names.has(name),
  };
}

/* A `fetch` whose requests wait in `requests` until the test answers or fails them. */
export function fakeServer() {
  const requests = [];
  const fetch = (url, { method = "GET", body, keepalive } = {}) =>
    new Promise((resolve, reject) =>
      requests.push({
        line: `${method} ${url}`,
        body: body && JSON.parse(body),
        keepalive,
        json: (data, status = 200) => (resolve(Response.json(data, { status })), settle()),
        text: (text, status = 200) => (resolve(new Response(text, { status })), settle()),
        fail: (error = new TypeError("Failed to fetch")) => (reject(error), settle()),
      }),
    );
  return { fetch, requests, last: () => requests.at(-1), lines: () => requests.map(({ line }) => line) };
}

/* Runs one file of assets/ in a new window.
 *
 * `stores` holds what Dash's stores start with, by id (or "id.property"). `seirlab` stands in for
 * the other files, and the remaining options become globals.
 */
export function load(file, { stores = {}, seirlab = {}, ...globals } = {}) {
  const { tick, ...timers } = fakeClock();
  const writes = [];
  const read = (id, property) => stores[property ? `${id}.${property}` : id];
  const write = (id, data) => writes.push([id, (stores[id] = copy(data))]);
  const window = createContext({
    ...timers,
    ...eventTarget(),
    URLSearchParams,
    document: { ...eventTarget(), body: { dataset: {}, classList: classList() }, querySelectorAll: () => [] },
    seirlab: { read, write, ...seirlab },
    ...globals,
  });
  runInContext("globalThis.window = globalThis", window);
  runInContext(Deno.readTextFileSync(new URL(`../../assets/${file}`, import.meta.url)), window, { filename: file });

  /* Everything written to one store so far, less the serials that only make each write differ. */
  const written = (store) => writes.filter(([id]) => id === store).map(([, data]) => withoutSerial(data));
  return { window, body: window.document.body, stores, tick, written };
}

export const withoutSerial = (data) =>
  data?.serial === undefined ? data : Object.fromEntries(Object.entries(data).filter(([key]) => key !== "serial"));
