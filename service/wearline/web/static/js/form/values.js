// Editors for single values, and for lists of them on one line.

import { element, newId, option } from "../dom.js";
import { words } from "../format.js";
import { resolve } from "../spec.js";
import { framed, labelled } from "./field.js";
import { isMoney, readNumber, understood, writeNumber } from "./numbers.js";

const MAYBE_THOUSANDS = /(?<![\d.])\d{1,3},\d{3}(?!\d)/;
const CHOICE_NAMES = {
  dmy: "Day, month, year",
  mdy: "Month, day, year",
  ymd: "Year, month, day",
  ".": "Point: 1,234.56",
  ",": "Comma: 1.234,56",
  true: "Yes",
  false: "No",
};

const isNumeric = (schema) => schema.type === "number" || schema.type === "integer";

function editor({ field, node }, required, valueOf) {
  const read = (pointer, reading) => {
    reading.add(pointer, field);
    const value = valueOf(pointer, reading);
    if (value === undefined && required) reading.refuse(pointer, "This is required");
    return value;
  };
  if (required) field.control.setAttribute("aria-required", "true");
  return { node, field, read };
}

/**
 * A box whose text `split` cuts into entries of the kind `item`. It is for text even where they are numbers,
 * since <input type=number> reads "1,500" as 1.5 or as 1500 depending on the browser's language.
 */
function typedBox(item, { label, description, split, wide, reword, ...attributes }) {
  const box = element("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
  const parts = labelled(label, box, description, { wide, reword });
  if (!isNumeric(item)) return { ...parts, entries: () => split(box.value) };

  const echo = element("p", { class: "understood", id: newId() });
  const update = () => (echo.textContent = understood(split(box.value), isMoney(label)));
  box.after(echo);
  box.setAttribute("aria-describedby", `${box.getAttribute("aria-describedby")} ${echo.id}`);
  box.addEventListener("input", update);
  update();
  // Text that is no number is refused, and given as it is so that the editor can be rebuilt with it.
  const entries = (pointer, reading) =>
    split(box.value).map((text) => {
      const { value = text, problem } = readNumber(text, isMoney(label));
      if (problem) reading.refuse(pointer, problem);
      return value;
    });
  return { ...parts, entries };
}

/** `schema.suggestions` is the id of a datalist. */
export function textEditor(schema, { label, required, value, reword }) {
  const parts = typedBox(schema, {
    label,
    reword,
    description: schema.description,
    split: (text) => [text.trim()].filter(Boolean),
    value: value == null ? null : writeNumber(value, isMoney(label)),
    placeholder: required ? null : String(schema.default ?? "optional"),
    // A phone's keypad for decimals has no minus sign.
    inputmode: isNumeric(schema) && schema.minimum >= 0 ? "decimal" : null,
    list: schema.suggestions,
  });
  return editor(parts, required, (pointer, reading) => parts.entries(pointer, reading)[0]);
}

/** A default that nobody asked for is left to the service. */
const unlessDefault = (chosen, schema, { required, value }) =>
  chosen === schema.default && !required && chosen !== value ? undefined : chosen;

export function choiceEditor(schema, place) {
  const { label, required, value, reword } = place;
  const select = element(
    "select",
    {},
    schema.default == null && option("", required ? "Choose…" : "Automatic"),
    schema.enum.map((choice) => option(String(choice), CHOICE_NAMES[choice] ?? words(String(choice)))),
  );
  select.value = value ?? schema.default ?? "";
  const chosen = () => schema.enum.find((choice) => String(choice) === select.value);
  const parts = labelled(label, select, schema.description, { reword });
  return editor(parts, required, () => unlessDefault(chosen(), schema, place));
}

export function switchEditor(schema, place) {
  if (schema.default == null) return choiceEditor({ ...schema, enum: [true, false] }, place);
  const box = element("input", { type: "checkbox", checked: place.value ?? schema.default });
  const parts = labelled(place.label, box, schema.description);
  return editor(parts, place.required, () => unlessDefault(box.checked, schema, place));
}

/** A tick box for each word that a list may hold. `nameOf` gives its label. */
export function ticksEditor(schema, { label, required, value }, nameOf = words) {
  const boxes = resolve(schema.items).enum.map((word) => {
    const box = element("input", { type: "checkbox", checked: [value].flat().includes(word) });
    return { word, box, node: labelled(nameOf(word), box).node };
  });
  const parts = framed(
    label,
    schema.description,
    label,
    boxes.map(({ node }) => node),
  );
  return editor(parts, required, () => {
    const ticked = boxes.filter(({ box }) => box.checked).map(({ word }) => word);
    return ticked.length ? ticked : undefined;
  });
}

/** Entries are separated by commas. One that holds a comma goes in double quotes. */
export function lineEditor(schema, { label, required, value, reword }) {
  const item = resolve(schema.items);
  const quoted = (text) => (/[,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const parts = typedBox(item, {
    label,
    reword,
    wide: true,
    description: `${schema.description ?? ""} Separate them with commas.`,
    split: (text) =>
      [...text.matchAll(/\s*"((?:[^"]|"")*)"\s*(?=,|$)|([^,]+)/g)]
        .map(([, inQuotes, bare]) => inQuotes?.replaceAll('""', '"') ?? bare.trim())
        .filter(Boolean),
    value: [value ?? []]
      .flat()
      .map((entry) => quoted(writeNumber(entry, isMoney(label))))
      .join(", "),
    placeholder: required ? null : schema.default?.join(", ") || "optional",
  });
  return editor(parts, required, (pointer, reading) => {
    const text = parts.field.control.value;
    if (isNumeric(item) && MAYBE_THOUSANDS.test(text)) {
      reading.refuse(pointer, "Write 2500 with no comma, and put a space after each comma between numbers");
      return [text];
    }
    const entries = parts.entries(pointer, reading);
    return !entries.length && (!required || schema.minItems) ? undefined : entries;
  });
}
