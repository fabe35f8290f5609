// The files and fields of one or more uploads, from their schemas. What it holds survives a reload.

import { button, byId, fill, reveal } from "../dom.js";
import { editorFor } from "../form/editors.js";
import { valueOf } from "../form/field.js";
import { words } from "../format.js";
import { recall, remember } from "../memory.js";
import { formSchema, resolve } from "../spec.js";
import { notice } from "../status.js";
import { withoutJson } from "./columns.js";

const DATES = ["as_of", "log_start", "since"];

export class UploadForm {
  editors = {};
  #offers = {};

  /**
   * `name` starts the ids of the view's elements, and `slots` are the files by part. `places` lists the fields
   * of each element, by its id; all others are `readingOptions`. `special` makes a field's own editor, and
   * `hints` replace descriptions written for the API.
   */
  constructor(name, paths, { slots, places, special = {}, hints = {} }) {
    const properties = Object.assign({}, ...paths.toReversed().map((path) => formSchema(path).properties));
    const required = formSchema(paths[0]).required ?? [];
    Object.assign(this, { name, slots, special, hints, properties, required, node: byId(`${name}-form`) });
    const placed = [...Object.keys(slots), ...Object.values(places).flat()];
    this.readingOptions = Object.keys(properties).filter((field) => !placed.includes(field));
    fill(
      byId(`${name}-files`),
      Object.values(slots).map(({ node }) => node),
    );
    for (const [id, fields] of Object.entries({ ...places, [`${name}-options`]: this.readingOptions }))
      fill(
        byId(id),
        fields.filter((field) => field in properties).map((field) => this.#build(field).node),
      );
  }

  /** Brings back what the form held before a reload, and keeps it from now on. */
  async restore() {
    this.set(recall(this.name) ?? {});
    this.node.addEventListener("input", () => remember(this.name, this.values()));
    await Promise.all(Object.values(this.slots).map((slot) => slot.restore()));
  }

  /** The request's fields that are given, valid or not. */
  values(names = Object.keys(this.editors)) {
    const entries = names.map((name) => [name, this.value(name)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  value(name) {
    return this.editors[name] && valueOf(this.editors[name]);
  }

  /** Gives each named field a new editor, with its value in `values` or else empty. */
  set(values, names = Object.keys(values)) {
    for (const name of names.filter((one) => Object.hasOwn(this.editors, one))) {
      this.editors[name].node.replaceWith(this.#build(name, values[name]).node);
      if (this.#offers[name]) this.editors[name].offer(...this.#offers[name]);
      if (values[name] != null) reveal(this.editors[name].node);
    }
    this.node.dispatchEvent(new Event("input"));
  }

  replaceAll(values) {
    this.set(values, Object.keys(this.editors));
  }

  /** Tells a field's editor what the files hold, such as their headers. */
  offer(name, ...choices) {
    this.#offers[name] = choices;
    this.editors[name].offer(...choices);
  }

  /** A refusal about columns names one table, by its pointers. */
  offerHeaders({ errors, headers, candidates = {} }) {
    const table = errors[0].pointer.split("/")[1];
    if (this.editors[table]?.offer)
      this.offer(table, headers, undefined, (name) => candidates[`/${table}/${name}`]);
  }

  focus(name) {
    const control =
      this.slots[name]?.field.control ?? this.editors[name].node.querySelector("input, select, button");
    reveal(control);
    control.focus({ preventScroll: true });
    control.scrollIntoView({ block: "center" });
  }

  /** A message above the result that leaves it current. With no arguments, the last one is taken away. */
  say(tone, ...content) {
    const area = byId(`${this.name}-note`);
    fill(
      area,
      tone &&
        notice(
          tone,
          content,
          button("Dismiss", () => this.say(), { class: "link" }),
        ),
    );
    if (tone) area.scrollIntoView({ block: "nearest" });
  }

  /** Equal for as long as a request to `path` would be. */
  signature(path) {
    const versions = Object.values(this.slots).map(({ version }) => version);
    return JSON.stringify([versions, this.values(this.#fieldsOf(path))]);
  }

  /** Gives the request to `path` as {values, body}. */
  async read(path, reading) {
    const [values, body] = [{}, new FormData()];
    for (const name of this.#fieldsOf(path)) {
      const value = this.editors[name].read(`/${name}`, reading);
      if (value === undefined) continue;
      values[name] = value;
      body.set(name, typeof value === "object" ? JSON.stringify(value) : value);
    }
    const { required = [] } = formSchema(path);
    for (const [name, slot] of Object.entries(this.slots))
      for (const file of await slot.read(`/${name}`, reading, required.includes(name)))
        body.append(name, file);
    return { values, body };
  }

  #fieldsOf(path) {
    return Object.keys(this.editors).filter((name) => name in formSchema(path).properties);
  }

  #build(name, value) {
    const schema = resolve(this.properties[name]);
    if (DATES.includes(name)) schema.default = "YYYY-MM-DD"; // shown in the empty box
    schema.description = this.hints[name] ?? schema.description.replace(/ In a form, .*/, "");
    const place = { label: words(name), required: this.required.includes(name), value, reword: withoutJson };
    return (this.editors[name] = (this.special[name] ?? editorFor)(schema, place));
  }
}
