// The map on screen: what it shows, when it is drawn again, and what lies under the pointer.

import { Camera, boxAround } from "./camera.js";
import { button, counted, element, fill, shortened } from "./dom.js";
import { listenToGestures } from "./gestures.js";
import { Labels, ROOMY_SCALE } from "./labels.js";
import { Painter, markRadius } from "./painter.js";

const REST = 140; // milliseconds without a move, after which a crowded map is drawn in full
const MIN_PICKING_SCALE = 6;
const MAX_FEW = 60;

export class MapView {
  camera = new Camera();
  labels = new Labels();
  layersOn = new Set();
  focus = {};
  isLassoOn = false;

  /** `card` lies over the map. `onPaint` gets the numbers of ties in view and drawn. */
  constructor({ card, onSelect, onPaint, signal }) {
    Object.assign(this, { card, onSelect, onPaint });
    const canvas = element("canvas");
    this.painter = new Painter(canvas);
    this.tip = element("div.tip", { hidden: true });
    this.loop = element("div.loop");
    const help = "Map of the communities. Arrow keys move it, plus and minus zoom, and 0 shows all of it.";
    this.surface = element(
      "div.surface",
      { tabindex: 0, role: "application", "aria-label": help },
      canvas,
      this.labels.element,
      this.loop,
      this.tip,
    );
    this.lassoButton = button("◌", "Lasso: draw around nodes to select them (or hold Shift)", () =>
      this.setLasso(!this.isLassoOn),
    );
    this.tools = element(
      "div.tools",
      {},
      button("+", "Zoom in", () => this.move((camera) => camera.zoom(1.6))),
      button("−", "Zoom out", () => this.move((camera) => camera.zoom(1 / 1.6))),
      button("⌂", "Show the whole map", () => this.home()),
      this.lassoButton,
    );
    this.element = element("div.map", {}, this.surface, this.tools, card);
    listenToGestures(this.surface, this, signal);
    const sizes = new ResizeObserver(() => this.resize());
    const themes = new MutationObserver(() => setTimeout(() => this.draw(), 300));
    sizes.observe(this.surface);
    themes.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
    signal.addEventListener("abort", () => [sizes, themes].forEach((observer) => observer.disconnect()));
  }

  show(scene, layout, keepsZoom) {
    Object.assign(this, { scene, layout });
    this.camera.isHome ||= !keepsZoom;
    this.resize();
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.surface;
    if (!width || !this.scene) return; // a hidden tab has no size
    Object.assign(this.camera, { width, height }).limit(this.layout);
    if (this.camera.isHome) this.camera.home(this.layout);
    this.draw();
  }

  home() {
    this.camera.home(this.layout);
    this.draw();
  }

  /** Lights up the selection and dims the rest. A single node's neighbours stay lit. */
  setFocus(selection, nodes) {
    const { scene } = this;
    this.focus = {};
    if (nodes.length) {
      const node = selection.nodes?.length === 1 ? nodes[0] : undefined;
      const layers = scene.ties.filter((layer) => this.layersOn.has(layer.name) || !layer.isDrawn);
      const around = node === undefined ? [] : layers.flatMap((layer) => scene.neighboursOf(node, layer));
      const [isChosen, isLit] = [new Uint8Array(scene.placed), new Uint8Array(scene.placed)];
      for (const one of nodes) isChosen[one] = isLit[one] = 1;
      for (const one of around) isLit[one] = 1;
      const isFew = Boolean(selection.nodes) && nodes.length <= MAX_FEW;
      this.focus = { node, group: selection.nodes ? undefined : selection, nodes, around, isChosen, isLit, isFew };
    }
    this.draw();
  }

  /** Brings the selection into view. */
  reveal() {
    const { scene, camera, layout, focus } = this;
    if (!focus.nodes || !camera.width) return;
    const [x, y] = [layout.points[2 * focus.node], layout.points[2 * focus.node + 1]];
    const box = boxAround(focus.node === undefined ? focus.nodes : focus.around, layout.points);
    if (Number.isFinite(x)) {
      // As close as the neighbours in its own community allow.
      const near = focus.around.filter((node) => scene.homes[node] === scene.homes[focus.node]);
      const [left, bottom, right, top] = boxAround([focus.node, ...near], layout.points);
      const [wide, high] = [Math.max(x - left, right - x), Math.max(y - bottom, top - y)];
      const fitting = camera.fittingScale([-wide, -high, wide, high], this.coveredWidth());
      camera.scale = Math.max(layout.isGiven ? camera.scale : fitting, ROOMY_SCALE);
      camera.centre(x, y, this.coveredWidth());
    } else if (box) camera.fit(box, this.coveredWidth());
    this.draw();
  }

