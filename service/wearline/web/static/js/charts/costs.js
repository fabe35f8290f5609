// The charts of money that several views share.

import { money, whole } from "../format.js";
import { bars, steps, whiskers } from "./marks.js";
import { plot } from "./plot.js";
import { fromZero, linear, slots } from "./scales.js";

/** `years` have `capital`, `budget` (null for none) and `capital_without_budget`. */
export function spendingChart(years, labels, { xTitle, height } = {}) {
  const hasBudget = years.some((year) => year.budget != null);
  const differs = years.some((year) => (year.capital_without_budget ?? year.capital) !== year.capital);
  const series = (name) => years.map((year, at) => [at, year[name], `${labels[at]}: ${whole(year[name])}`]);
  const paired = (shift) => differs && { share: 0.38, shift };
  const amounts = years.flatMap((year) => [year.capital, year.budget ?? 0, year.capital_without_budget ?? 0]);
  return plot({
    label: `Spending on replacements by year${hasBudget ? ", against the budget" : ""}`,
    x: slots(labels, { title: xTitle }),
    y: fromZero(amounts, { title: "Spent on replacements" }),
    height,
    marks: [
      bars(series("capital"), { name: "Planned", ...paired(-0.5) }),
      differs &&
        bars(series("capital_without_budget"), { name: "With no budget", tone: "faint", ...paired(0.5) }),
      hasBudget &&
        steps(
          years.map((year) => year.budget),
          { name: "Budget", tone: "mark dashed" },
        ),
    ],
  });
}

/** Counts or sums, one for each label. */
export function barChart(values, labels, { label, title, tone, height }) {
  const points = values.map((value, at) => [at, value, `${labels[at]}: ${whole(value)}`]);
  const y = fromZero(values, { title, least: 1, count: 4 });
  return plot({ label, x: slots(labels), y, height, marks: [bars(points, { tone })] });
}

/** `estimates` are {mean, low, high}, one for each label. */
export function estimatesChart(estimates, labels, { title, xTitle, marks = [], reach = [], height }) {
  return plot({
    label: `${title}, with 90% intervals`,
    x: slots(labels, { title: xTitle }),
    y: fromZero([...estimates.flatMap(({ mean, high }) => [mean, high]), ...reach], { title }),
    height,
    marks: [
      bars(
        estimates.map(({ mean }, at) => [at, mean, `${labels[at]}: ${money(mean)}`]),
        { name: "Expected", tone: "soft" },
      ),
      whiskers(
        estimates.map(({ low, high }, at) => [at, low, high]),
        { name: "90% interval", tone: "dark" },
      ),
      ...marks,
    ],
  });
}

/** A cost rate soars at one end or both, so the axis keeps to the part around its minimum. */
export function valleyAxis(values, options) {
  const sorted = values.filter((value) => value != null).sort((a, b) => a - b);
  const rise = (share) => sorted[Math.floor(share * (sorted.length - 1))] - sorted[0];
  const reach = sorted.length <= 12 ? rise(1) : 1.6 * rise(0.8);
  const height = Math.min(reach, rise(1), Math.max(Math.abs(sorted[0]), 3 * rise(0.3))) || rise(1);
  return linear(sorted[0] - 0.08 * height, sorted[0] + height, options);
}
