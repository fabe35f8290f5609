// A table that shows one page of its rows at a time, so that their number does not matter.

import { button, element, fill } from "./dom.js";
import { whole } from "./format.js";

const TEXT_ORDER = new Intl.Collator("en", { numeric: true });

/**
 * A column is {title, show(row), numeric?, sortBy?(row)}; those that are null or false are left out.
 * On paper the table has up to `printedRows` rows, from the first.
 */
export class Table {
  #all = [];
  #rows = [];
  #isShown = () => true;
  #start = 0;
  #sorting = null;
  #body = element("tbody");
  #position = element("span", { class: "hint", role: "status" });
  #back = button("Previous", () => this.#turnTo(this.#start - this.pageSize));
  #next = button("Next", () => this.#turnTo(this.#start + this.pageSize));
  #pager = element("div", { class: "pager" }, this.#position, this.#back, this.#next);

  constructor(label, columns, { pageSize = 15, printedRows, isMarked = () => false } = {}) {
    Object.assign(this, { columns: columns.filter(Boolean), pageSize, isMarked });
    this.headers = this.columns.map((column) => {
      const title = column.sortBy ? button(column.title, () => this.#sortBy(column)) : column.title;
      return element("th", { scope: "col", class: column.numeric && "number" }, title);
    });
    const head = element("thead", {}, element("tr", {}, this.headers));
    const table = element("table", { "aria-label": label }, head, this.#body);
    const scroller = { class: "table-scroll", tabindex: 0, role: "region", "aria-label": label };
    const printing = printedRows && {
      class: "prints-longer",
      onpaper: () => this.#draw(0, printedRows),
      onscreen: () => this.#draw(this.#start, pageSize),
    };
    this.node = element("div", printing, element("div", scroller, table), this.#pager);
  }

  /** Those that pass the filter, in the order shown. */
  get rows() {
    return this.#rows;
  }

  show(rows) {
    this.#all = [...rows];
    this.filter(this.#isShown);
    return this.node;
  }

  /** Opens with the first marked row in the middle. */
  filter(isShown) {
    this.#isShown = isShown;
    this.#rows = this.#all.filter(isShown);
    const centred = this.#rows.findIndex(this.isMarked) - Math.floor(this.pageSize / 2);
    this.#turnTo(Math.min(centred, this.#rows.length - this.pageSize));
  }

  #sortBy(column) {
    const again = this.#sorting?.column === column;
    const sign = again ? -this.#sorting.sign : column.numeric ? -1 : 1;
    this.#sorting = { column, sign };
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[this.columns.indexOf(column)].setAttribute(
      "aria-sort",
      sign > 0 ? "ascending" : "descending",
    );
    const keyed = this.#all.map((row) => ({ row, key: column.sortBy(row) }));
    this.show(keyed.sort((a, b) => compare(a.key, b.key, sign)).map(({ row }) => row));
  }

  #turnTo(row) {
    if (this.#rows.length && row >= this.#rows.length) return;
    this.#start = Math.max(0, row);
    this.#draw(this.#start, this.pageSize);
  }

  #draw(start, size) {
    const total = this.#rows.length;
    const shown = this.#rows.slice(start, start + size);
    const nothing = element("tr", {}, element("td", { colspan: this.columns.length }, "Nothing matches."));
    fill(this.#body, total ? shown.map((row) => this.#line(row)) : nothing);
    this.#position.textContent = `${whole(start + 1)} to ${whole(start + shown.length)} of ${whole(total)}`;
    this.#pager.hidden = total <= size;
    // A button that is really disabled would lose the keyboard's focus.
    this.#back.setAttribute("aria-disabled", start === 0);
    this.#next.setAttribute("aria-disabled", start + size >= total);
  }

  #line(row) {
    const cell = (column) => element("td", { class: column.numeric && "number" }, column.show(row));
    return element("tr", { class: this.isMarked(row) && "marked" }, this.columns.map(cell));
  }
}

export const numeric = (title, show) => ({ title, numeric: true, show });

/** A column of bars, of which the longest stands for `most`. */
export const measure = (title, most, valueOf) => ({
  title: element("span", { class: "unseen" }, title),
  show: (row) =>
    element("progress", {
      class: "measure",
      max: most,
      value: Math.max(0, valueOf(row)),
      "aria-hidden": "true",
    }),
});

/** Empty cells go last either way. */
function compare(a, b, sign) {
  if (a == null || b == null) return (a == null) - (b == null);
  return sign * (typeof a === "string" ? TEXT_ORDER.compare(a, b) : a - b);
}
