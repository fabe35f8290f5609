// Builds a form from a JSON schema. An editor is {node, read(pointer, reading)}; undefined means "not given".

import { disclosure, element, fill, option } from "../dom.js";
import { words } from "../format.js";
import { described, resolve } from "../spec.js";
import { framed, labelled, valueOf } from "./field.js";
import { listEditor, mapEditor } from "./lists.js";
import { choiceEditor, lineEditor, switchEditor, textEditor, ticksEditor } from "./values.js";

/** `place` is {label, required, value, reword?}. */
export function editorFor(reference, place) {
  const schema = resolve(reference);
  if (schema.discriminator) return unionEditor(schema, place);
  if (schema.properties) return objectEditor(schema, place);
  if (schema.items || schema.additionalProperties) return collectionEditor(schema, place);
  if (schema.enum) return choiceEditor(schema, place);
  return (schema.type === "boolean" ? switchEditor : textEditor)(schema, place);
}

function collectionEditor(schema, place) {
  const item = resolve(schema.items ?? schema.additionalProperties);
  if (schema.items && item.enum) return ticksEditor(schema, place);
  if (schema.items && !item.discriminator && !item.properties) return lineEditor(schema, place);
  const title = item.title?.match(/[A-Z][a-z]*$/)?.[0] ?? "Entry"; // ScheduleAsset is an Asset
  const editorOf = (value) =>
    item.properties
      ? propertiesEditor(item, value)
      : editorFor(item, { label: title, required: true, value });
  return (schema.items ? listEditor : mapEditor)(schema, { ...place, noun: title.toLowerCase() }, editorOf);
}

/**
 * The named properties of an object, or all of them, with no frame around. With `upfront`, the others are
 * folded away. `special` has what makes a property's own editor, by its name.
 */
export function propertiesEditor(reference, value, { names, upfront, special = {} } = {}) {
  const { properties, required = [] } = resolve(reference);
  const editors = (names ?? Object.keys(properties)).map((name) => {
    const place = { label: words(name), required: required.includes(name), value: value?.[name] };
    return { name, ...(special[name] ?? editorFor)(properties[name], place) };
  });
  const folded = editors.filter(({ name }) => upfront && !upfront.includes(name));
  const nodesOf = (some) => some.map(({ node }) => node);
  const more = folded.length > 0 && disclosure("More", element("div", { class: "fields" }, nodesOf(folded)));
  if (folded.some(({ name }) => value?.[name] != null)) more.open = true;
  return {
    node: element("div", { class: "fields" }, nodesOf(editors.filter((one) => !folded.includes(one))), more),
    read(pointer, reading) {
      const entries = editors.map(({ name, read }) => [name, read(`${pointer}/${name}`, reading)]);
      return Object.fromEntries(entries.filter(([, given]) => given !== undefined));
    },
  };
}

/** An optional object has a tick box that includes it. */
function objectEditor(schema, { label, required, value }) {
  const inner = propertiesEditor(schema, value);
  const box = element("input", { type: "checkbox", checked: required || value != null });
  const update = () => (inner.node.hidden = !box.checked);
  box.addEventListener("input", update);
  update();
  const legend = required ? label : element("label", {}, box, label);
  const { node, field } = framed(label, schema.description, legend, inner.node);
  return {
    node,
    read(pointer, reading) {
      reading.add(pointer, field);
      return box.checked ? inner.read(pointer, reading) : undefined;
    },
  };
}

function unionEditor(schema, { label, required, value }) {
  const tag = schema.discriminator.propertyName;
  const variants = new Map(
    schema.oneOf.map(resolve).map((variant) => [variant.properties[tag].const, variant]),
  );
  const choices = [...variants.keys()].map((name) => option(name, words(name)));
  const select = element("select", {}, !required && option("", "None"), choices);
  if (value) select.value = value[tag];
  const chooser = labelled(words(tag), select);
  const body = element("div");
  const visited = new Map();
  let inner;

  // A variant that is chosen again has its own values back. A new one takes those with the same names.
  function show(values) {
    const variant = variants.get(select.value);
    const names = Object.keys(variant?.properties ?? {}).filter((name) => name !== tag);
    inner = variant && (visited.get(variant) ?? propertiesEditor(variant, values, { names }));
    visited.set(variant, inner);
    fill(chooser.note, described(variant?.description));
    fill(body, inner?.node);
  }
  select.addEventListener("input", () => show(inner && valueOf(inner)));
  show(value);

  const { node, field } = framed(label, schema.description, label, chooser.node, body);
  return {
    node,
    read(pointer, reading) {
      reading.add(pointer, field);
      reading.add(`${pointer}/${tag}`, chooser.field);
      return inner && { [tag]: select.value, ...inner.read(pointer, reading) };
    },
  };
}
