// A place for a file, which is dropped on it or chosen.

import { button, element, newId } from "../dom.js";
import { Field } from "../form/field.js";
import { number } from "../format.js";
import { pack, recall, remember, unpack } from "../memory.js";
import { withoutJson } from "./columns.js";

export class FileSlot {
  files = [];
  /** Grows with each change, since a file of the same name may have other rows. */
  version = 0;
  #name = element("p", { class: "file-name" });
  #caption = element("p", { class: "hint", id: newId() });

  /**
   * `onChange` follows the user's choice or removal of a file. `onExample` offers one while the slot is empty.
   * With `multiple`, several files make one table.
   */
  constructor({ label, prompt, help, multiple = false, onChange, onExample }) {
    Object.assign(this, { noun: label.toLowerCase(), prompt, help, multiple, onChange });
    const input = element("input", {
      type: "file",
      id: newId(),
      class: "unseen",
      multiple,
      "aria-describedby": this.#caption.id,
      onchange: () => {
        if (input.files.length) this.take([...input.files]);
        input.value = ""; // so that the same file can be chosen again once it has been corrected
      },
    });
    this.field = new Field(label, input, withoutJson);
    const empty = () => {
      input.focus();
      this.take([]);
    };
    const buttons = element(
      "div",
      { class: "buttons" },
      input,
      element("label", { for: input.id, class: "button" }, `Choose the ${this.noun}`),
      onExample && button("Try the example", () => onExample(), { class: "if-empty" }),
      button("Remove", empty, { class: "if-filled", "aria-label": `Remove the ${this.noun}` }),
    );
    this.zone = element("div", { class: "drop-zone" }, this.#name, this.#caption, buttons);
    this.node = element("div", { class: "field" }, this.zone, this.field.message);
    this.#show([]);
  }

  get isFilled() {
    return this.files.length > 0;
  }

  take(files) {
    this.set(files);
    this.onChange();
  }

  set(files, caption) {
    this.#show(files, caption);
    this.#keep(files, caption);
  }

  /** Brings back the files from before a reload, or asks for them if they were too large to keep. */
  async restore() {
    const { names = [], caption } = recall(this.noun) ?? {};
    const [contents, version] = [recall(`${this.noun}/contents`), this.version];
    if (!names.length) return;
    if (!contents)
      return this.field.setError(`The browser could not keep ${names.join(", ")}. Choose it again.`);
    const files = await Promise.all(names.map((name, at) => unpack(contents[at], name)));
    if (version === this.version) this.#show(files, caption ?? "As it was when you chose it");
  }

  /**
   * Gives copies. A browser loses its hold on a file that is saved again, and a later download of the answer
   * would just fail to connect.
   */
  async read(pointer, reading, required) {
    reading.add(pointer, this.field);
    if (required && !this.isFilled) reading.refuse(pointer, "Choose a file, or try the example");
    try {
      return await Promise.all(
        this.files.map(async (file) => new File([await file.arrayBuffer()], file.name)),
      );
    } catch {
      reading.refuse(pointer, "The file cannot be read, or has changed since you chose it. Choose it again.");
      return [];
    }
  }

  #show(files, caption) {
    this.files = files;
    this.version++;
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    this.#name.textContent = files.map((file) => file.name).join(", ") || this.prompt;
    this.#caption.textContent = caption ?? (this.isFilled ? `${number(bytes / 1000, 3)} kB` : this.help);
    this.zone.classList.toggle("filled", this.isFilled);
    this.field.setError("");
    this.zone.dispatchEvent(new Event("input", { bubbles: true }));
  }

  async #keep(files, caption) {
    const { version } = this;
    remember(`${this.noun}/contents`);
    remember(this.noun, { names: files.map((file) => file.name), caption });
    const contents = await Promise.all(files.map(pack));
    if (version === this.version && contents.every(Boolean)) remember(`${this.noun}/contents`, contents);
  }
}
