// Downloads. The service keeps nothing, so an answer in another form takes the same request again.

import { call } from "./api.js";
import { button, element, fill } from "./dom.js";
import { offerKey, refusalReason } from "./key.js";
import { plain } from "./spec.js";

export const CSV = "text/csv";
export const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const CSV_RECORD = /[^"\n]*(?:"[^"]*"[^"\n]*)*\n/g;

/**
 * A failure is said beside the button, and leaves the result as it is.
 * For a CSV, `pick(records)` chooses among those below its header, and orders them.
 */
export function downloadButton(label, { path, body, accept, fileName, primary, pick = (all) => all }) {
  const state = element("span", { class: "hint", role: "status" });
  const control = button(label, start, { class: primary && "primary" });

  async function start() {
    if (control.getAttribute("aria-disabled") === "true") return;
    control.setAttribute("aria-disabled", true);
    const work = new AbortController();
    fill(
      state,
      "Preparing… ",
      button("Cancel", () => work.abort(), { class: "link" }),
    );
    try {
      const file = await call(path, { body, accept, signal: work.signal });
      download(accept === CSV ? picked(await file.text(), pick) : [file], accept, fileName);
      fill(state);
    } catch (error) {
      const reason = error.status === 401 ? refusalReason() : plain(error.message);
      fill(state, !work.signal.aborted && `No download: ${reason}`);
      if (error.status === 401) offerKey();
    }
    control.setAttribute("aria-disabled", false);
  }
  return element("div", { class: "buttons" }, control, state);
}

function picked(text, pick) {
  const [header, ...records] = text.match(CSV_RECORD);
  // The byte-order mark tells Excel that this is UTF-8.
  return ["\ufeff", header, pick(records).join("")];
}

/** A `pick` that follows a table's filter and order. The CSV lists `all` of its rows, in that order. */
export const asShownIn = (table, all) => (records) => {
  const recordOf = new Map(all.map((row, at) => [row, records[at]]));
  return table.rows.map((row) => recordOf.get(row));
};

export function download(parts, type, name) {
  const href = URL.createObjectURL(new Blob(parts, { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
