// The slider that steps through the layers of a result whose communities change.

import { button, element } from "./dom.js";

const PLAYING_PAUSE = 900; // milliseconds

export class LayerSlider {
  constructor(onChange, signal) {
    this.onChange = onChange;
    this.input = element("input", {
      type: "range",
      min: -1,
      "aria-label": "Layer",
      oninput: () => this.move(this.slice),
    });
    this.input.onpointerdown = () => this.stop();
    this.name = element("b");
    this.play = button("▶", "Play through the layers", () => (this.timer ? this.stop() : this.start()));
    this.element = element("div.slider", { hidden: true }, this.play, this.input, this.name);
    signal.addEventListener("abort", () => this.stop());
  }

  /** -1 stands for all layers together. */
  get slice() {
    return this.slices ? Number(this.input.value) : -1;
  }

  /** It stays at its layer if the new result has that one too. */
  show(slices) {
    const name = this.slices?.names[this.slice];
    [this.slices, this.element.hidden] = [slices, !slices];
    if (!slices) return this.stop();
    this.input.max = slices.names.length - 1;
    this.set(slices.names.indexOf(name));
  }

  set(slice) {
    this.input.value = slice;
    this.name.textContent = this.input.ariaValueText = this.slices.names[slice] ?? "All layers";
  }

  move(slice) {
    this.set(slice);
    this.onChange();
  }

  /** Playing passes over empty layers, and ends at the last one. */
  start() {
    const next = (from) =>
      this.slices.names.findIndex((_, at) => at > from && this.slices.starts[at + 1] > this.slices.starts[at]);
    const step = () => (next(this.slice) < 0 ? this.stop() : this.move(next(this.slice)));
    this.move(next(next(this.slice) < 0 ? -1 : this.slice));
    [this.timer, this.play.textContent] = [setInterval(step, PLAYING_PAUSE), "■"];
  }

  stop() {
    clearInterval(this.timer);
    [this.timer, this.play.textContent] = [0, "▶"];
  }
}
