// The plan by year: which assets go, what that costs, and what to expect of the rest.

import { abreast, card } from "../cards.js";
import { estimatesChart, spendingChart } from "../charts/costs.js";
import { button, element, hint, printedDisclosure } from "../dom.js";
import { counted, money, span, whole } from "../format.js";
import { Table, numeric } from "../table.js";
import { month } from "../time.js";
import { assetButton } from "./asset.js";
import { isDelayed } from "./plan.js";

const COUNTED_AT_A_GLANCE = 4;
const NAMED_ON_SCREEN = 8;
const NAMED_ON_PAPER = 300;

const wantsMoney = ({ total }) => total.replacements > 0 || total.capital_without_budget > 0;

/** With no limit, an aim of fewer failures would replace nearly everything, and dwarf the plan's own bars. */
const asPlanned = (year) => ({ ...year, capital_without_budget: year.capital });

export function scheduleCard(plan, list) {
  if (!wantsMoney(plan)) return null;
  const due = plan.years.map(() => []);
  for (const asset of plan.assets) for (const year of asset.replace_in) due[year - 1].push(asset);
  const isLate = (asset, year) => asset.replace_in[0] === year && isDelayed(asset);

  function names({ year }) {
    const assets = due[year - 1];
    const chip = (asset) => assetButton(plan, asset, isLate(asset, year) ? "chip late" : "chip");
    const rest = assets.slice(NAMED_ON_SCREEN, NAMED_ON_PAPER).map(({ id }) => id);
    if (assets.length > NAMED_ON_PAPER) rest.push(`and ${whole(assets.length - NAMED_ON_PAPER)} more`);
    const all = () => list.showYear(year);
    return element(
      "div",
      { class: "chips" },
      assets.slice(0, NAMED_ON_SCREEN).map(chip),
      rest.length > 0 && [
        button(`and ${whole(assets.length - NAMED_ON_SCREEN)} more`, all, { class: "link screen-only" }),
        element("span", { class: "paper-only" }, rest.join(", ")),
      ],
    );
  }

  const when = ({ year, starts_at: start }) => [
    element("strong", {}, plan.labels[year - 1]),
    " ",
    element("span", { class: "hint" }, year === 1 ? "now" : `from ${month(start)}`),
  ];
  const isCrowded = plan.years.some((year) => year.replacements > COUNTED_AT_A_GLANCE);
  const columns = [
    { title: "Year", show: when },
    { title: "Replace", show: names },
    isCrowded && numeric("Count", (year) => whole(year.replacements)),
    numeric("Cost", (year) => whole(year.capital)),
  ];
  const busy = plan.years.filter((year) => year.replacements);
  const node = card(
    "What to replace, and when",
    plan.assets.some((asset) => asset.replace_in.length && isDelayed(asset)) &&
      hint(element("span", { class: "chip late" }, "Dashed"), " waits for the budget"),
    element(
      "div",
      { class: isCrowded ? "group" : "split" },
      busy.length
        ? new Table("Replacements by year", columns, { pageSize: busy.length }).show(busy)
        : element(
            "p",
            {},
            `The budget pays for none of the ${counted(plan.assets.filter(isDelayed).length, "asset")} that fall due.`,
          ),
      spendingChart(plan.countsFailures ? plan.years.map(asPlanned) : plan.years, plan.labels, {
        height: isCrowded ? 220 : Math.min(320, Math.max(220, 34 * busy.length)),
      }),
    ),
  );
  node.classList.add("schedule");
  return node;
}

export function yearsCard(plan) {
  const { years, labels, total, clock } = plan;
  const hasCosts = total.repair_cost.mean > 0;
  const chartOf = (name, title) =>
    estimatesChart(
      years.map((year) => year[name]),
      labels,
      { title },
    );
  const charts = [chartOf("failures", "Failures"), hasCosts && chartOf("repair_cost", "Cost of repairs")];
  const estimate = (value) => [money(value.mean), element("small", {}, span(value))];
  const downtime = clock.unitFor(Math.min(years[0].downtime.mean, clock.perYear / 4));
  const converted = (value) =>
    Object.fromEntries(Object.entries(value).map(([end, at]) => [end, downtime.of(at)]));
  const columns = [
    { title: "Year", show: (row) => (row.year ? labels[row.year - 1] : "Total") },
    wantsMoney(plan) && numeric("Replaced", (row) => whole(row.replacements)),
    wantsMoney(plan) && numeric("Their cost", (row) => whole(row.capital)),
    wantsMoney(plan) && plan.hasBudget && numeric("Budget", (row) => row.year && whole(row.budget)),
    total.resale_income > 0 && numeric("Resale", (row) => money(row.resale_income)),
    numeric("Failures", (row) => estimate(row.failures)),
    hasCosts && numeric("Repairs", (row) => estimate(row.repair_cost)),
    total.downtime.mean > 0 &&
      numeric(`Downtime (${downtime.name})`, (row) => estimate(converted(row.downtime))),
    total.downtime.mean > 0 && numeric("Repairs and lost time", (row) => money(row.running_cost)),
  ];
  const table = new Table("Figures by year", columns, { pageSize: years.length + 1 }).show([...years, total]);
  table.classList.add("totalled");
  return card(
    "What to expect",
    null,
    abreast(charts),
    printedDisclosure("The figures, with 90% intervals", table),
  );
}
