/* Asks for a slider's chart at once, since Dash takes some milliseconds to get to it.
 *
 * When Dash then makes the same request, it gets that answer. Any other request goes out as usual.
 */
(function () {
  "use strict";
  const send = window.fetch;
  const isMoves = ({ id, property }) => id === "gate" && property === "moves";
  let [last, ahead] = [null, null]; // Dash's last request for a chart, and ours that it has yet to take

  window.fetch = (url, options) => {
    if (!options?.body?.startsWith?.('{"output":"..chart.figure')) return send(url, options);
    const body = JSON.parse(options.body);
    const answer = ahead?.inputs === JSON.stringify(body.inputs) ? ahead.answer : send(url, options);
    [last, ahead] = [{ url, options, body }, null];
    return answer;
  };

  window.seirlab = window.seirlab ?? {};
  window.seirlab.prefetch = (moves) => {
    if (!last) return;
    const { url, options, body } = last;
    const inputs = body.inputs.map((input) => ({ ...input, value: isMoves(input) ? moves : seirlab.read(input.id, input.property) }));
    const answer = send(url, { ...options, signal: undefined, body: JSON.stringify({ ...body, inputs }) });
    answer.catch(() => {}); // Dash hears of it if it takes this one
    ahead = { inputs: JSON.stringify(inputs), answer };
  };
})();
