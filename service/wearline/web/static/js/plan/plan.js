// The answer, with the names and units that its cards share.

import { money, range, whole } from "../format.js";
import { Clock } from "../time.js";

export const groupName = (group) => group.group ?? "No group";

export function planOf(answer, settings) {
  return {
    ...answer,
    clock: new Clock(answer.time_unit),
    labels: answer.years.map(({ starts_at: start }) => yearLabel(start)),
    countsFailures: settings.objective === "fewest_failures" || settings.max_failures != null,
    hasBudget: answer.years.some((year) => year.budget != null),
  };
}

/** A year that starts in December or January goes by the calendar year that it nearly is. */
export function yearLabel(start) {
  const [year, month] = start.split("-").map(Number);
  if (month === 1 || month === 12) return String(month === 12 ? year + 1 : year);
  return `${year}/${String(year + 1).slice(2)}`;
}

/** When the plan replaces something, by the number of the year. */
export const whenIn = (plan, year) => (year === 1 ? "Now" : plan.labels[year - 1]);

/** Whether the budget puts its first replacement off. */
export const isDelayed = ({ replace_in: [planned = Infinity], replace_in_without_budget: [best] }) =>
  planned > best;

/** What the plan does with an asset. It leaves out those that may be out of service. */
export function fateOf(asset) {
  if (asset.replace_in.length) return asset.replace_in[0] === 1 ? "now" : "later";
  if (isDelayed(asset)) return "unfunded";
  if (asset.silent) return "left_out";
  return asset.action === "not_enough_data" ? "unknown" : "keep";
}

/** Each is [tone, name]. */
export const FATES = {
  now: ["bad", "Replace now"],
  later: ["warn", "Replace later"],
  unfunded: ["warn", "Not funded"],
  keep: ["good", "Keep"],
  left_out: ["quiet", "Left out"],
  unknown: ["quiet", "Too little data"],
};

/** [name, value, remark] for the rule that a group's new assets follow; null if there is none. */
export function lifeFigure({ basis, optimum, time_interval: times, n_interval: counts }, clock) {
  if (!optimum) return null;
  if (basis === "failure_count")
    return ["Replace at", `failure ${optimum.n}`, counts && `90% interval: ${range(...counts, whole)}`];
  const name = basis === "lifetime" ? "Replace parts at" : "Economic life";
  const interval = times && `90% interval: ${clock.spans(optimum.time, times)}`;
  if (optimum.meter == null) return [name, clock.span(optimum.time), interval];
  return [
    name,
    `${money(optimum.meter)} on the meter`,
    `${clock.span(optimum.time)} at typical use; ${interval}`,
  ];
}
