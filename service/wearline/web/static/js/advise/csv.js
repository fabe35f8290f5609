// CSV for a spreadsheet to open.

import { download } from "../dom.js";

// A spreadsheet that splits on semicolons or tabs sees a new cell after each of them, quotes or not.
const FORMULA_START = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function cell(value) {
  if (typeof value !== "string") return String(value ?? "");
  return `"${value.replace(FORMULA_START, "$1'").replaceAll('"', '""')}"`;
}

/** The records' keys are the headers. The byte-order mark tells Excel that this is UTF-8. */
export function downloadCsv(records, fileName) {
  const rows = [Object.keys(records[0]), ...records.map(Object.values)];
  const text = rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  download(new Blob(["\ufeff", text], { type: "text/csv" }), fileName);
}
