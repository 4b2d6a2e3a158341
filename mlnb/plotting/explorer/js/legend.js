// Below the map: what its colours and shapes mean, a switch for each layer, and what is left out.

import { layerStroke } from "./card.js";
import { counted, element, fill, number, shortened, swatch } from "./dom.js";
import { SHAPES } from "./painter.js";

export class Legend {
  nodes = element("div.keys");
  layers = element("div.keys.switches", { role: "group", "aria-label": "Layers" });
  limits = element("div.limits.faint");
  element = element("div.legend", {}, this.layers, this.nodes, this.limits);

  showNodes(scene, { legend }) {
    const key = (mark, text) => element("span", { title: text }, mark, shortened(text, 40));
    const types = scene.placedTypes.length > 1 ? scene.placedTypes : [];
    const keys = [
      ...legend.map(([colour, text]) => key(swatch(colour), text)),
      ...types.map((type, at) => key(`${SHAPES[at % SHAPES.length]} `, type.name)),
      scene.memberships.some((count) => count > 1) && key(element("span.swatch.ring"), "in several communities"),
      scene.marked.includes(1) && key("★ ", scene.role),
    ].filter(Boolean);
    fill(this.nodes, keys.length > 0 && element("b", {}, "Nodes"), keys);
  }

  /** The switches change the set `layersOn`, and then call `onChange`. */
  showLayers(scene, layersOn, onChange) {
    const layers = scene.ties.filter((layer) => layer.isDrawn);
    const boxes = layers.map(({ name }) =>
      element("input", { type: "checkbox", checked: layersOn.has(name), onchange: () => read() }),
    );
    const read = () => {
      layers.forEach(({ name }, at) => (boxes[at].checked ? layersOn.add(name) : layersOn.delete(name)));
      onChange();
    };
    const setAll = (text, checked) => {
      const onclick = () => read(boxes.forEach((box) => (box.checked = checked)));
      return element("button.link", { type: "button", onclick }, text);
    };
    const switches = layers.map((layer, at) => {
      const title = `${layer.name}: ${counted(layer.total, "tie")}${layer.isUsed ? "" : ", which counted for little or nothing in this result"}`;
      return element("label", { title }, boxes[at], layerStroke(layer), shortened(layer.name, 36));
    });
    fill(
      this.layers,
      layers.length > 0 && element("b", {}, "Ties"),
      layers.length > 2 && [setAll("all", true), setAll("none", false)],
      switches,
    );
  }

  showLimits({ scene, layout, layersOn }, { seen, drawn }) {
    const isPartial = scene.ties.some((layer) => layersOn.has(layer.name) && layer.ends.length / 2 < layer.total);
    const unplaced = layout.points.filter(Number.isNaN).length / 2;
    const covered = layout.isGiven ? 0 : layout.regions[0].anchors.filter((x, at) => at % 3 === 2 && x === 0).length;
    const columns = scene.types.reduce((sum, type) => sum + type.columnsLeftOut, 0);
    const sentences = [
      scene.placed < scene.total &&
        `A sample of ${number(scene.placed)} of the ${number(scene.total)} nodes is shown: the best connected of each community.`,
      drawn < seen &&
        !isPartial &&
        `A sample of ${number(drawn)} of the ${number(seen)} ties in view is drawn; zoom in for more.`,
      isPartial && `There are too many ties, so a sample of ${number(drawn)} is drawn.`,
      covered &&
        `Only in the table, as all members lie in other regions: ${counted(covered, "community", "communities")}.`,
      columns && `Left out: ${counted(columns, "attribute")}.`,
      unplaced && `Not shown for lack of a position: ${counted(unplaced, "node")}.`,
    ].filter(Boolean);
    this.limits.textContent =
      sentences.join(" ") || "Click a name or a node to read about it. Scroll to zoom, and drag to move.";
  }
}
