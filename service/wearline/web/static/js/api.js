// Calls to the service. Paths are taken from this file's own address, so they work behind a path prefix.

import { apiKey, noteKeyAccepted } from "./key.js";

const MOST_RETRIES = 4;
const LONGEST_WAIT_SECONDS = 30;

/**
 * A refusal or a failure. `errors` are {pointer, message}; `status` is 0 if the service did not answer.
 * One about columns has the table's `headers`, and the likeliest of them by pointer in `candidates`.
 */
export class Problem extends Error {
  constructor(status, errors, { headers, candidates } = {}) {
    super(errors[0].message);
    Object.assign(this, { status, errors, headers, candidates });
  }
}

const problem = (status, message) => new Problem(status, [{ pointer: "", message }]);

export const urlOf = (path) => new URL(path.replace(/^\//, ""), new URL("../../", import.meta.url)).href;

/** The answer as a Blob. `body` is FormData or a value to send as JSON; without one this is a GET. */
export async function call(path, { body, accept = "application/json", signal, onProgress = () => {} } = {}) {
  for (let retries = 0; ; retries++) {
    const reply = (await send(path, body, accept, signal, onProgress)) ?? (await whyUnanswered(body, signal));
    if (/^\/?v1\//.test(path) && [200, 401].includes(reply.status)) noteKeyAccepted(reply.status === 200);
    if (reply.status === 200) return reply.response;
    if (reply.status !== 503 || retries === MOST_RETRIES) throw await problemOf(reply);
    const seconds = Math.min(Number(reply.getResponseHeader("Retry-After")) || 2, LONGEST_WAIT_SECONDS);
    onProgress("The service is busy. Trying again shortly");
    await new Promise((resume) => setTimeout(resume, 1000 * seconds));
    onProgress();
  }
}

export async function callForJson(path, options = {}) {
  const text = await (await call(path, options)).text();
  options.signal?.throwIfAborted();
  try {
    return JSON.parse(text);
  } catch {
    throw problem(
      200,
      "The answer did not come from Wearline. If you signed in to reach it, reload the page.",
    );
  }
}

/** A server that refuses a body may hang up while it is being sent, and a browser then hides the refusal. */
async function whyUnanswered(body, signal) {
  const reply = body && (await send("v1/models", undefined, "application/json", signal));
  if (reply?.status === 401) return reply;
  if (reply?.status !== 200) throw problem(0, "The service did not answer. Check the connection.");
  throw problem(
    0,
    "The service is running, but this request was broken off. It may be too large or too slow.",
  );
}

// XMLHttpRequest, since fetch cannot report an upload's progress. Gives null if there was no answer.
function send(path, body, accept, signal, onProgress) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    const isForm = body instanceof FormData;
    request.open(body ? "POST" : "GET", urlOf(path));
    request.responseType = "blob";
    request.setRequestHeader("Accept", accept);
    if (apiKey()) request.setRequestHeader("X-API-Key", apiKey());
    if (body && !isForm) request.setRequestHeader("Content-Type", "application/json");
    if (isForm) {
      request.upload.onprogress = ({ loaded, total }) => onProgress("Sending the file", loaded / total);
      request.upload.onload = () => onProgress();
    }
    request.onload = () => resolve(request);
    request.onerror = () => resolve(null);
    request.onabort = () => reject(signal?.reason ?? problem(0, "The request was interrupted."));
    signal?.addEventListener("abort", () => request.abort());
    request.send(isForm ? body : body && JSON.stringify(body));
  });
}

async function problemOf({ status, statusText, response }) {
  try {
    const { errors, ...rest } = JSON.parse(await response.text());
    return new Problem(status, errors, rest);
  } catch {
    // A proxy's own error page.
    return problem(status, `The request failed with status ${status} ${statusText}`.trim() + ".");
  }
}
