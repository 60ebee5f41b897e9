import assert from "node:assert/strict";
import { fakeServer, load } from "./window.js";

function afterFirstChart() {
  const server = fakeServer();
  const { window, stores } = load("prefetch.js", { fetch: server.fetch, stores: { "view.data": "curves" } });
  const asDash = (moves, view = "curves", output = "..chart.figure...gate.served..") => {
    const inputs = [{ id: "gate", property: "moves", value: moves }, { id: "view", property: "data", value: view }];
    return window.fetch("update", { method: "POST", body: JSON.stringify({ output, inputs }) });
  };
  asDash(0);
  const asked = () => server.requests.slice(1).map(({ body }) => body.inputs.map(({ value }) => value));
  return { server, stores, asDash, asked, prefetch: window.seirlab.prefetch };
}

Deno.test("Dash gets the answer that was asked for ahead of it, once", async () => {
  const { server, stores, asDash, asked, prefetch } = afterFirstChart();
  stores["view.data"] = "phase";
  prefetch(1);
  const answer = asDash(1, "phase");
  assert.deepEqual(asked(), [[1, "phase"]]);
  await server.last().text("the chart");
  assert.equal(await (await answer).text(), "the chart");
  asDash(1, "phase");
  assert.equal(asked().length, 2);
});

Deno.test("a request that differs in any input, or is for another callback, goes out itself", () => {
  const { asDash, asked, prefetch } = afterFirstChart();
  prefetch(1);
  asDash(1, "curves", "controls.children");
  asDash(1, "fit");
  assert.deepEqual(asked(), [[1, "curves"], [1, "curves"], [1, "fit"]]);
});

Deno.test("a failure reaches Dash", async () => {
  const { server, asDash, prefetch } = afterFirstChart();
  prefetch(1);
  await server.last().fail();
  await assert.rejects(asDash(1), /Failed to fetch/);
});
