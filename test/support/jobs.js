// Streams and jobs as a caller with nothing but fetch sees them.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { AS_JSON, toJsonText } from "./client.js";

export const AS_EVENTS = { Accept: "text/event-stream" };

/** Yields { event, data }. */
export async function* eventsOf(response) {
  assert.deepEqual([response.status, response.headers.get("content-type")], [200, "text/event-stream"]);
  let text = "";
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    const blocks = (text + chunk).split("\n\n");
    text = blocks.pop();
    for (const block of blocks.filter((lines) => !lines.startsWith(":"))) {
      const [, event, data] = /^event: (\w+)\ndata: (.*)$/.exec(block);
      yield { event, data: JSON.parse(data) };
    }
  }
  assert.equal(text, "");
}

export async function allEvents(response) {
  const events = [];
  for await (const event of eventsOf(response)) events.push(event);
  return events;
}

export const stream = (host, request, init = {}) =>
  host.fetch("/v1/solve", {
    method: "POST",
    body: toJsonText(request),
    ...init,
    headers: { ...AS_EVENTS, ...init.headers },
  });

/** Each call gives { http, headers, ...the JSON }. */
export function jobsAt(host, key) {
  async function call(method, path, body, headers = {}) {
    const response = await host.fetch(`/v1/jobs${path}`, {
      method,
      body: body && toJsonText(body),
      headers: { ...AS_JSON, ...(key && { Authorization: `Bearer ${key}` }), ...headers },
    });
    const text = await response.text();
    return { http: response.status, headers: response.headers, ...(text && JSON.parse(text)) };
  }
  const get = (id, query = "") => call("GET", `/${id}${query}`);
  return {
    call,
    get,
    submit: (request, query = "", headers = {}) => call("POST", query, request, headers),
    cancel: (id) => call("POST", `/${id}/cancel`),
    erase: (id) => call("DELETE", `/${id}`),
    done: (id) =>
      until(
        () => get(id, "?wait=30"),
        (job) => job.state === "STATE_DONE",
      ),
    solved: (id) =>
      until(
        () => get(id),
        (job) => job.solution.variableValue,
      ),
  };
}

/** Asks until the answer will do. The limit is there to end a test that has failed, not to time one. */
export async function until(ask, isEnough, milliseconds = 90_000) {
  for (const end = Date.now() + milliseconds; ; await sleep(40)) {
    const answer = await ask();
    if (isEnough(answer)) return answer;
    assert.ok(Date.now() < end, `Still ${JSON.stringify(answer)?.slice(0, 300)}`);
  }
}
