// Choosing which of the file's columns holds what.

import { element, fill, option } from "../dom.js";
import { labelled } from "../form/field.js";
import { words } from "../format.js";

const MEANINGS = {
  asset: "Required. The id of the machine.",
  failed_at: "Required. The date of the failure, with or without its time.",
  failed_time: "Only if the time of day has a column of its own.",
  restored_at: "When the asset ran again.",
  restored_time: "Only if that time of day has a column of its own.",
  downtime: "How long the outage lasted.",
  type: "Tells repairs from preventive work and replacements.",
  status: "Open, closed or cancelled.",
  breakdown: "A flag for a real outage.",
  group: "Assets that wear alike.",
  installed_at: "When the asset was new.",
  site: "Tells equal asset numbers apart.",
};
const [AUTOMATIC, UNUSED, TYPED, HEADER] = ["automatic", "unused", "typed", "header:"];
const HEADER_LIST = " The headers are: ";

/** The service's remedies are written for JSON. Here they are controls. */
export const withoutJson = (message) =>
  message
    .replace(/Name it in `columns`.*/s, "Choose its column from the list.")
    .replace("(dmy)", "(day first)")
    .replace("(mdy)", "(month first)")
    .replace('set `columns` to {"type": null}', "set the column “Type” to “Not used”");

/** A refusal has no report, but one about a column quotes the headers. */
export function headersIn({ errors = [] }) {
  const listing = errors.find(({ message }) => message.includes(HEADER_LIST))?.message.split(HEADER_LIST)[1];
  if (!listing) return null;
  const quoted = [...listing.matchAll(/(['"])((?:\\.|(?!\1)[^\\])*)\1/g)];
  return quoted.map(([, , text]) => unescaped(text)).filter((header) => !header.endsWith("..."));
}

const unescaped = (text) =>
  text.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|.)/g, (_, code) =>
    code.length > 1
      ? String.fromCharCode(parseInt(code.slice(1), 16))
      : ({ n: "\n", r: "\r", t: "\t" }[code] ?? code),
  );

function columnEditor(name) {
  const select = element("select");
  const typed = element("input", { type: "text", hidden: true, "aria-label": `Header of ${words(name)}` });
  const { node, field } = labelled(words(name), select, MEANINGS[name], { reword: withoutJson });
  select.after(typed);
  select.addEventListener("input", () => (typed.hidden = select.value !== TYPED));
  return {
    node,
    offer(headers, found) {
      const chosen = select.value || AUTOMATIC;
      const kept = chosen.startsWith(HEADER) ? [chosen.slice(HEADER.length)] : [];
      const automatic =
        !found || chosen !== AUTOMATIC ? "Automatic" : found[name] ? `${found[name]} (found)` : "None found";
      fill(
        select,
        option(AUTOMATIC, automatic),
        option(UNUSED, "Not used"),
        [...new Set([...headers, ...kept])].filter(Boolean).map((header) => option(HEADER + header, header)),
        option(TYPED, "Type a header…"),
      );
      select.value = chosen;
    },
    read(pointer, reading) {
      reading.add(pointer, field);
      if (select.value === AUTOMATIC) return undefined;
      if (select.value === UNUSED) return null;
      if (select.value !== TYPED) return select.value.slice(HEADER.length);
      if (!typed.value.trim()) reading.refuse(pointer, "Type the header as the file spells it");
      return typed.value.trim();
    },
  };
}

export function columnsEditor(schema) {
  const editors = schema.propertyNames.enum.map((name) => [name, columnEditor(name)]);
  /** `found` maps each field to the header that the service used for it. */
  function offer(headers, found) {
    for (const [, editor] of editors) editor.offer(headers, found);
  }
  offer([]);
  return {
    node: element(
      "div",
      { class: "fields" },
      editors.map(([, editor]) => editor.node),
    ),
    offer,
    read: (pointer, reading) =>
      Object.fromEntries(editors.map(([name, editor]) => [name, editor.read(`${pointer}/${name}`, reading)])),
  };
}
