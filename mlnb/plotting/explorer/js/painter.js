// Draws regions, ties and nodes on a plain canvas, which is quick without a graphics card.
// `view` has the scene, the layout, the camera, the colouring, the layers that are on, and the focus.

import { clamp } from "./dom.js";

// A frame draws at most this many ties, and this many pixels of them.
const MAX_TIES = 24000;
const MAX_INK = 1.6e6;
const MAX_LIVE_MARKS = 5000;
const DIMMED = 0.16;
const CORNERS = [
  null,
  [0, -1.2, 1.2, 0, 0, 1.2, -1.2, 0],
  [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9],
  [0, -1.2, 1.1, 0.8, -1.1, 0.8],
  [0, 1.2, 1.1, -0.8, -1.1, -0.8],
];
export const SHAPES = "●◆■▲▼";

/** In pixels. Marks grow more slowly than the map, which makes room for names. */
export function markRadius({ scene, camera }, node) {
  const width = Math.min(camera.scale, 7 + camera.scale / 5, 22) * (0.42 + 0.5 * scene.prominence[node]);
  return Math.max((width / 2) * Math.sqrt(scene.areas[node]) * (scene.typeNumbers[node] ? 0.75 : 1), 0.55);
}

export class Painter {
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    this.snapshot = document.createElement("canvas");
  }

  /** Draws everything. Returns how many ties were in view, and how many of them it drew. */
  paint(view) {
    const { scene, camera, layout } = view;
    this.clear(camera);
    this.ink = getComputedStyle(this.canvas).color;
    const screen = layout.points.map((value, at) => (at % 2 ? camera.screenY(value) : camera.screenX(value)));
    const isSeen = new Uint8Array(scene.placed).map((_, node) =>
      camera.sees(layout.points[2 * node], layout.points[2 * node + 1], 20),
    );
    this.regions(view);
    const ties = this.ties(view, screen, isSeen);
    const nodes = scene.byProminence.filter((node) => isSeen[node]).reverse();
    this.nodes(view, screen, nodes);
    this.isHeavy = nodes.length + ties.drawn > MAX_LIVE_MARKS;
    if (this.isHeavy) this.keep(camera);
    return ties;
  }

  /** While a crowded map moves, its last picture moves with it, among the bare regions. */
  shift(view) {
    const { camera } = view;
    const { x, y, scale, width, height } = this.kept;
    const [wide, high] = [(width * camera.scale) / scale, (height * camera.scale) / scale];
    const box = [Math.round(camera.screenX(x) - wide / 2), Math.round(camera.screenY(y) - high / 2), wide, high];
    this.clear(camera);
    this.regions(view);
    this.pen.globalAlpha = 1;
    this.pen.clearRect(...box);
    this.pen.drawImage(this.snapshot, ...box);
  }

  keep(camera) {
    this.kept = { ...camera };
    [this.snapshot.width, this.snapshot.height] = [this.canvas.width, this.canvas.height];
    this.snapshot.getContext("2d").drawImage(this.canvas, 0, 0);
  }

  clear({ width, height }) {
    const ratio = Math.min(devicePixelRatio, 2);
    [this.canvas.width, this.canvas.height] = [Math.ceil(width * ratio), Math.ceil(height * ratio)];
    this.pen.scale(ratio, ratio);
  }

  regions(view) {
    const { scene, camera, layout, colouring, focus } = view;
    const { pen } = this;
    layout.regions.forEach(({ anchors, owners, starts, points }, level) => {
      owners.forEach((owner, line) => {
        const group = { level, community: level || owner < scene.count ? owner : -1 };
        const isChosen = focus.group?.level === level && focus.group.community === group.community;
        const radius = anchors[3 * owner + 2] * camera.scale;
        if (!camera.sees(anchors[3 * owner], anchors[3 * owner + 1], 1.3 * radius + 30) || radius < 2.5) return;
        if (level && !isChosen && !isOpen(view, scene.enclosing(group, level - 1))) return;
        pen.beginPath();
        for (let at = 2 * starts[line]; at < 2 * starts[line + 1]; at += 2) {
          pen.lineTo(camera.screenX(points[at]), camera.screenY(points[at + 1]));
        }
        pen.fillStyle = pen.strokeStyle = colouring.tintsRegions ? scene.colourOf(group) : "#999";
        pen.globalAlpha = (level ? 0.08 : 0.13) * (focus.isLit && !isChosen ? 0.5 : 1);
        pen.fill();
        [pen.globalAlpha, pen.lineWidth] = isChosen ? [1, 2] : [level ? 0.35 : 0.55, 1];
        pen.stroke();
      });
    });
  }

  ties(view, screen, isSeen) {
    const { scene, camera, focus } = view;
    const layers = scene.ties.filter((layer) => layer.isDrawn);
    const lengthOf = (a, b) =>
      Math.abs(screen[2 * a] - screen[2 * b]) + Math.abs(screen[2 * a + 1] - screen[2 * b + 1]);
    let [seen, ink, drawn] = [0, 0, 0];
    const chosen = layers.map((layer) => {
      const ends = view.layersOn.has(layer.name) ? tiesOf(view, layer) : [];
      const kept = [];
      for (let at = 0; at < ends.length; at += 2) {
        const a = ends[at];
        const b = ends[at + 1];
        if (!(isSeen[a] || isSeen[b]) || (focus.isLit && !focus.isChosen[a] && !focus.isChosen[b])) continue;
        const length = lengthOf(a, b);
        if (length >= 0) {
          kept.push(a, b);
          ink += Math.min(length, camera.width) + 2;
          seen++;
        }
      }
      return kept;
    });
    const share = Math.min(1, MAX_TIES / seen, MAX_INK / ink);
    const alpha = clamp(0.22 * Math.sqrt((camera.width * camera.height) / (ink * share)), 0.1, 0.8);
    const faint = alpha * (0.2 + alpha / 2); // between communities, which they would otherwise hide
    const { pen } = this;
    pen.lineWidth = alpha > 0.6 ? 1.3 : 1 / Math.min(devicePixelRatio, 2) ** 0.5;
    chosen.forEach((ends, number) => {
      // Each layer bends its ties differently, so that all those between the same two nodes show.
      const bend = (0.3 * (number + 0.5)) / layers.length - 0.15;
      pen.strokeStyle = layers[number].colour;
      pen.setLineDash(layers[number].dashes);
      for (let tie = 0; tie < ends.length / 2; tie++) {
        if ((tie * 0.6180339887) % 1 >= share) continue;
        const [a, b] = [ends[2 * tie], ends[2 * tie + 1]];
        const [x, y, right, down] = [
          screen[2 * a],
          screen[2 * a + 1],
          screen[2 * b] - screen[2 * a],
          screen[2 * b + 1] - screen[2 * a + 1],
        ];
        pen.globalAlpha = scene.homes[a] === scene.homes[b] || focus.node !== undefined ? alpha : faint;
        pen.beginPath();
        pen.moveTo(x, y);
        pen.quadraticCurveTo(x + right / 2 - bend * down, y + down / 2 + bend * right, x + right, y + down);
        pen.stroke();
        drawn++;
      }
    });
    pen.setLineDash([]);
    return { seen, drawn };
  }

  nodes(view, screen, nodes) {
    const { scene, colouring, focus } = view;
    const { pen } = this;
    pen.strokeStyle = this.ink;
    for (const isLit of focus.isLit ? [0, 1] : [1]) {
      pen.globalAlpha = isLit ? 1 : DIMMED;
      let place = -1;
      for (const node of nodes) {
        if (focus.isLit && focus.isLit[node] !== isLit) continue;
        if (place !== colouring.places[node]) pen.fillStyle = colouring.colours[(place = colouring.places[node])];
        const isSingled = focus.isLit && isLit && focus.isFew;
        const radius = Math.max(markRadius(view, node), isSingled ? 2.5 : 0);
        this.mark(screen[2 * node], screen[2 * node + 1], radius, scene.typeNumbers[node], scene.memberships[node] > 1);
      }
    }
    if (focus.node < scene.placed) {
      pen.beginPath();
      pen.arc(screen[2 * focus.node], screen[2 * focus.node + 1], markRadius(view, focus.node) + 4, 0, 2 * Math.PI);
      pen.lineWidth = 2;
      pen.stroke();
    }
  }

  mark(x, y, radius, type, isShared) {
    const { pen } = this;
    if (radius < 1.2 && !isShared) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    const corners = CORNERS[type % CORNERS.length];
    pen.beginPath();
    if (corners)
      for (let at = 0; at < corners.length; at += 2) pen.lineTo(x + radius * corners[at], y + radius * corners[at + 1]);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    if (isShared) {
      pen.closePath();
      pen.lineWidth = Math.min(radius / 2.5, 1.5);
      pen.stroke();
    }
  }
}

/** Whether a community is so large on screen that its parts are shown. */
export function isOpen({ scene, camera, layout }, { level, community }) {
  const radius = layout.regions[level].anchors[3 * community + 2] * camera.scale;
  return level + 1 < scene.levels.length && radius > 0.33 * Math.min(camera.width, camera.height);
}

/** One node's ties are looked up, as a layer of large cliques sends only a few of its own. */
function tiesOf({ scene, focus }, layer) {
  return focus.node === undefined
    ? layer.ends
    : scene.neighboursOf(focus.node, layer).flatMap((other) => [focus.node, other]);
}
