// Where an error can be shown, and the record of those places by JSON pointer.

import { Problem } from "../api.js";
import { element, hint, newId, reveal } from "../dom.js";
import { described, plain } from "../spec.js";

// As in "C_sp, the cost of…": the paper's symbol, which reads better beside the label.
const LEADING_SYMBOL = /^(\p{L}(?:_[A-Za-z]+|[ᵢₙ₀])?)( \([^)]+\))?[,.] (.+)/su;

const fieldsAtFault = new Set();

/** Before a form is sent again. A field that has left the page may come back, so it is cleared too. */
export function clearErrors(form) {
  for (const field of fieldsAtFault)
    if (form.contains(field.message) || !field.message.isConnected) field.setError("");
}

/** A place for an error. `control` is marked invalid until it is edited, and takes the focus. */
export class Field {
  error = "";
  message = element("p", { class: "error", id: newId(), hidden: true });

  constructor(label, control, reword = (text) => text) {
    Object.assign(this, { label, control, reword });
    const others = control.getAttribute("aria-describedby") ?? "";
    control.setAttribute("aria-describedby", `${this.message.id} ${others}`.trim());
    control.addEventListener("input", () => this.setError(""));
  }

  setError(text) {
    this.error = text && plain(this.reword(text));
    this.message.textContent = this.error;
    this.message.hidden = !text;
    this.control.setAttribute("aria-invalid", Boolean(text));
    fieldsAtFault[text ? "add" : "delete"](this);
    if (text) reveal(this.message);
  }

  focus() {
    reveal(this.control);
    this.control.focus({ preventScroll: true });
    (this.error ? this.message : this.control).scrollIntoView({ block: "center" });
  }
}

/** A control with its label, its description and its place for an error. */
export function labelled(label, control, description = "", { wide = false, reword } = {}) {
  control.id = newId();
  const [, symbol, alias = "", rest] = description.match(LEADING_SYMBOL) ?? [];
  const text = symbol
    ? rest.charAt(0).toUpperCase() + rest.slice(1).replace(/\.?$/, `${alias}.`)
    : description;
  const note = element("p", { class: "hint", id: newId() }, described(text));
  control.setAttribute("aria-describedby", note.id);
  const field = new Field(label, control, reword);
  const name = element("label", { for: control.id }, label);
  const caption = element("span", {}, name, symbol && [" ", element("var", {}, described(symbol))]);
  const node = element(
    "div",
    { class: wide ? "field wide" : "field" },
    caption,
    control,
    field.message,
    note,
  );
  return { field, node, note };
}

/** The same for a group of controls. */
export function framed(label, description, legend, ...children) {
  const node = element("fieldset", { tabindex: -1 }, element("legend", {}, legend));
  const field = new Field(label, node);
  node.append(hint(described(description)), field.message, ...children.flat());
  return { node, field };
}

/** What an editor holds, valid or not. */
export const valueOf = (editor) => editor.read("", new Reading());

/** One pass over a form. It notes each field's pointer and what cannot be sent. */
export class Reading {
  #fields = new Map();
  errors = [];

  add(pointer, field) {
    this.#fields.set(pointer, field);
  }

  refuse(pointer, message) {
    this.errors.push({ pointer, message });
  }

  throwIfRefused() {
    if (this.errors.length) throw new Problem(422, this.errors);
  }

  /** Shows an error at the field that the pointer names, or else at the nearest one around it. */
  mark(pointer, message) {
    for (let at = pointer; at; at = at.slice(0, at.lastIndexOf("/"))) {
      const field = this.#fields.get(at);
      if (!field) continue;
      field.setError(message);
      return field;
    }
    return null;
  }
}
