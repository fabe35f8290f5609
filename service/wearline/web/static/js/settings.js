// A request's fields: put together, compared, and in words.

import { number, words } from "./format.js";
import { day } from "./time.js";

const MOST_LISTED = 12;
const SHARES = ["yearly_interest", "yearly_inflation", "yearly_depreciation"];
// The keys of these are the user's own names.
const BY_NAME = ["group_costs", "quotes", "at"];
const CHECKS = {
  placeholder_asset: "Ids such as 0 or UNKNOWN are real assets",
  downtime_is_waiting: "Long times to finish are real outages",
  long_orders: "Very long orders are real outages",
  downtime_unit_doubtful: "The unit of downtime is right",
  coverage_changes: "The log is complete throughout",
  silent_assets: "Assets that have gone quiet are still in service",
};

/** What the user says by switching a check of the log off. */
export const checkName = (code) => CHECKS[code] ?? words(code);

export const isObject = (value) => value?.constructor === Object;

/** `more` on top of `settings`. It adds to a list of codes or ids, and to an object. */
export function merged(settings, more) {
  const both = (old, added) => {
    if (isObject(old) && isObject(added)) return { ...old, ...added };
    const areNames = Array.isArray(old) && Array.isArray(added) && typeof added[0] === "string";
    return areNames ? [...new Set([...old, ...added])] : added;
  };
  const entries = Object.entries(more).map(([name, added]) => [name, both(settings[name], added)]);
  return { ...settings, ...Object.fromEntries(entries) };
}

/** Whether `held` says all that `wanted` does. Null and what is empty say nothing. */
export function holds(held, wanted) {
  if (wanted == null || wanted === "") return true;
  if (Array.isArray(wanted) && typeof wanted[0] === "string")
    return wanted.every((one) => Array.isArray(held) && held.includes(one));
  if (typeof wanted !== "object") return String(held) === String(wanted);
  if (held !== undefined && typeof held !== "object") return false;
  return Object.entries(wanted).every(([name, inner]) => holds(held?.[name], inner));
}

/** Each field as [label, text]. `unit` is that of times and rates. */
export const settingsInWords = (settings, unit) =>
  Object.entries(settings).map(([name, value]) => [words(name), shown(name, value, unit)]);

export const settingsLine = (settings, unit) =>
  settingsInWords(settings, unit)
    .map(([label, text]) => `${label}: ${text}`)
    .join("; ");

function shown(name, value, unit) {
  if (value === null) return "not used";
  if (Array.isArray(value)) {
    const entries = value.slice(0, MOST_LISTED).map((entry) => shown(name, entry, unit));
    const rest = value.length > MOST_LISTED ? ` and ${number(value.length - MOST_LISTED)} more` : "";
    return entries.join(typeof value[0] === "string" ? ", " : "; ") + rest || "none";
  }
  if (isObject(value) && !BY_NAME.includes(name)) return `(${settingsLine(value, unit)})`;
  if (isObject(value))
    return Object.entries(value)
      .map(([key, inner]) => `${key} ${shown("", inner, unit)}`)
      .join("; ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (name === "trust") return checkName(value);
  if (typeof value === "string") return /^\d{4}-\d\d-\d\d$/.test(value) ? day(value) : value;
  if (SHARES.includes(name)) return `${number(100 * value)}%`;
  const suffix =
    name === "replacement_time" ? ` ${unit}` : name.endsWith("_rate") && ` per ${unit?.slice(0, -1)}`;
  return number(value, 6) + ((unit && suffix) || "");
}
