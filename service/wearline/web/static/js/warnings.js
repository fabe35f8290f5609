// Serious warnings stand out, and the rest fold away. `remedyFor(warning)` gives the controls that settle one.

import { badge, card } from "./cards.js";
import { disclosure, element } from "./dom.js";
import { counted } from "./format.js";
import { plain } from "./spec.js";

const having = (warnings, severity) => warnings.filter((warning) => warning.severity === severity);

export const seriousCount = (warnings) => having(warnings, "serious").length;

/** Marks the rows that a serious warning concerns, unless it is all of them: the headline says that. */
export function unsafeBadge(rows) {
  const tellsApart = rows.some((row) => row.safe_to_act);
  return (row) => tellsApart && !row.safe_to_act && [" ", badge("bad", "Not safe")];
}

/** Those that name this asset or its group, and every serious one that concerns them all. */
export const warningsAbout = ({ id, group }, warnings) =>
  warnings.filter(({ assets, groups, severity }) =>
    assets.length ? assets.includes(id) : groups.length ? groups.includes(group) : severity === "serious",
  );

function list(warnings, { remedyFor, reword = (text) => text } = {}) {
  const item = (warning) =>
    element("li", {}, element("p", {}, plain(reword(warning.message))), remedyFor?.(warning));
  return element("ul", { class: "cautions" }, warnings.map(item));
}

export function seriousWarnings(warnings, form) {
  const serious = having(warnings, "serious");
  if (!serious.length) return null;
  const title = `Settle ${serious.length === 1 ? "this" : "these"} first`;
  const frame = { class: "serious bad", role: "group", "aria-label": "Serious warnings" };
  return element("div", frame, element("h3", {}, title), list(serious, form));
}

export function otherWarnings(warnings, form) {
  const [checks, notes] = [having(warnings, "check"), having(warnings, "note")];
  if (!checks.length && !notes.length) return null;
  return element(
    "div",
    { class: "folded" },
    checks.length > 0 && disclosure(`${counted(checks.length, "thing")} to check`, list(checks, form)),
    notes.length > 0 && disclosure(counted(notes.length, "note"), list(notes, { reword: form?.reword })),
  );
}

/** Those that need a look, unfolded: they come from another answer, which the reader no longer sees. */
export function openWarnings(warnings) {
  const checks = having(warnings, "check");
  return [seriousWarnings(warnings), checks.length > 0 && list(checks)];
}

/** On paper the folded warnings follow the result, which they would otherwise push off its first page. */
export function printedChecks(warnings, { reword } = {}) {
  const parts = Object.entries({ check: "Things to check", note: "Notes" }).map(([severity, title]) => {
    const some = having(warnings, severity);
    return some.length > 0 && card(title, null, list(some, { reword }));
  });
  return parts.some(Boolean) ? element("div", { class: "paper-only" }, parts) : null;
}
