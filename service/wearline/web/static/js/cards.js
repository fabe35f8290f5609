// The pieces that every kind of result is made of.

import { element, hint } from "./dom.js";
import { number, range, words } from "./format.js";
import { plain } from "./spec.js";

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

/** The first card of a result. `scope` lists what it covers. */
export function headline(title, scope, tools, ...children) {
  const node = card(title, tools, children);
  const heading = node.querySelector("h2");
  heading.replaceWith(element("div", { class: "title" }, heading.cloneNode(true), hint(scope.join(" · "))));
  node.classList.add("headline");
  return node;
}

/** Side by side where there is room. */
export const abreast = (...parts) => parts.some(Boolean) && element("div", { class: "abreast" }, parts);

export const sentence = (text) => element("p", { class: "sentence" }, plain(text));

/** Entries are [name, value, remark?, tone?]; those that are null or false are left out. */
export function figures(...entries) {
  const figure = ([name, value, remark, tone]) =>
    element(
      "div",
      { class: tone },
      element("dt", {}, name),
      element("dd", {}, value, remark && element("small", {}, remark)),
    );
  return element("dl", { class: "figures" }, entries.filter(Boolean).map(figure));
}

/** Entries are [name, value]. */
export function pairs(entries) {
  const pair = ([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
  return element("dl", { class: "pairs" }, entries.filter(Boolean).map(pair));
}

export const beside = (figureList, chart) =>
  chart ? element("div", { class: "beside" }, figureList, chart) : figureList;

/** A fit's parameters, each with its interval. */
export const parameters = ({ intervals }) =>
  Object.entries(intervals).map(([name, { estimate, low, high }]) =>
    element("div", {}, `${words(name)} ${number(estimate)} (${range(low, high)})`),
  );
