// The reliability report: what the log shows, with no price and no model of wear.

import { abreast, badge, card, figures, headline, sentence } from "../cards.js";
import { barChart } from "../charts/costs.js";
import { button, element, hint } from "../dom.js";
import { CSV, WORKBOOK, asShownIn } from "../download.js";
import { counted, money, number, whole, words } from "../format.js";
import { Table, measure, numeric } from "../table.js";
import { Clock, day, month } from "../time.js";
import { readingCard } from "../upload/rows.js";
import { otherWarnings, printedChecks, seriousWarnings, unsafeBadge } from "../warnings.js";

const TRENDS = { better: "good", steady: "quiet", worse: "bad" };
const PARETO = { assets: "Asset", components: "Component", causes: "Cause" };
const MOST_MONTHS = 48;

export function reportCards(answer, context) {
  const clock = new Clock(answer.time_unit);
  return [
    headlineCard(answer, clock, context),
    historyCard(answer.months),
    paretoCard(answer),
    answer.groups.length > 1 && groupsCard(answer.groups, clock),
    assetsCard(answer.assets, clock, context.downloader),
    printedChecks(answer.warnings, context.help),
    readingCard(answer.report, context),
  ];
}

/** Enough digits to tell it from 100%. */
const percent = (share) => `${number(100 * share, share > 0.999 ? 5 : share > 0.99 ? 4 : 3)}%`;

/** Each of these gives [the estimate, its bounds], or nothing if the log cannot tell. */
function duration(figure, clock) {
  if (!figure) return [];
  if (figure.estimate == null) return [`over ${clock.span(figure.low)}`];
  return [
    clock.span(figure.estimate),
    figure.low != null && clock.spans(figure.estimate, [figure.low, figure.high]),
  ];
}

const share = (figure) =>
  figure
    ? [
        percent(figure.estimate),
        figure.low != null && `${percent(figure.low)} to ${percent(figure.high ?? 1)}`,
      ]
    : [];

function headlineCard(answer, clock, { fileNames, help, downloader, toPlan }) {
  const { fleet, warnings } = answer;
  const bounded = (name, [value, bounds]) => value && [name, value, bounds && `90%: ${bounds}`];
  return headline(
    "Reliability report",
    [
      `${day(answer.since)} to ${day(answer.as_of)}`,
      counted(answer.assets.filter((asset) => asset.uptime || asset.downtime).length, "asset"),
      fileNames.join(", "),
    ],
    [
      button("Print", () => print()),
      downloader("Download XLSX", { accept: WORKBOOK, ending: "-report.xlsx" }),
      button("Go on to the plan", toPlan, { class: "primary" }),
    ],
    figures(
      [
        "Failures",
        whole(fleet.failures),
        fleet.repair_cost != null && `repairs cost ${money(fleet.repair_cost)}`,
      ],
      bounded("Time between failures (MTBF)", duration(fleet.mtbf, clock)),
      bounded("Time to restore (MTTR)", duration(fleet.mttr, clock)),
      bounded("Availability", share(fleet.availability)),
      ["Trend", words(fleet.trend), "in how often they fail", TRENDS[fleet.trend]],
    ),
    sentence(answer.summary),
    seriousWarnings(warnings, help),
    otherWarnings(warnings, help),
  );
}

/** A long log is shown by calendar year. */
function historyCard(months) {
  const step = months.length > MOST_MONTHS ? "year" : "month";
  const labelOf = (one) => (step === "year" ? one.month.slice(0, 4) : month(one.month));
  const labels = [...new Set(months.map(labelOf))];
  const chartOf = (name, title, tone) => {
    const total = (label) => months.reduce((sum, one) => sum + (labelOf(one) === label ? one[name] : 0), 0);
    return barChart(labels.map(total), labels, { label: `${title} by ${step}`, title, tone, height: 200 });
  };
  return card(
    `By ${step}`,
    hint(`The first and the last ${step} may be partial.`),
    abreast(
      chartOf("failures", "Failures", "soft"),
      months.some((one) => one.repair_cost) && chartOf("repair_cost", "Cost of repairs", "main"),
    ),
  );
}

