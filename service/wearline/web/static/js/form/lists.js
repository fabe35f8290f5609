// Editors whose entries can be added and removed. `editorOf(value)` makes the editor of one entry.

import { button, element } from "../dom.js";
import { framed, valueOf } from "./field.js";
import { textEditor } from "./values.js";

/** `titleOf(editor, index)` names a folded entry. */
function growing({ label, description, noun, values, editorOf, titleOf }) {
  const list = element("div", { class: "entries" });
  const add = button(`Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`, () => {
    const { node } = append();
    node.open = true;
    changed();
    node.querySelector("input, select").focus();
  });
  const { node, field } = framed(label, description, label, list, add);
  const changed = () => node.dispatchEvent(new Event("input", { bubbles: true }));
  let entries = [];

  function append(value) {
    const [editor, title] = [editorOf(value), element("summary")];
    const remove = button(`Remove this ${noun}`, () => {
      entries = entries.filter((other) => other !== entry);
      entry.node.remove();
      changed();
      add.focus();
    });
    const entry = { editor, title, node: element("details", {}, title, editor.node, remove) };
    entries.push(entry);
    list.append(entry.node);
    return entry;
  }
  const retitle = () => entries.forEach(({ editor, title }, at) => (title.textContent = titleOf(editor, at)));
  node.addEventListener("input", retitle);
  for (const value of values) append(value);
  if (entries.length === 1) entries[0].node.open = true;
  retitle();
  return { node, field, editors: () => entries.map(({ editor }) => editor) };
}

export function listEditor({ description }, { label, required, value, noun }, editorOf) {
  const titleOf = (editor, at) => {
    const { name, id } = valueOf(editor) ?? {};
    return `${noun[0].toUpperCase()}${noun.slice(1)} ${name ?? id ?? at + 1}`;
  };
  const values = value ?? [];
  const { node, field, editors } = growing({ label, description, noun, values, editorOf, titleOf });
  return {
    node,
    read(pointer, reading) {
      reading.add(pointer, field);
      if (!editors().length && !required) return undefined;
      return editors().map((editor, at) => editor.read(`${pointer}/${at}`, reading));
    },
  };
}

/** An object whose keys the user chooses, such as costs by group. `key` is their schema, with a `title`. */
export function mapEditor({ description }, { label, value, noun, key = { title: "Name" } }, editorOf) {
  function pairOf([name, inner] = []) {
    const pair = [textEditor(key, { label: key.title, required: true, value: name }), editorOf(inner)];
    return { pair, node: element("div", { class: "fields" }, pair[0].node, pair[1].node) };
  }
  const { node, field, editors } = growing({
    label,
    description,
    noun,
    values: Object.entries(value ?? {}),
    editorOf: pairOf,
    titleOf: ({ pair: [name] }) => valueOf(name) ?? `New ${noun}`,
  });
  return {
    node,
    read(pointer, reading) {
      reading.add(pointer, field);
      const entries = new Map();
      for (const [nameEditor, inner] of editors().map(({ pair }) => pair)) {
        const name = valueOf(nameEditor) ?? "";
        const own = `${pointer}/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`;
        if (entries.has(name)) reading.refuse(own, "This is listed twice");
        entries.set(name, inner.read(own, reading));
        nameEditor.read(own, reading);
      }
      return entries.size ? Object.fromEntries(entries) : undefined;
    },
  };
}
