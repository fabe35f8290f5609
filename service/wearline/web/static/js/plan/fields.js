// The plan's fields that no schema can describe well enough for a form.

import { disclosure, element } from "../dom.js";
import { propertiesEditor } from "../form/editors.js";
import { listEditor, mapEditor } from "../form/lists.js";
import { textEditor } from "../form/values.js";
import { number } from "../format.js";
import { resolve } from "../spec.js";

const AMOUNT = { type: "number", minimum: 0 };

/** One figure, or one for each of `yearCount()` years. Each has a box, since in a list 250,000 would be two. */
export const byYearEditor = (yearCount) => (schema, place) => {
  const given = Array.isArray(place.value) ? place.value : [];
  const flat = textEditor(
    { ...AMOUNT, description: schema.description, default: schema.default ?? "no limit" },
    { ...place, value: given.length ? undefined : place.value },
  );
  const list = element("div", { class: "fields" });
  const byYear = disclosure("Different in some years", list);
  const years = [];

  function resize() {
    const count = yearCount();
    while (years.length < count) {
      const own = { label: `${place.label} in year ${years.length + 1}`, value: given[years.length] };
      years.push(textEditor({ ...AMOUNT, default: "as above" }, own));
      list.append(years.at(-1).node);
    }
    years.forEach(({ node }, at) => (node.hidden = at >= count));
    return years.slice(0, count);
  }
  byYear.open = given.length > 0;
  byYear.addEventListener("toggle", resize);

  return {
    node: element("div", {}, flat.node, byYear),
    read(pointer, reading) {
      const usual = flat.read(pointer, reading);
      const own = resize().map((year, at) => year.read(`${pointer}/${at}`, reading));
      if (own.every((amount) => amount === undefined)) return usual;
      if (usual === undefined && own.includes(undefined))
        reading.refuse(pointer, "Enter the figure for the years that have none of their own");
      return own.map((amount) => amount ?? usual);
    },
  };
};

/** Fields that override others have been explained once already. */
function overrides(reference, placeholder, own = {}) {
  const { properties, ...rest } = resolve(reference);
  const bare = ([name, field]) => [
    name,
    {
      ...field,
      description: "",
      default: resolve(field).type === "number" ? placeholder : null,
      ...own[name],
    },
  ];
  return { ...rest, properties: Object.fromEntries(Object.entries(properties).map(bare)) };
}

export function groupCostsEditor(schema, place) {
  const costs = overrides(schema.additionalProperties, "as for all", {
    replace_with: { suggestions: "plan-groups", description: "The group that its successor is like." },
    new_running_costs: { description: "Or the successor's yearly costs, by year of age." },
  });
  const key = { title: "Group", suggestions: "plan-groups" };
  const upfront = ["replacement_cost", "replace_with"];
  return mapEditor(schema, { ...place, noun: "group", key }, (value) =>
    propertiesEditor(costs, value, { upfront }),
  );
}

export function quotesEditor(schema, place) {
  const key = { title: "Asset", suggestions: "plan-assets" };
  const editorOf = (value) => propertiesEditor(schema.additionalProperties, value);
  return mapEditor(schema, { ...place, noun: "quote", key }, editorOf);
}

const usualName = ({ budget }) => (typeof budget === "number" ? `${number(budget, 6)} a year` : undefined);

/** A scenario that is not named goes by its budget. `special` are the editors of the plan's own fields. */
export function scenariosEditor(schema, place, special) {
  const fields = overrides(schema.items, "as in the plan", { name: { default: "its budget" } });
  const names = ["budget", ...Object.keys(fields.properties).filter((name) => name !== "budget")];
  function editorOf(given = {}) {
    const value = given.name === usualName(given) ? { ...given, name: undefined } : given;
    const layout = { names, upfront: ["budget", "name"], special };
    const { node, read } = propertiesEditor({ ...fields, required: [] }, value, layout);
    return {
      node,
      read(pointer, reading) {
        const scenario = read(pointer, reading);
        const name = scenario.name ?? usualName(scenario);
        if (!name) reading.refuse(`${pointer}/name`, "Give it a budget, or a name");
        return { name, ...scenario };
      },
    };
  }
  return listEditor(schema, { ...place, noun: "scenario" }, editorOf);
}