function paretoCard({ pareto, fleet }) {
  const tables = Object.entries(PARETO).map(([list, title]) => {
    const entries = pareto[list];
    const most = entries.reduce((largest, { failures }) => Math.max(largest, failures), 1);
    const columns = [
      { title, show: ({ name }) => name ?? "(not given)" },
      numeric("Failures", ({ failures }) => whole(failures)),
      measure("The failures as a bar", most, ({ failures }) => failures),
      numeric("Share", ({ failures }) => `${number((100 * failures) / fleet.failures, 2)}%`),
      fleet.repair_cost != null && numeric("Cost", ({ cost }) => whole(cost)),
    ];
    return (
      entries.length > 0 &&
      new Table(`Failures by ${title.toLowerCase()}`, columns, { pageSize: 6 }).show(entries)
    );
  });
  return tables.some(Boolean) && card("What fails most", null, tables);
}

function figureColumns(rows, clock) {
  const column = (title, name, show, sortBy = (row) => row[name]) =>
    rows.some((row) => row[name] != null) && { ...numeric(title, (row) => show(row[name])), sortBy };
  const cell = ([value = number(null), bounds]) => [value, bounds && element("small", {}, bounds)];
  const bounded = (title, name, show) =>
    column(
      title,
      name,
      (figure) => cell(show(figure, clock)),
      (row) => row[name]?.estimate ?? row[name]?.low,
    );
  return [
    column("Failures", "failures", whole),
    bounded("MTBF", "mtbf", duration),
    bounded("MTTR", "mttr", duration),
    bounded("Availability", "availability", share),
    column("Repairs", "repair_cost", whole),
    column("Planned work", "planned_cost", whole),
    { title: "Trend", show: ({ trend }) => badge(TRENDS[trend], words(trend)), sortBy: ({ trend }) => trend },
  ];
}

function groupsCard(groups, clock) {
  const columns = [
    { title: "Group", show: ({ group }) => group ?? "No group", sortBy: ({ group }) => group },
    { ...numeric("Assets", ({ assets }) => whole(assets)), sortBy: ({ assets }) => assets },
    ...figureColumns(groups, clock),
  ];
  const table = new Table("Reliability by group", columns, { pageSize: 8, printedRows: 40 });
  return card("Groups", hint("with 90% bounds"), table.show(groups));
}

function assetsCard(assets, clock, downloader) {
  const unsafe = unsafeBadge(assets);
  const columns = [
    { title: "Asset", show: (asset) => [asset.id, unsafe(asset)], sortBy: ({ id }) => id },
    assets.some(({ group }) => group) && {
      title: "Group",
      show: ({ group }) => group,
      sortBy: ({ group }) => group,
    },
    ...figureColumns(assets, clock),
  ];
  const table = new Table("Reliability by asset", columns, { pageSize: 10, printedRows: 40 });
  const selection = element("p", { class: "paper-only" });
  const oninput = ({ target }) => {
    const text = target.value.trim().toLowerCase();
    selection.textContent = text && `Only these are listed: matching “${text}”.`;
    table.filter(({ id, group }) => `${id}\n${group ?? ""}`.toLowerCase().includes(text));
  };
  const tools = [
    element("input", {
      type: "search",
      placeholder: "Find an asset",
      "aria-label": "Find an asset",
      oninput,
    }),
    downloader("Download CSV", {
      accept: CSV,
      table: "assets",
      ending: "-report.csv",
      pick: asShownIn(table, assets),
    }),
  ];
  const node = card(
    "Assets",
    tools,
    selection,
    table.show(assets),
    hint("Under each figure are its 90% bounds."),
  );
  node.classList.add("assets");
  return node;
}
