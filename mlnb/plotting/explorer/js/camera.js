// Which part of the map is on screen. The map's y points up, and its unit is the usual distance between nodes.

import { clamp } from "./dom.js";

const MAX_FIT_SCALE = 46;

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  width = 0;
  height = 0;
  isHome = true;

  screenX(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y) {
    return (this.y - y) * this.scale + this.height / 2;
  }

  /** Shows the whole frame, from now on the widest view but for a little slack. */
  home(layout) {
    this.fit(layout.frame, 0, 70);
    this.isHome = true;
  }

  limit(layout) {
    const whole = this.fittingScale(layout.frame, 0, 70);
    // The user's own places can be far apart, and also very close together.
    [this.minScale, this.maxScale] = layout.isGiven ? [whole / 12, 4000] : [whole * 0.8, 170];
  }

  /** `covered` pixels on the right are hidden by the card. */
  fit(box, covered, most) {
    this.scale = this.fittingScale(box, covered, most);
    this.centre((box[0] + box[2]) / 2, (box[1] + box[3]) / 2, covered);
  }

  fittingScale([left, bottom, right, top], covered, most = MAX_FIT_SCALE) {
    const [width, height] = [Math.max(this.width - covered - 30, 50), Math.max(this.height - 60, 50)];
    return Math.min(width / (right - left), height / (top - bottom), most);
  }

  centre(x, y, covered) {
    [this.x, this.y, this.isHome] = [x + covered / 2 / this.scale, y, false];
  }

  pan(right, down) {
    [this.x, this.y, this.isHome] = [this.x - right / this.scale, this.y + down / this.scale, false];
  }

  /** The point at (x, y) on screen stays where it is. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const [right, down] = [x - this.width / 2, y - this.height / 2];
    this.pan(-right, -down);
    this.scale = clamp(this.scale * factor, this.minScale, this.maxScale);
    this.pan(right, down);
  }

  sees(x, y, margin = 0) {
    const reach = margin / this.scale;
    return (
      Math.abs(x - this.x) < this.width / 2 / this.scale + reach &&
      Math.abs(y - this.y) < this.height / 2 / this.scale + reach
    );
  }
}

/** The box around those of the nodes that have a place, or null. */
export function boxAround(nodes, points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const node of nodes) {
    const [x, y] = [points[2 * node], points[2 * node + 1]];
    if (!Number.isFinite(x)) continue;
    [box[0], box[1]] = [Math.min(box[0], x - 1), Math.min(box[1], y - 1)];
    [box[2], box[3]] = [Math.max(box[2], x + 1), Math.max(box[3], y + 1)];
  }
  return box[0] < Infinity ? box : null;
}
