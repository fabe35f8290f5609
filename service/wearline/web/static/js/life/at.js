// The covariates of the unit that a fit describes. They are known once the table has been read.

import { element, fill } from "../dom.js";
import { framed, valueOf } from "../form/field.js";
import { choiceEditor, textEditor } from "../form/values.js";
import { number } from "../format.js";

// A header is matched whatever its case and punctuation.
const HEADER_ORDER = new Intl.Collator("en", { sensitivity: "base", ignorePunctuation: true });

/** `asked()` gives the covariates that are to be fitted. A value for any other is neither shown nor sent. */
export function atEditor({ value: given = {} }, asked) {
  const label = "Describe a unit with";
  const list = element("div", { class: "fields" });
  const { node, field } = framed(label, "", label, list);
  let editors = new Map();

  function editorOf({ name, levels, at }) {
    const place = { label: name, value: editors.has(name) ? valueOf(editors.get(name)) : given[name] };
    if (levels) return choiceEditor({ enum: levels }, place);
    return textEditor(
      {
        type: typeof at === "string" ? "string" : "number",
        default: typeof at === "number" ? number(at) : null,
      },
      place,
    );
  }

  function offer(covariates) {
    editors = new Map(covariates.map((covariate) => [covariate.name, editorOf(covariate)]));
    fill(
      list,
      [...editors.values()].map((editor) => editor.node),
    );
    node.hidden = !editors.size;
  }
  offer(Object.entries(given).map(([name, at]) => ({ name, at })));

  return {
    node,
    offer,
    read(pointer, reading) {
      reading.add(pointer, field);
      for (const [name, editor] of editors)
        editor.node.hidden = !asked().some((one) => HEADER_ORDER.compare(one, name) === 0);
      const entries = [...editors]
        .filter(([, editor]) => !editor.node.hidden)
        .map(([name, editor]) => [name, editor.read(`${pointer}/${name}`, reading)])
        .filter(([, value]) => value !== undefined);
      node.hidden = [...editors.values()].every((editor) => editor.node.hidden);
      return entries.length ? Object.fromEntries(entries) : undefined;
    },
  };
}
