// One answer to a form of files and fields. It stays in view, greyed out once its inputs have changed.

import { callForJson } from "../api.js";
import { announce, byId } from "../dom.js";
import { downloadButton } from "../download.js";
import { Reading, clearErrors } from "../form/field.js";
import { onKeyChange } from "../key.js";
import { plain } from "../spec.js";
import { Status } from "../status.js";
import { remedies } from "./remedies.js";

export class Upload {
  #awaitsKey = false;
  // Signatures of the form: when it was last looked at since a request, and when it gave the result.
  #seen;
  #answered;

  /**
   * `name` starts the ids of its status and result, and `noun` is what it makes.
   * `show(answer, context)` gives the result's cards.
   */
  constructor({ name, noun, working, form, path, show }) {
    Object.assign(this, { working, form, path, show });
    this.status = new Status(byId(`${name}-status`), byId(`${name}-result`), noun);
    form.node.addEventListener("input", () => this.#follow());
    onKeyChange(() => this.#awaitsKey && this.run());
  }

  get isCurrent() {
    return this.#answered === this.form.signature(this.path);
  }

  clear() {
    this.#seen = this.#answered = undefined;
    this.status.clear();
  }

  /** Work that nobody `asked` for by a button must not take the focus from someone who is typing. */
  async run({ asked = true } = {}) {
    const { form, status, path } = this;
    const again = () => this.run();
    const reading = new Reading();
    const outputs = byId(`${form.name}-outputs`);
    const focused = document.activeElement;
    const { signal, onProgress } = status.begin(this.working, again);
    this.#seen = form.signature(path);
    this.#awaitsKey = false;
    clearErrors(form.node);
    try {
      const { values, body } = await form.read(path, reading);
      reading.throwIfRefused();
      byId(`${form.name}-welcome`).hidden = true;
      status.area.scrollIntoView({ block: "nearest" });
      const answer = await callForJson(path, { body, signal, onProgress });
      status.succeed(this.show(answer, this.#context(values, body)));
      this.#seen = this.#answered = form.signature(path);
      announce(plain(answer.summary));
      if (asked) outputs.focus({ preventScroll: true });
      if (asked || document.activeElement === focused) outputs.scrollIntoView();
    } catch (error) {
      if (signal.aborted) return;
      this.#awaitsKey = error.status === 401;
      if (error.status === 413) error.errors[0].pointer ||= "/file";
      if (error.headers) form.offerHeaders(error);
      status.fail(error, reading, again)?.focus();
    }
  }

  /** What the cards need to know of the request. */
  #context(values, body) {
    const fileNames = [...body.values()].filter((part) => part instanceof File).map(({ name }) => name);
    const stem = fileNames[0].replace(/\.[^.]*$/, "");
    const downloader = (label, { table, ending, ...rest }) => {
      const path = this.path + (table ? `?table=${table}` : "");
      return downloadButton(label, { path, body, fileName: stem + ending, ...rest });
    };
    return { form: this.form, values, fileNames, downloader, help: remedies(this.form, () => this.run()) };
  }

  #follow() {
    const signature = this.#seen && this.form.signature(this.path);
    if (signature === this.#seen) return;
    this.#seen = signature;
    this.status.pause("The inputs have changed.", () => this.run());
    if (signature === this.#answered) this.status.restore();
  }
}
