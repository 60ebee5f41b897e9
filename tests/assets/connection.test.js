import assert from "node:assert/strict";
import { fakeServer, load } from "./window.js";

const [PROBE, READING_TIME] = [1500, 8000]; // ms

function connect() {
  const [server, notices] = [fakeServer(), []];
  const { window, tick } = load("connection.js", { fetch: server.fetch });
  window.seirlab.connection.listen((kind) => notices.push(kind));
  /* Makes a request as Dash would, and returns the server's end of it. */
  const request = () => (window.fetch("update").catch(() => {}), server.last());
  return { window, server, notices, request, tick };
}

const NOTICES = { 200: [], 401: ["signedOut"], 404: ["failed"], 429: ["offline"], 500: ["failed"], 502: ["offline"] };
for (const [code, expected] of Object.entries(NOTICES)) {
  Deno.test(`status ${code} gives the notice: ${expected[0] ?? "none"}`, async () => {
    const { request, notices } = connect();
    await request().text("A page", Number(code));
    assert.deepEqual(notices, expected);
  });
}

Deno.test("a refusal in JSON speaks for itself, unless the sign-in has ended", async () => {
  const { request, notices } = connect();
  await request().json({ refusal: "The queue is full." }, 503);
  assert.deepEqual(notices, []);
  await request().json({}, 401);
  assert.deepEqual(notices, ["signedOut"]);
});

Deno.test("a server that is away is announced once, and probed until it is back", async () => {
  const { request, server, notices, tick } = connect();
  await request().fail();
  await tick(PROBE);
  await server.last().fail();
  await tick(PROBE);
  await server.last().json({});
  await tick(10 * PROBE);
  assert.deepEqual(server.lines(), ["GET update", "GET session", "GET session"]);
  assert.deepEqual(notices, ["offline", null]);
});

Deno.test("signing in again elsewhere clears the notice", async () => {
  const { request, server, notices, tick } = connect();
  await request().text("Sign in", 401);
  await tick(PROBE);
  await server.last().json({});
  assert.deepEqual(notices, ["signedOut", null]);
});

Deno.test("a failure's notice outlasts the next request that works, and then goes by itself", async () => {
  const { request, notices, tick } = connect();
  await request().text("Error", 500);
  await request().json({});
  await tick(READING_TIME - 1);
  assert.deepEqual(notices, ["failed"]);
  await tick(1);
  assert.deepEqual(notices, ["failed", null]);
});

Deno.test("a request that the page called off is no trouble", async () => {
  const { request, notices } = connect();
  await request().fail(new DOMException("Called off", "AbortError"));
  assert.deepEqual(notices, []);
});

Deno.test("the caller still gets its error", async () => {
  const { window, server } = connect();
  const rejected = assert.rejects(window.fetch("update"), /Failed to fetch/);
  await server.last().fail();
  await rejected;
});

Deno.test("the text of a refusal can be read twice, as Dash does", async () => {
  const { window, server } = connect();
  const pending = window.fetch("update");
  await server.last().text("Sign in", 401);
  const response = await pending;
  assert.deepEqual([await response.text(), await response.text()], ["Sign in", "Sign in"]);
});