  /** After a click on the map it moves only if the card would hide what was clicked. */
  uncover([x]) {
    const hidden = x + 60 - (this.camera.width - this.coveredWidth());
    if (hidden > 0 && this.coveredWidth()) this.move((camera) => camera.pan(-hidden, 0));
  }

  coveredWidth() {
    return !this.card.hidden && this.card.offsetTop < this.camera.height ? this.card.offsetWidth + 8 : 0;
  }

  move(change) {
    change(this.camera);
    this.tip.hidden = true;
    this.draw(this.painter.isHeavy);
  }

  draw(isPassing = false) {
    clearTimeout(this.resting);
    if (isPassing) this.resting = setTimeout(() => this.draw(), REST);
    this.isStale ||= !isPassing;
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (!this.scene || !this.camera.width) return;
      const boxOf = (one) => [
        one.offsetLeft,
        one.offsetTop,
        one.offsetLeft + one.offsetWidth,
        one.offsetTop + one.offsetHeight,
      ];
      const covered = [this.tools, this.card].map(boxOf);
      if (this.isStale) this.onPaint(this.painter.paint(this));
      else this.painter.shift(this);
      this.isStale = false;
      this.labels.update(this, covered);
    });
  }

  /** A name, a node that is large enough to aim at, or else the community around that point. */
  selectionAt([x, y]) {
    const { scene, camera, layout } = this;
    const named = this.labels.at(x, y);
    if (named || !scene) return named;
    let [nearest, least] = [-1, Infinity];
    for (const node of scene.byProminence) {
      const squared =
        (camera.screenX(layout.points[2 * node]) - x) ** 2 + (camera.screenY(layout.points[2 * node + 1]) - y) ** 2;
      if (squared < least) [nearest, least] = [node, squared];
    }
    const canAim =
      camera.scale >= MIN_PICKING_SCALE || layout.isGiven || (this.focus.isFew && this.focus.isLit[nearest]);
    if (canAim && Math.sqrt(least) <= markRadius(this, nearest) + 2) return { nodes: [nearest] };
    return !layout.isGiven && Math.sqrt(least) < 1.1 * camera.scale + 2 ? scene.homeOf(nearest) : undefined;
  }

  click(point) {
    this.onSelect(this.selectionAt(point) ?? null);
    this.uncover(point);
  }

  hover(point) {
    const { scene, tip, camera } = this;
    const found = point && this.selectionAt(point);
    tip.hidden = !found;
    this.surface.style.cursor = this.isLassoOn ? "crosshair" : found ? "pointer" : "";
    if (!found) return;
    const [node] = found.nodes ?? [];
    const lines = found.nodes
      ? [scene.names[node], scene.titleOf(scene.homeOf(node))]
      : [scene.titleOf(found), counted(scene.sizeOf(found), "member")];
    fill(tip, element("b", {}, shortened(lines[0], 160)), element("div", {}, lines[1]));
    const [left, top] = [Math.min(point[0] + 12, camera.width - tip.offsetWidth), point[1] + 16];
    tip.style.transform = `translate(${left}px, ${top + tip.offsetHeight > camera.height ? top - 28 - tip.offsetHeight : top}px)`;
  }

  setLasso(isOn) {
    this.isLassoOn = isOn;
    this.lassoButton.setAttribute("aria-pressed", isOn);
  }

  drawLasso(path) {
    this.loop.style.clipPath =
      path.length > 2 ? `polygon(evenodd, ${path.map(([x, y]) => `${x}px ${y}px`).join(",")})` : "";
  }

  lasso(path) {
    const { camera, layout, scene } = this;
    const nodes = scene.byProminence.filter((node) =>
      encloses(path, camera.screenX(layout.points[2 * node]), camera.screenY(layout.points[2 * node + 1])),
    );
    this.setLasso(false);
    this.onSelect(nodes.length ? { nodes: Array.from(nodes) } : null);
  }
}

/** A ray from a point inside crosses the path an odd number of times. */
function encloses(path, x, y) {
  let isInside = false;
  for (let at = 0, last = path.at(-1); at < path.length; last = path[at++]) {
    const next = path[at];
    if (next[1] > y !== last[1] > y && x < next[0] + ((y - next[1]) * (last[0] - next[0])) / (last[1] - next[1]))
      isInside = !isInside;
  }
  return isInside;
}
