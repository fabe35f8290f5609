// One asset: why it stays or goes, its repair limit and its history.

import { abreast, badge, figures } from "../cards.js";
import { barChart } from "../charts/costs.js";
import { button, byId, disclosure, element, fill, hint } from "../dom.js";
import { counted, money, number, probability, whole } from "../format.js";
import { Table, numeric } from "../table.js";
import { month } from "../time.js";
import { openWarnings, warningsAbout } from "../warnings.js";
import { FATES, fateOf, isDelayed, whenIn } from "./plan.js";

export const assetButton = (plan, asset, look) =>
  button(asset.id, () => open(plan, asset), { class: look, "aria-haspopup": "dialog" });

export function planBadge(plan, asset) {
  const fate = fateOf(asset);
  const [tone, name] = FATES[fate];
  return badge(tone, fate === "later" ? `Replace ${whenIn(plan, asset.replace_in[0])}` : name);
}

export function dueOf({ action, replace_by: date }) {
  if (action === "replace_now") return "Now";
  if (action === "replace_at_next_failure") return "Next failure";
  return date ? month(date) : number(null);
}

function open(plan, asset) {
  const dialog = byId("asset-dialog");
  const state = asset.down ? "down" : asset.silent ? "long silent" : "running";
  const about = [asset.group, asset.age != null && `${plan.clock.span(asset.age)} old`, state].filter(
    Boolean,
  );
  const title = element(
    "div",
    { class: "title" },
    element("h2", { id: "asset-title" }, asset.id),
    hint(about.join(" · ")),
  );
  fill(
    dialog,
    element(
      "div",
      { class: "card-head" },
      title,
      planBadge(plan, asset),
      button("Close", () => dialog.close()),
    ),
    element("p", { class: "sentence" }, asset.reason),
    planNote(plan, asset),
    openWarnings(warningsAbout(asset, plan.warnings)),
    !asset.silent && assetFigures(asset),
    element("h3", {}, "History"),
    history(plan, asset),
  );
  dialog.showModal();
}

function planNote(plan, asset) {
  if (fateOf(asset) === "left_out")
    return element("p", {}, "The plan leaves it out, since it has been silent for so long.");
  const listed = (years) =>
    years.map((year) => (year === 1 ? "now" : `in ${whenIn(plan, year)}`)).join(" and ");
  const planned = asset.replace_in.length > 0 && [
    `The plan replaces it ${listed(asset.replace_in)}, at a price of ${whole(asset.replacement_cost)}, `,
    `which ${asset.saving < 0 ? "loses" : "saves"} about ${money(Math.abs(asset.saving))}. `,
  ];
  const delay = isDelayed(asset) && [
    `With no limit on the budget it would go ${listed(asset.replace_in_without_budget.slice(0, 1))}`,
    plan.countsFailures ? "." : `; waiting costs about ${money(asset.extra_cost)}.`,
  ];
  return (planned || delay) && element("p", {}, planned, delay);
}

function assetFigures(asset) {
  const [earliest, latest] = asset.replace_by_interval ?? [];
  const interval =
    earliest && earliest !== latest && `90%: ${month(earliest)} to ${latest ? month(latest) : "never"}`;
  return figures(
    asset.repair_limit != null && [
      "Repair limit",
      money(asset.repair_limit),
      "the dearest repair worth making",
    ],
    asset.replace_by && ["Due", dueOf(asset), interval],
    asset.yearly_cost != null && [
      "Next year, if kept",
      money(asset.yearly_cost),
      `from ${number(asset.yearly_failures, 2)} failures`,
    ],
    asset.last_year_failures != null && [
      "Last year's repairs",
      money(asset.last_year_cost),
      `from ${counted(asset.last_year_failures, "failure")}`,
    ],
    asset.break_even_price != null && [
      "Break-even price",
      money(asset.break_even_price),
      "below it, replacing now pays",
    ],
    asset.cost_index != null && ["Cost index", asset.cost_index.toFixed(1), "like assets of its age are 1"],
    asset.replace_probability != null && [
      "Replacing is right",
      probability(asset.replace_probability),
      "the chance, as of today",
    ],
  );
}

function history({ report, as_of: asOf }, { history: known }) {
  if (!known.length) return hint("The log has no failure of this asset.");
  const byYear = new Map(known.map((entry) => [entry.year, entry]));
  const first = Math.min(known[0].year, parseInt(report.log_start));
  const years = Array.from(
    { length: Math.max(parseInt(asOf), known.at(-1).year) - first + 1 },
    (_, at) => first + at,
  );
  const hasCosts = known.some(({ cost }) => cost != null);
  const chartOf = (name, title, tone) => {
    const values = years.map((year) => byYear.get(year)?.[name] ?? 0);
    return barChart(values, years, { label: `${title} by year`, title, tone, height: 170 });
  };
  const columns = [
    { title: "Year", show: ({ year }) => String(year) },
    numeric("Failures", ({ failures }) => whole(failures)),
    hasCosts && numeric("Cost, as booked", ({ cost }) => whole(cost)),
  ];
  return [
    abreast(chartOf("failures", "Failures", "soft"), hasCosts && chartOf("cost", "Cost, as booked", "main")),
    disclosure("The figures", new Table("History", columns).show(known)),
  ];
}
