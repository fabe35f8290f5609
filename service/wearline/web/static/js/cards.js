// The pieces that both kinds of result are made of.

import { disclosure, element } from "./dom.js";
import { counted, words } from "./format.js";
import { plain } from "./spec.js";

const WARNINGS_IN_VIEW = 5;
const STATUSES = {
  optimal: ["good", "Optimum found"],
  never_replace: ["calm", "Replacing does not pay"],
  diverges: ["warn", "No finite optimum"],
  no_evidence_of_wear: ["calm", "No evidence of wear"],
  not_enough_data: ["quiet", "Not enough data"],
};

export const badge = (tone, text) => element("span", { class: `badge ${tone}` }, text);

export const statusBadge = (status) => badge(...(STATUSES[status] ?? ["quiet", words(status)]));

export function card(title, tools, ...children) {
  const head = element("div", { class: "card-head" }, element("h2", {}, title), tools);
  return element("section", { class: "card", "aria-label": title }, head, children);
}

export const sentence = (text) => element("p", { class: "sentence" }, text);

/** Entries are [name, value, remark?]; those that are null or false are left out. */
export function figures(...entries) {
  const figure = ([name, value, remark]) =>
    element(
      "div",
      {},
      element("dt", {}, name),
      element("dd", {}, value, remark && element("small", {}, remark)),
    );
  return element("dl", { class: "figures" }, entries.filter(Boolean).map(figure));
}

export const beside = (figureList, chart) => element("div", { class: "beside" }, figureList, chart.node);

export function warningList(warnings) {
  if (!warnings.length) return null;
  const list = (some) =>
    element(
      "ul",
      {},
      some.map(({ message }) => element("li", {}, plain(message))),
    );
  const rest = warnings.slice(WARNINGS_IN_VIEW);
  return element(
    "div",
    { class: "warnings" },
    element("h3", {}, "Before you act"),
    list(warnings.slice(0, WARNINGS_IN_VIEW)),
    rest.length > 0 && disclosure(counted(rest.length, "more warning"), list(rest)),
  );
}
