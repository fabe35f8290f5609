// What became of every row of a file.

import { card, figures, pairs } from "../cards.js";
import { button, disclosure, element, hint } from "../dom.js";
import { CSV } from "../download.js";
import { whole, words } from "../format.js";
import { plain } from "../spec.js";
import { Table, numeric } from "../table.js";

const ROWS_LISTED = 8;
const MERGED = "It overlaps another order, and is part of that outage.";
const READ_AS = { corrective: "A failure", replacement: "A replacement" };
const SETTLED = ["layout", "sheet", "encoding", "delimiter", "date_order", "downtime_unit"];

/** The header behind each field. */
export const columnsUsed = ({ columns, cost_columns: costs }) =>
  costs?.length ? { ...columns, cost: costs.join(" + ") } : columns;

/** `report` is that of a log, or of a table of lives. */
export function readingCard(report, { form, downloader }) {
  const { asset_register: register, order_types: types = [], states = [] } = report;
  const meaningOf = (kind) => READ_AS[kind] ?? `${words(kind)}: not a failure`;
  return card(
    "What was read",
    [
      button("Correct the columns", () => form.focus("columns")),
      report.rows_used < report.rows_read &&
        downloader("Download row list", { accept: CSV, table: "rows", ending: "-rows.csv" }),
    ],
    rowAccount(report, words(form.slots.file.noun)),
    types.length > 0 &&
      disclosure("How each order type was read", codesTable("Order type", types, meaningOf)),
    states.length > 0 && disclosure("How each state was read", codesTable("State", states, words)),
    register && [
      element("h3", {}, "The register"),
      rowAccount(
        register,
        "Register",
        ["With no orders", whole(register.only_in_register.length)],
        ["Only in the log", whole(register.only_in_log.length)],
      ),
    ],
  );
}

function rowAccount(report, label, ...moreFigures) {
  const merged = report.merged?.length > 0 && { message: MERGED, rows: report.merged.map(({ row }) => row) };
  const reasons = [merged, ...report.skipped].filter(Boolean);
  const settled = SETTLED.filter((name) => report[name]).map(
    (name) => `${words(name)}: ${JSON.stringify(report[name])}. `,
  );
  const counts = figures(
    ["Rows read", whole(report.rows_read)],
    ["Used", whole(report.rows_used)],
    report.merged && ["Merged", whole(report.rows_merged)],
    ["Skipped", whole(report.skipped.reduce((sum, { rows }) => sum + rows.length, 0))],
    ...moreFigures,
  );
  return [
    counts,
    reasons.length > 0 && new Table(`${label}: rows left out`, REASON_COLUMNS).show(reasons),
    pairs(Object.entries(columnsUsed(report)).map(([name, header]) => [words(name), header])),
    hint(settled),
  ];
}

/** How each code of a column was read. `meaningOf` words a `read_as`. */
const codesTable = (title, codes, meaningOf) =>
  new Table(title, [
    { title, show: ({ code }) => code || "(empty)" },
    { title: "Read as", show: ({ read_as: kind }) => meaningOf(kind) },
    numeric("Rows", ({ rows }) => whole(rows)),
  ]).show(codes);

function listed(rows) {
  const rest = rows.length - ROWS_LISTED;
  return rows.slice(0, ROWS_LISTED).join(", ") + (rest > 0 ? ` and ${whole(rest)} more` : "");
}

const REASON_COLUMNS = [
  { title: "Why merged or skipped", show: ({ message }) => plain(message) },
  numeric("Count", ({ rows }) => whole(rows.length)),
  { title: "Rows of the file", show: ({ rows }) => listed(rows) },
];
