// Why: each group's test for wear, its fit and its policy.

import { beside, card, figures, statusBadge } from "../cards.js";
import { Chart } from "../chart.js";
import { button, disclosure, element, fill, hint } from "../dom.js";
import { counted, number, range, whole, words } from "../format.js";
import { Table } from "../table.js";
import { UPLOAD } from "./form.js";

// For a chart the service reads and fits the log again.
const MOST_ROWS_CHARTED_UNASKED = 10_000;
const TRENDS = { shortening: "Getting shorter", lengthening: "Getting longer", none: "No clear trend" };
const COST_SOURCES = { work_orders: "the mean in the log" };

const nameOf = (group) => group.group ?? "No group";

export function evidenceCard({ groups, summary, report, time_unit: unit }, { body, signal, fileName }) {
  const chart = new Chart();
  const alt = `The cost of replacing at each failure, and where the assets stand. ${summary}`;
  const draw = () => chart.draw(UPLOAD, body, { alt, fileName, signal });
  const hasFit = groups.some((group) => group.fit);
  const onRequest = () => {
    const part = disclosure("Charts", chart.node);
    part.addEventListener("toggle", draw, { once: true });
    return part;
  };
  if (groups.length === 1) {
    const [group] = groups;
    const drawNow = hasFit && report.rows_read <= MOST_ROWS_CHARTED_UNASKED;
    if (drawNow) draw();
    const facts = groupFigures(group, unit);
    const content = drawNow ? beside(facts, chart) : [facts, hasFit && onRequest()];
    return card("Evidence", statusBadge(group.status), content, fitTables(group, unit));
  }
  const detail = element("div", { class: "group", tabindex: -1 });
  const show = (group) => {
    const heading = [element("h3", {}, nameOf(group)), element("p", {}, group.summary)];
    fill(detail, heading, groupFigures(group, unit), fitTables(group, unit));
  };
  show(groups.find((group) => group.optimum) ?? groups[0]);
  const choose = (group) => {
    show(group);
    detail.focus();
  };
  const charts = hasFit && onRequest();
  return card("Evidence", hint(counted(groups.length, "group")), groupsTable(groups, choose), detail, charts);
}

function groupsTable(groups, choose) {
  const count = (title, valueOf) => ({
    title,
    numeric: true,
    show: (group) => whole(valueOf(group)),
    sortBy: valueOf,
  });
  const link = (group) => button(nameOf(group), () => choose(group), { class: "link" });
  const columns = [
    { title: "Group", show: link, sortBy: nameOf },
    { title: "Outcome", show: (group) => statusBadge(group.status), sortBy: (group) => group.status },
    count("Replace at failure", (group) => group.optimum?.n),
    count("Assets", (group) => group.asset_count),
    count("Failures", (group) => group.failures),
  ];
  return new Table("Groups", columns, { pageSize: 8 }).show(groups);
}

function groupFigures(group, unit) {
  const { optimum, n_interval: interval, wear, age_policy: byAge } = group;
  const spread = interval && `90% interval: ${range(...interval, whole)}`;
  return figures(
    optimum && ["Replace at failure", whole(optimum.n), spread],
    byAge?.time && ["Or at working age", number(byAge.time), `${unit}; age fits better`],
    wear && trend("Working times", wear.working_times),
    wear && trend("Repair times", wear.repair_times),
    ["Failures seen", whole(group.failures), `on ${counted(group.asset_count, "asset")}`],
    ["Cost per repair", number(group.costs.cost_per_repair), COST_SOURCES[group.cost_per_repair_source]],
  );
}

function trend(name, test) {
  if (!test) return [name, "Not tested"];
  return [
    name,
    TRENDS[test.direction],
    test.p_value < 0.001 ? "p < 0.001" : `p = ${number(test.p_value, 2)}`,
  ];
}

function fitTables({ fit }, unit) {
  if (!fit) return null;
  const parts = [
    ["Working times", fit.working_fits, fit.working_times],
    ["Repair times", fit.repair_fits, fit.repair_times],
  ].filter(([, fits]) => fits.length);
  const tables = parts.map(([title, fits, stages]) => [
    element("h3", {}, title),
    new Table(`${title}: models`, MODEL_COLUMNS).show(fits),
    new Table(`${title}: log against fit`, stageColumns(unit), { pageSize: 8 }).show(stages),
  ]);
  return disclosure("The fitted models, and the log against them", tables);
}

const parameters = ({ intervals }) =>
  Object.entries(intervals).map(([name, { estimate, low, high }]) =>
    element("div", {}, `${words(name)} ${number(estimate)} (${range(low, high)})`),
  );

const MODEL_COLUMNS = [
  { title: "Model", show: (fit) => `${words(fit.model)}, ${words(fit.family)}` },
  { title: "Parameters (confidence interval)", show: parameters },
  { title: "AICc", numeric: true, show: (fit) => number(fit.aicc, 5) },
  { title: "Share of the evidence", numeric: true, show: (fit) => `${(100 * fit.weight).toFixed(1)}%` },
];

const stageColumns = (unit) => [
  { title: "Failure", numeric: true, show: (stage) => number(stage.n) },
  { title: "Times seen", numeric: true, show: (stage) => whole(stage.count) },
  { title: `Mean in the log (${unit})`, numeric: true, show: (stage) => number(stage.observed) },
  { title: `Fitted (${unit})`, numeric: true, show: (stage) => number(stage.fitted) },
];
