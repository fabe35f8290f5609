// The upload's fields, from its schema, in the page's three steps.

import { byId, fill } from "../dom.js";
import { propertiesEditor } from "../form/editors.js";
import { Field } from "../form/field.js";
import { counted, words } from "../format.js";
import { formSchema } from "../spec.js";
import { columnsEditor, withoutJson } from "./columns.js";

export const UPLOAD = "/v1/advice/upload";

const COSTS = ["replacement_cost", "reward_rate", "time_unit"];
const MORE_COSTS = ["cost_per_repair", "repair_cost_rate", "replacement_time", "replacement_cost_rate"];
const PLACED = ["file", "columns", ...COSTS, ...MORE_COSTS];

export class AdviceForm {
  #schema = formSchema(UPLOAD);
  #fileField = new Field("File", byId("file"), withoutJson);
  #editors = {};
  file = null;

  constructor() {
    byId("file-field").append(this.#fileField.message);
    this.setCosts({});
    this.#resetReading();
  }

  setCosts(values) {
    this.#build("costs", COSTS, values);
    this.#build("more-costs", MORE_COSTS, values);
  }

  /** What was settled about the last file, such as its date order, may be wrong for this one. */
  setFile(file, caption) {
    this.file = file;
    byId("file-name").textContent = file.name;
    byId("file-hint").textContent = caption;
    byId("drop-zone").classList.add("filled");
    this.#fileField.setError("");
    this.#resetReading();
  }

  showReport({ headers, columns, rows_read: rows }) {
    this.columns.offer(headers, columns);
    const used = Object.keys(columns).map((name) => words(name).toLowerCase());
    byId("reading-hint").textContent = `Read ${counted(rows, "row")}, with columns for: ${used.join(", ")}.`;
  }

  costs(reading) {
    return { ...this.#editors.costs.read("", reading), ...this.#editors["more-costs"].read("", reading) };
  }

  read(reading) {
    reading.add("/file", this.#fileField);
    const body = new FormData();
    if (this.file) body.set("file", this.file);
    else reading.refuse("/file", "Choose a file, or try the example");
    const values = {
      ...this.costs(reading),
      columns: this.columns.read("/columns", reading),
      ...this.#editors.options.read("", reading),
    };
    for (const [name, value] of Object.entries(values)) {
      body.set(name, typeof value === "object" ? JSON.stringify(value) : value);
    }
    return body;
  }

  /** A browser loses its hold on a file that is saved again, and an upload would just fail to connect. */
  async checkFile(reading) {
    try {
      await this.file?.slice(0, 1).arrayBuffer();
    } catch {
      reading.refuse("/file", "The file cannot be read, or has changed since you chose it. Choose it again.");
    }
  }

  #resetReading() {
    this.columns = columnsEditor(this.#schema.properties.columns);
    fill(byId("columns"), this.columns.node);
    this.#build(
      "options",
      Object.keys(this.#schema.properties).filter((name) => !PLACED.includes(name)),
    );
    byId("reading-hint").textContent = "Columns, dates and order types are recognised when the file is read.";
  }

  #build(id, names, values) {
    this.#editors[id] = propertiesEditor(this.#schema, values, { names, reword: withoutJson });
    fill(byId(id), this.#editors[id].node);
  }
}
