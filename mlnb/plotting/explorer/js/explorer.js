// The explorer as a whole. It holds the selection, and keeps the map, the card and the tables in step with it.
// A selection is null, { nodes } or { level, community }.

import { Card } from "./card.js";
import { colourings } from "./colouring.js";
import { button, counted, element, fill } from "./dom.js";
import { Legend } from "./legend.js";
import { MapView } from "./map.js";
import { Search } from "./search.js";
import { LayerSlider } from "./slider.js";
import { Tables } from "./tables.js";

export class Explorer {
  selection = null;
  closing = new AbortController();

  /** `onSelect` hears what the user selects. Without `onRename`, names cannot be changed. */
  constructor(parent, { onSelect, onRename } = {}) {
    const choose = (reveals) => (selection) => {
      this.select(selection, reveals);
      tell();
    };
    const tell = () => onSelect?.(this.selection && { ...this.selection, slice: this.scene.slice });
    const onSlide = () => {
      this.showSlice();
      this.select(this.selection, false);
      if (this.selection && !this.selection.nodes) tell();
    };
    this.slider = new LayerSlider(onSlide, this.closing.signal);
    this.card = new Card(choose(true), onRename);
    this.search = new Search(choose(true));
    this.tables = new Tables(choose(true));
    this.legend = new Legend();
    const onPaint = (ties) => {
      this.legend.showLimits(this.map, ties);
      this.element.setAttribute("aria-busy", false);
    };
    this.map = new MapView({ card: this.card.element, onSelect: choose(false), onPaint, signal: this.closing.signal });
    this.title = element("b.title", {}, "Drawing the map…");
    this.notes = element("div.notes");
    this.colourMenu = element("select", { onchange: () => this.recolour() });
    this.layoutMenu = element("select", { onchange: () => this.map.show(this.scene, this.layout(), false) });
    this.layoutChoice = element("label", { hidden: true }, "Place by", this.layoutMenu);
    const enlarge = () => (document.fullscreenElement ? document.exitFullscreen() : this.element.requestFullscreen());
    const fullScreen = document.fullscreenEnabled && button("⤢", "Full screen", enlarge);
    const bar = element(
      "div.bar",
      {},
      this.search.element,
      element("label", {}, "Colour by", this.colourMenu),
      this.layoutChoice,
      fullScreen,
    );
    const onkeydown = (event) => {
      if (event.key === "Escape") choose(false)(null);
      else if (event.key === "/" && event.target.tagName !== "INPUT") this.search.input.focus(event.preventDefault());
    };
    const parts = [
      this.title,
      this.notes,
      bar,
      this.slider.element,
      this.map.element,
      this.legend.element,
      this.tables.element,
    ];
    this.element = element("div.explorer", { tabindex: -1, "aria-busy": "true", onkeydown }, parts);
    this.element.classList.add("tex2jax_ignore", "mathjax_ignore");
    parent.append(this.element);
  }

  /** Another result of the same nodes keeps the zoom, the colouring and the switches. */
  show(scene, names, selection) {
    const earlier = this.scene;
    const isSameNodes =
      earlier?.placed === scene.placed &&
      earlier.names.every((name, node) => node >= scene.placed || name === scene.names[node]);
    this.scene = scene;
    scene.levels[0].names = names;
    this.title.textContent = scene.title;
    const notes = scene.notes.map((note) => element("p", {}, note));
    fill(
      this.notes,
      notes.length > 1
        ? element("details", {}, element("summary", {}, `${counted(notes.length, "note")} on this result`), notes)
        : notes,
    );
    this.colourings = colourings(scene);
    offer(this.colourMenu, this.colourings);
    offer(this.layoutMenu, scene.layouts);
    this.layoutChoice.hidden = scene.layouts.length < 2;
    this.switchLayers(earlier);
    const keepsZoom = isSameNodes && this.map.layout.name === this.layout().name;
    this.map.show(scene, this.layout(), keepsZoom);
    this.search.show(scene);
    this.slider.show(scene.slices);
    this.showSlice();
    this.select(selection, !earlier);
  }

  /** A layer brings its own ties with it. */
  showSlice() {
    const { scene, map, slider } = this;
    scene.showSlice(slider.slice);
    if (scene.slices) {
      map.layersOn.clear();
      const isOn = ({ name, isUsed }) => (scene.slice < 0 ? isUsed : name === scene.slices.names[scene.slice]);
      scene.ties.filter(isOn).forEach(({ name }) => map.layersOn.add(name));
    }
    this.legend.showLayers(scene, map.layersOn, () => map.setFocus(this.selection, map.focus.nodes ?? []));
    this.recolour();
    this.tables.show(scene);
  }

  rename(names) {
    this.scene.whole.names = this.scene.levels[0].names = names;
    this.search.rename();
    this.tables.show(this.scene);
    this.select(this.selection, false);
  }

  select(selection, reveals) {
    const { scene } = this;
    if (!scene) return;
    const nodes = !selection ? [] : (selection.nodes ?? scene.membersOf(selection));
    const hadFocus = this.card.element.contains(document.activeElement);
    this.selection = selection;
    this.card.show(scene, selection);
    this.map.setFocus(selection, nodes);
    this.tables.follow(selection, nodes);
    if (reveals) this.map.reveal();
    if (hadFocus && !selection) this.map.surface.focus({ preventScroll: true });
  }

  close() {
    this.closing.abort();
  }

  layout() {
    return this.scene.layouts[this.layoutMenu.selectedIndex];
  }

  recolour() {
    this.map.colouring = this.colourings[this.colourMenu.selectedIndex].make();
    this.legend.showNodes(this.scene, this.map.colouring);
    this.map.draw();
  }

  /** The layers that the method used start switched on. */
  switchLayers(earlier) {
    const { layersOn } = this.map;
    for (const { name, isUsed } of this.scene.ties) {
      if (earlier?.ties.some((layer) => layer.name === name && layer.isUsed === isUsed)) continue;
      if (isUsed) layersOn.add(name);
      else layersOn.delete(name);
    }
  }
}

/** Fills a menu, which keeps its choice if that is still on offer. */
function offer(menu, choices) {
  const chosen = menu.value;
  fill(
    menu,
    choices.map(({ name }) => element("option", { value: name, selected: name === chosen }, name)),
  );
}
