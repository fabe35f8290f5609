// The plan beside its scenarios, and the assets whose year differs among them.

import { badge, card } from "../cards.js";
import { element, hint } from "../dom.js";
import { counted, money, range, whole } from "../format.js";
import { Table, numeric } from "../table.js";
import { assetButton } from "./asset.js";
import { whenIn } from "./plan.js";

const PRINTED_ROWS = 60;

function budgetOf({ years }) {
  const budgets = years.map(({ budget }) => budget);
  return budgets.includes(null) ? "No limit" : range(Math.min(...budgets), Math.max(...budgets), whole);
}

const FIGURES = [
  ["Budget a year", budgetOf],
  ["Replaced now", ({ years }) => whole(years[0].replacements)],
  ["Replaced in all", ({ total }) => whole(total.replacements)],
  ["Their cost", ({ total }) => whole(total.capital)],
  ["Failures", ({ total }) => money(total.failures.mean)],
  ["Repairs and lost time", ({ total }) => money(total.running_cost)],
  ["Saving", ({ saving }) => element("strong", {}, money(saving))],
];

const TARGET = [
  "Target for failures",
  ({ target_met: isMet }) => (isMet == null ? "None" : isMet ? badge("good", "Met") : badge("bad", "Missed")),
];

export function scenariosCard(plan, { max_failures: target }) {
  if (!plan.scenarios.length) return null;
  const isMet = target == null ? null : !plan.warnings.some(({ code }) => code === "target_missed");
  const cases = [{ ...plan, name: "This plan", target_met: isMet }, ...plan.scenarios];
  const hasTarget = cases.some((one) => one.target_met != null);
  const columns = [
    { title: `Over ${counted(plan.years.length, "year")}`, show: ([name]) => name },
    ...cases.map((one) => numeric(one.name, ([, figureOf]) => figureOf(one))),
  ];
  const node = card(
    "Scenarios",
    null,
    new Table("Scenarios", columns).show(hasTarget ? [...FIGURES, TARGET] : FIGURES),
    hint("A saving is a present value against replacing nothing, at that scenario's own prices."),
    element("h3", {}, "Assets that move"),
    moves(plan, cases),
  );
  node.classList.add("scenarios");
  return node;
}

function moves(plan, cases) {
  const schedules = cases.map(({ assets }) => new Map(assets.map((asset) => [asset.id, asset.replace_in])));
  const when = (schedule, { id }) =>
    (schedule.get(id) ?? []).map((year) => whenIn(plan, year)).join(", ") || "Kept";
  const differs = (schedule, asset) => when(schedule, asset) !== when(schedules[0], asset);
  const moved = plan.assets.filter((asset) => schedules.some((schedule) => differs(schedule, asset)));
  if (!moved.length)
    return element("p", {}, "None: each scenario replaces the same assets in the same years.");
  const columns = [
    { title: "Asset", show: (asset) => assetButton(plan, asset, "link"), sortBy: ({ id }) => id },
    ...schedules.map((schedule, at) => ({
      title: cases[at].name,
      show: (asset) => element(differs(schedule, asset) ? "mark" : "span", {}, when(schedule, asset)),
      sortBy: ({ id }) => schedule.get(id)?.[0],
    })),
  ];
  return new Table("Assets that move", columns, { pageSize: 10, printedRows: PRINTED_ROWS }).show(moved);
}
