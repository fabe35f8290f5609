// The answers of a forecast and of a schedule.

import { beside, card, figures } from "../cards.js";
import { estimatesChart, spendingChart } from "../charts/costs.js";
import { element } from "../dom.js";
import { money, number, range, span, whole } from "../format.js";
import { Table, numeric } from "../table.js";

/** Each returns the body of the first card, and the cards that follow it. */
export function forecastParts({
  periods,
  total,
  stock,
  stock_service_level: chance,
  pool_stock: pool,
  fill_rate: met,
}) {
  const expected = (title, estimate) =>
    estimate.mean > 0 && [title, money(estimate.mean), `90% interval: ${span(estimate)}`];
  const facts = figures(
    stock != null && ["Spares to stock", whole(stock), `enough with a chance of ${number(100 * chance, 3)}%`],
    pool != null && [
      "Standing pool",
      whole(pool),
      `reordered one for one; meets ${number(100 * met, 3)}% at once`,
    ],
    expected("Failures", total.failures),
    expected("Planned replacements", total.planned),
    expected("Cost", total.cost),
  );
  const chart = estimatesChart(
    periods.map(({ failures }) => failures),
    periods.map(({ period }) => period),
    { title: "Failures", xTitle: "Period", height: 300 },
  );
  const column = (title, name) =>
    total[name].mean > 0 &&
    numeric(title, (row) => [money(row[name].mean), element("small", {}, span(row[name]))]);
  const columns = [
    numeric("Period", (row) => whole(row.period)),
    numeric("Time", (row) => range(row.start, row.end)),
    column("Failures", "failures"),
    column("Planned", "planned"),
    column("Cost", "cost"),
  ];
  return [
    beside(facts, chart),
    card("Periods", null, new Table("Periods", columns, { pageSize: 10 }).show(periods)),
  ];
}

export function scheduleParts({
  years,
  assets,
  saving,
  extra_cost: extra,
  lower_bound: bound,
  proved_best: proved,
}) {
  const facts = figures(
    ["Saves", money(saving), "against replacing nothing"],
    ["The budget costs", money(extra), proved ? "no schedule does better" : `at best ${money(bound)}`],
  );
  const chart = spendingChart(
    years,
    years.map(({ year }) => year),
    { xTitle: "Year", height: 300 },
  );
  const listed = (list) => list.join(", ") || "Never";
  const columns = [
    { title: "Asset", show: (asset) => asset.id },
    { title: "Replace in year", show: (asset) => listed(asset.replace_in) },
    { title: "With no budget", show: (asset) => listed(asset.replace_in_without_budget) },
    numeric("Economic life (years)", (asset) => whole(asset.economic_life)),
    numeric("Extra cost", (asset) => money(asset.extra_cost)),
  ];
  return [beside(facts, chart), card("Schedule", null, new Table("Schedule", columns).show(assets))];
}
