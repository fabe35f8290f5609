// The line above a result: progress, what went wrong, or that the result is out of date.

import { Problem } from "./api.js";
import { button, element, fill } from "./dom.js";
import { askForKey, offerKey, refusalReason } from "./key.js";
import { plain } from "./spec.js";

export const notice = (tone, ...children) =>
  element("div", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : null }, children);

/** Runs one request at a time, and keeps `result` from passing for current when it is not. */
export class Status {
  #controller = new AbortController();
  #clock;

  /** `noun` is what the result is, such as "plan". */
  constructor(area, result, noun) {
    Object.assign(this, { area, result, noun });
  }

  /** Drops the work in flight, and greys out the result. */
  outdate(...message) {
    this.#controller.abort();
    this.#show(message);
    this.#setOutdated(true);
  }

  /** The same, with a button that calls `again`. */
  pause(reason, again) {
    const update = button(`Update the ${this.noun}`, () => again(), { class: "primary" });
    this.outdate(notice("info", element("span", {}, reason, " ", this.#remark()), update));
  }

  /** Returns the signal that ends this work once it is outdated, and a way to report its progress. */
  begin(title, again) {
    const text = element("span", {}, `${title}…`);
    const elapsed = element("span", { class: "hint", "aria-hidden": "true" });
    const bar = element("progress", { "aria-label": title });
    const cancel = button("Cancel", () => this.pause("Cancelled.", again));
    this.outdate(notice("busy", text, bar, elapsed, cancel));
    const started = Date.now();
    this.#clock = setInterval(() => {
      elapsed.textContent = `${Math.round((Date.now() - started) / 1000)} s`;
    }, 1000);
    this.#controller = new AbortController();
    const onProgress = (stage = title, share = NaN) => {
      text.textContent = `${stage}…`;
      if (Number.isFinite(share)) bar.value = share;
      else bar.removeAttribute("value");
    };
    return { signal: this.#controller.signal, onProgress };
  }

  succeed(...content) {
    fill(this.result, content);
    this.restore();
  }

  /** The result is current again, as when an edit is undone. */
  restore() {
    this.#show();
    this.#setOutdated(false);
  }

  clear() {
    this.outdate();
    fill(this.result);
  }

  /** Shows each error beside its field in `reading`, and here. The result stays. Returns the first at fault. */
  fail(error, reading, retry) {
    const { status, errors } = error instanceof Problem ? error : pageFault(error);
    if (status === 401) {
      const enter = button("Enter a key", () => askForKey(refusalReason()));
      this.outdate(notice("bad", element("span", {}, refusalReason()), enter));
      return offerKey();
    }
    const placed = errors.map(({ pointer, message }) => [reading.mark(pointer, message), message]);
    const lines = placed.map(([field, message]) =>
      field
        ? element(
            "li",
            {},
            button(field.label, () => field.focus(), { class: "link" }),
            `: ${field.error}`,
          )
        : element("li", {}, plain(message)),
    );
    const title =
      status === 422 ? "There is no answer for these inputs yet" : "The request did not go through";
    const mayPass = status === 0 || status >= 500;
    const body = element("div", {}, element("strong", {}, title), element("ul", {}, lines), this.#remark());
    this.outdate(notice("bad", body, mayPass && button("Try again", () => retry())));
    return placed.find(([field]) => field)?.[0];
  }

  #remark() {
    return this.result.hasChildNodes() && `The ${this.noun} below is out of date.`;
  }

  #show(...message) {
    clearInterval(this.#clock);
    fill(this.area, message);
  }

  #setOutdated(outdated) {
    this.result.classList.toggle("outdated", outdated);
  }
}

function pageFault(error) {
  reportError(error);
  return { status: 0, errors: [{ pointer: "", message: `A fault in this page: ${error.message}` }] };
}
