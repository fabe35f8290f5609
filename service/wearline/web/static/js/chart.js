// A chart drawn by the service. As an <img>, nothing in it can run or load anything.

import { call } from "./api.js";
import { button, download, element, fill, hint } from "./dom.js";

export class Chart {
  #image = element("img");
  #frame = element("div");
  #caption = element("figcaption");
  #shown = 0;
  node = element("figure", { class: "chart" }, this.#frame, this.#caption);

  /** The last picture stays, greyed out, until this one arrives: the page then does not jump. */
  async draw(path, body, { alt, fileName, signal }) {
    const turn = ++this.#shown;
    const isStale = () => signal.aborted || turn !== this.#shown;
    this.node.classList.add("drawing");
    this.#image.alt = "";
    fill(
      this.#caption,
      element("progress", { "aria-label": "Drawing the chart" }),
      hint("Drawing the chart…"),
    );
    try {
      const picture = await call(path, { body, accept: "image/svg+xml", signal });
      if (isStale()) return;
      URL.revokeObjectURL(this.#image.src);
      Object.assign(this.#image, { src: URL.createObjectURL(picture), alt });
      fill(this.#frame, this.#image);
      const save = button("Download the chart", () => download(picture, fileName), { class: "link" });
      fill(this.#caption, save);
    } catch (error) {
      if (isStale()) return;
      const again = () => this.draw(path, body, { alt, fileName, signal });
      fill(this.#frame);
      fill(this.#caption, hint(`No chart: ${error.message}`), button("Try again", again, { class: "link" }));
    }
    this.node.classList.remove("drawing");
  }

  clear() {
    fill(this.#frame);
  }
}
