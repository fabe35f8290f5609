// How the method would have done on the log's own past.

import { badge, card } from "../cards.js";
import { estimatesChart } from "../charts/costs.js";
import { dots } from "../charts/marks.js";
import { element } from "../dom.js";
import { money, whole } from "../format.js";
import { plain } from "../spec.js";
import { Table, numeric } from "../table.js";
import { day, month } from "../time.js";
import { yearLabel } from "./plan.js";

const DAY_MS = 86_400_000;
export const BACK_TESTS = {
  held: ["good", "Held"],
  near_miss: ["warn", "Near miss"],
  missed: ["bad", "Missed"],
  too_short: ["quiet", "Not possible"],
};

export function backTestCard({ back_test: { status, summary, cuts, periods } }) {
  return card(
    "Back-test",
    badge(...BACK_TESTS[status]),
    element("p", {}, plain(summary)),
    cuts.length ? cutsTable(cuts) : periods.length > 0 && periodsChart(periods),
  );
}

function cutsTable(cuts) {
  const three = (name, title) =>
    cuts.some((cut) => cut[name]?.actual) && [
      numeric(`${title}: forecast`, (cut) => money(cut[name]?.forecast)),
      numeric("Same as the year before", (cut) => money(cut[name]?.rival)),
      numeric("Actual", (cut) => element("strong", {}, money(cut[name]?.actual))),
    ];
  const columns = [
    { title: "Fitted up to", show: (cut) => element("span", { class: "unbroken" }, day(cut.cut_at)) },
    three("failures", "Failures"),
    three("repair_cost", "Repairs"),
  ];
  return new Table("Back-test by date", columns.flat()).show(cuts);
}

const periodLabel = ({ starts_at: start, ends_at: end }) =>
  Math.abs(Date.parse(end) - Date.parse(start) - 365 * DAY_MS) < 7 * DAY_MS
    ? yearLabel(start)
    : `to ${month(end)}`;

function periodsChart(periods) {
  const happened = periods.map(({ actual }, at) => [at, actual, `${whole(actual)} happened`]);
  return estimatesChart(
    periods.map(({ forecast }) => forecast),
    periods.map(periodLabel),
    {
      title: "Failures",
      marks: [dots(happened, { name: "What happened", tone: "mark", radius: 5 })],
      reach: periods.map(({ actual }) => actual),
      height: 210,
    },
  );
}
