// Choosing which of a file's columns holds what, from the headers in an answer or a refusal.

import { disclosure, element, fill, option } from "../dom.js";
import { Field, labelled } from "../form/field.js";
import { words } from "../format.js";

const [AUTOMATIC, UNUSED, TYPED, HEADER] = ["automatic", "unused", "typed", "header:"];

/** The service's remedies are written for JSON. Here they are controls. This changes only what is shown. */
export const withoutJson = (message) =>
  message
    .replace(/ The headers are: .*/s, "")
    .replace(/Name it in `\w*columns`.*/s, "Choose its column from the list.")
    .replace("(dmy)", "(day first)")
    .replace("(mdy)", "(month first)")
    .replace(
      /(?:set `\w*columns` to|(confirm )with) \{"(\w+)": null\}/g,
      (_, confirm, name) =>
        `${confirm ? "confirm by setting" : "set"} the column “${words(name)}” to “Not used”`,
    )
    .replace(/set `\w+` to null in `columns`/g, "set this column to “Not used”")
    .replace(/add [a-z_]+ to `trust`/g, "switch this check off");

/** `given` is a header, several to add up, null for "not used" or undefined for "automatic". */
function columnEditor(name, meaning, given) {
  const start =
    given === undefined ? AUTOMATIC : given === null ? UNUSED : HEADER + [given].flat().join(" + ");
  const select = element("select", {}, option(start));
  const typed = element("input", { type: "text", hidden: true, "aria-label": `Header of ${words(name)}` });
  const { node, field } = labelled(words(name), select, meaning, { reword: withoutJson });
  select.after(typed);
  select.addEventListener("input", () => (typed.hidden = select.value !== TYPED));
  const choices = (label, headers) =>
    headers.length > 0 &&
    element(
      "optgroup",
      { label },
      headers.map((header) => option(HEADER + header, header)),
    );
  return {
    node,
    /** Returns whether this column is in use, or in question. */
    offer({ headers, found, likely }) {
      const chosen = select.value;
      const kept = chosen.startsWith(HEADER) ? [chosen.slice(HEADER.length)] : [];
      const others = [...new Set([...headers, ...kept])].filter((one) => one && !likely?.includes(one));
      const automatic =
        !found || chosen !== AUTOMATIC ? "Automatic" : found[name] ? `${found[name]} (found)` : "None found";
      fill(
        select,
        option(AUTOMATIC, automatic),
        option(UNUSED, "Not used"),
        choices("Likeliest", likely ?? []),
        choices("In the file", others),
        option(TYPED, "Type a header…"),
      );
      select.value = chosen;
      return Boolean(found?.[name] || likely || chosen !== AUTOMATIC);
    },
    read(pointer, reading) {
      reading.add(pointer, field);
      if (select.value === start) return given;
      if (select.value === AUTOMATIC) return undefined;
      if (select.value === UNUSED) return null;
      if (select.value !== TYPED) return select.value.slice(HEADER.length);
      if (!typed.value.trim()) reading.refuse(pointer, "Type the header as the file spells it");
      return typed.value.trim();
    },
  };
}

/** The columns that are in use stand in view, to be confirmed, and the others are folded away. */
export function columnsEditor(schema, { value }, { title, meanings }) {
  const editors = schema.propertyNames.enum.map((name) => [
    name,
    columnEditor(name, meanings[name], value?.[name]),
  ]);
  const [inUse, unused] = [element("div", { class: "fields" }), element("div", { class: "fields" })];
  const more = disclosure("Other columns", unused);

  /** `found` maps fields to the headers that were used, and `likelyFor(field)` gives a refusal's candidates. */
  function offer(headers, found, likelyFor = () => undefined) {
    for (const [name, editor] of editors) {
      const matters = editor.offer({ headers, found, likely: likelyFor(name) });
      (matters ? inUse : unused).append(editor.node);
    }
    more.firstChild.textContent = inUse.hasChildNodes() ? "Other columns" : "Choose them yourself";
  }
  offer([]);
  const node = element("fieldset", { class: "columns", tabindex: -1 }, element("legend", {}, title));
  const field = new Field(title, node, withoutJson);
  node.append(field.message, inUse, more);
  return {
    node,
    offer,
    read(pointer, reading) {
      reading.add(pointer, field);
      const chosen = editors
        .map(([name, editor]) => [name, editor.read(`${pointer}/${name}`, reading)])
        .filter(([, header]) => header !== undefined);
      return chosen.length ? Object.fromEntries(chosen) : undefined;
    },
  };
}
