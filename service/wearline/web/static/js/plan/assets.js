// Every asset, to sort, search and open.

import { badge, card } from "../cards.js";
import { button, element, hint, option } from "../dom.js";
import { CSV, asShownIn } from "../download.js";
import { money, number, whole } from "../format.js";
import { Table } from "../table.js";
import { unsafeBadge } from "../warnings.js";
import { assetButton, dueOf, planBadge } from "./asset.js";
import { FATES, fateOf } from "./plan.js";

const PAGE = 15;
const PRINTED_ROWS = 40;
const COSTLIEST = 8;

const hasCosts = (plan) => plan.assets.some((asset) => asset.yearly_cost > 0);

export class AssetList {
  #fate = null;
  #selection = element("p", { class: "paper-only" }); // paper has no controls to show it
  #search = element("input", { type: "search", placeholder: "Find an asset", "aria-label": "Find an asset" });

  constructor(plan, downloader) {
    this.table = new Table("Assets", columns(plan), { pageSize: PAGE, printedRows: PRINTED_ROWS });
    this.names = new Map(
      plan.assets.map((asset) => [asset, `${asset.id}\n${asset.group ?? ""}`.toLowerCase()]),
    );
    this.year = element(
      "select",
      { "aria-label": "Replaced in", hidden: !plan.total.replacements, oninput: () => this.#filter() },
      option("", "Any year"),
      plan.years.map(({ year, replacements }) => replacements > 0 && option(year, plan.labels[year - 1])),
    );
    this.#search.addEventListener("input", () => this.#filter());
    this.tiles = Object.entries(FATES).flatMap(([fate, [tone, name]]) => {
      const count = plan.assets.filter((asset) => fateOf(asset) === fate).length;
      const choose = () => {
        this.#fate = this.#fate === fate ? null : fate;
        this.#filter();
      };
      const content = [element("strong", {}, whole(count)), " ", name];
      return count
        ? [[fate, button(content, choose, { class: `tile ${tone}`, "aria-pressed": "false" })]]
        : [];
    });
    this.node = card(
      "Assets",
      [
        this.#search,
        this.year,
        downloader("Download CSV", {
          accept: CSV,
          table: "assets",
          ending: "-plan.csv",
          pick: asShownIn(this.table, plan.assets),
        }),
      ],
      element(
        "div",
        { class: "tiles", role: "group", "aria-label": "Show only" },
        this.tiles.map(([, tile]) => tile),
      ),
      this.#selection,
      this.table.show(plan.assets),
      hint(
        plan.assets.some((asset) => asset.replace_by) && "“Due” takes no account of the budget. ",
        hasCosts(plan) && "“Next year” is what its repairs and lost time should cost if it is kept. ",
        "The index compares it with like assets of its age. The limit is the dearest repair worth making.",
        plan.assets.some((asset) => !asset.start_known) &&
          " A + marks one that may have failed before the log began.",
      ),
    );
    this.node.classList.add("assets");
  }

  showYear(year) {
    this.#fate = null;
    this.#search.value = "";
    this.year.value = year;
    this.#filter();
    this.year.focus({ preventScroll: true });
    this.node.scrollIntoView();
  }

  #filter() {
    const [text, year] = [this.#search.value.trim().toLowerCase(), Number(this.year.value)];
    for (const [fate, tile] of this.tiles) tile.setAttribute("aria-pressed", fate === this.#fate);
    const terms = [
      this.#fate && FATES[this.#fate][1],
      year && `replaced in ${this.year.selectedOptions[0].text}`,
      text && `matching “${text}”`,
    ].filter(Boolean);
    this.#selection.textContent = terms.length ? `Only these are listed: ${terms.join("; ")}.` : "";
    this.table.filter(
      (asset) =>
        (!this.#fate || fateOf(asset) === this.#fate) &&
        (!year || asset.replace_in.includes(year)) &&
        this.names.get(asset).includes(text),
    );
  }
}

/** With nothing to replace, these are where a planner would look first. */
export function costliestCard(plan) {
  const costly = plan.assets.filter((asset) => asset.yearly_cost > 0 && !asset.silent);
  if (!costly.length || plan.assets.length <= PAGE) return null;
  const worst = costly.sort((a, b) => b.yearly_cost - a.yearly_cost).slice(0, COSTLIEST);
  const unsorted = columns(plan)
    .filter(Boolean)
    .map(({ sortBy, ...column }) => column);
  return card("The costliest to keep", null, new Table("The costliest", unsorted).show(worst));
}

function columns(plan) {
  const has = (name) => plan.assets.some((asset) => asset[name] != null);
  const figure = (title, name, show) =>
    has(name) && {
      title,
      numeric: true,
      show: (asset) => show(asset[name], asset),
      sortBy: (asset) => asset[name],
    };
  // Nothing is forecast for one that is taken to be out of service.
  const forecast = (title, name, show) =>
    figure(title, name, (value, asset) => show(asset.silent ? null : value));
  const unsafe = unsafeBadge(plan.assets);
  const state = (asset) =>
    (asset.down || asset.silent) && [" ", badge("quiet", asset.down ? "Down" : "Silent")];
  return [
    {
      title: "Asset",
      show: (asset) => [assetButton(plan, asset, "link"), state(asset), unsafe(asset)],
      sortBy: ({ id }) => id,
    },
    has("group") && { title: "Group", show: ({ group }) => group, sortBy: ({ group }) => group },
    { title: "Plan", show: (asset) => planBadge(plan, asset), sortBy: (asset) => asset.replace_in[0] },
    has("replace_by") && {
      title: "Due",
      show: dueOf,
      sortBy: (asset) => Date.parse(asset.replace_by) || null,
    },
    figure("Age", "age", (age) => plan.clock.span(age)),
    figure("Failures", "failures", (count, asset) => whole(count) + (asset.start_known ? "" : "+")),
    figure("Spent", "spent", whole),
    hasCosts(plan)
      ? forecast("Next year", "yearly_cost", money)
      : forecast("Failures next year", "yearly_failures", (count) => number(count, 2)),
    figure("Cost index", "cost_index", (index) => (index == null ? number(index) : index.toFixed(1))),
    forecast("Repair limit", "repair_limit", money),
  ];
}
