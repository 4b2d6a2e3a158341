// Names on the map. They are placed in order of importance, each at the first of its spots that is free.

import { clamp, element, shortened } from "./dom.js";
import { isOpen, markRadius } from "./painter.js";

const FONT = "system-ui, sans-serif";
const MAX_COMMUNITIES = 70;
const MAX_NODES = 160;
const MIN_NAMED_RADIUS = 15; // or names would hide the map
// Pixels between nodes from which on some of them are named, and from which on all are that have room.
const NAMING_SCALE = 13;
export const ROOMY_SCALE = 22;

export class Labels {
  element = element("div.labels", { "aria-hidden": "true" });
  ruler = document.createElement("canvas").getContext("2d");
  placed = [];
  shown = new Map();

  /** `covered` are the boxes on screen that hold something else. */
  update(view, covered) {
    const { scene, camera, focus, layout } = view;
    [this.view, this.placed, this.taken] = [view, [], [...covered]];
    if (focus.node < scene.placed) this.nameNode(focus.node, true);
    if (focus.group) this.nameCommunity(focus.group);
    const opened = this.nameCommunities();
    if (focus.isFew) this.nameNodes(focus.isLit, MAX_NODES);
    opened.forEach((group) => this.nameCommunity(group));
    const most =
      camera.scale >= ROOMY_SCALE
        ? MAX_NODES
        : (camera.scale >= NAMING_SCALE && !opened.length) || layout.isGiven
          ? 25
          : 0;
    if (!focus.isFew) this.nameNodes(focus.isLit, most);
    this.show();
  }

  /** What a click at this point on screen means, if it is on a name. */
  at(x, y) {
    return this.placed.find(({ box }) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3])?.selection;
  }

  /** Returns the communities whose parts were named in their place. */
  nameCommunities() {
    const { scene, camera, layout } = this.view;
    const opened = [];
    layout.regions.forEach(({ anchors }, level) => {
      const inView = [];
      for (let row = 0; row < anchors.length / 3; row++) {
        const radius = anchors[3 * row + 2] * camera.scale;
        if (
          camera.sees(anchors[3 * row], anchors[3 * row + 1], 0.7 * radius) &&
          (radius > MIN_NAMED_RADIUS || row < 12)
        ) {
          const group = { level, community: level || row < scene.count ? row : -1 };
          if (!scene.sizeOf(group)) continue; // not in this layer
          if (!level || isOpen(this.view, scene.enclosing(group, level - 1))) inView.push(group);
        }
      }
      for (const group of inView.sort((a, b) => scene.sizeOf(b) - scene.sizeOf(a)).slice(0, MAX_COMMUNITIES)) {
        if (isOpen(this.view, group)) opened.push(group);
        else this.nameCommunity(group);
      }
    });
    return opened.filter(({ level }) => !level);
  }

  nameCommunity(group) {
    const { scene, camera, layout, focus } = this.view;
    const row = 3 * (group.community < 0 ? scene.count : group.community);
    const [x, y, reach] = layout.regions[group.level].anchors.subarray(row, row + 3);
    const [radius, isChosen] = [reach * camera.scale, focus.group === group];
    if (!camera.sees(x, y, 0.7 * radius) || (!reach && !layout.isGiven)) return;
    // Where nodes are named, or the parts are, the community's own name stands at its shore.
    const isOutside = !layout.isGiven && (camera.scale >= ROOMY_SCALE || isOpen(this.view, group));
    const outwards = (y >= 0 ? -1 : 1) * (radius + 20);
    const aside = 0.45 * radius + 8;
    const shifts = isOutside ? [outwards, -outwards, 0] : [0, -aside, aside];
    const size = Math.round(clamp(9.5 + radius / 22, camera.width < 700 ? 10 : 11, group.level ? 12.5 : 15));
    const [first, ...rest] = scene.nameOf(group).split(" · ");
    const lines = [first, ...(rest.length && (radius > 1.5 * MIN_NAMED_RADIUS || isChosen) ? [rest.join(" · ")] : [])];
    const isFaint = focus.isLit && !isChosen && !scene.membersOf(group).some((node) => focus.isLit[node]);
    const rule = isOutside && this.view.colouring.tintsRegions ? scene.colourOf(group) : undefined; // says whose it is
    this.place({
      key: scene.nameOf(group), // a part that is called like the whole is not named again
      lines: lines.map((line) => shortened(line, 34)),
      look: {
        size,
        weight: group.level ? 600 : 700,
        kind: isFaint ? "faint" : group.level ? "part" : "community",
        rule,
      },
      spots: [0, ...(radius > 20 ? [-aside, aside] : [])].flatMap((right) =>
        shifts.map((down) => [camera.screenX(x) + right, camera.screenY(y) + down]),
      ),
      selection: group,
    });
  }

  nameNodes(isAllowed, most) {
    const { scene, camera, layout } = this.view;
    let [named, tried] = [0, 0];
    for (const node of scene.byProminence) {
      if (named >= most || tried >= 5 * most) break;
      if (isAllowed?.[node] === 0 || !camera.sees(layout.points[2 * node], layout.points[2 * node + 1])) continue;
      named += this.nameNode(node, false);
      tried++;
    }
  }

  nameNode(node, isChosen) {
    const { scene, camera, layout } = this.view;
    const [x, y] = [camera.screenX(layout.points[2 * node]), camera.screenY(layout.points[2 * node + 1])];
    const shift = markRadius(this.view, node) + (isChosen ? 14 : 7);
    if (isChosen) this.taken.push([x - shift + 9, y - shift + 9, x + shift - 9, y + shift - 9]);
    const width = isChosen ? 50 : clamp(Math.round(camera.scale / 3), 22, 44);
    return (
      camera.sees(layout.points[2 * node], layout.points[2 * node + 1]) &&
      this.place({
        key: node,
        lines: [(scene.marked[node] ? "★ " : "") + shortened(scene.names[node], width)],
        look: { size: isChosen ? 13 : 11, weight: isChosen ? 700 : 400, kind: "node" },
        spots: [
          [x, y + shift],
          [x, y - shift],
        ],
        selection: { nodes: [node] },
      })
    );
  }

  place(label) {
    const { width, height } = this.view.camera;
    const { size, weight } = label.look;
    if (this.placed.some(({ key }) => key === label.key)) return false;
    const widths = label.lines.map((line, row) => {
      this.ruler.font = row ? `400 ${size - 1}px ${FONT}` : `${weight} ${size}px ${FONT}`;
      return this.ruler.measureText(line).width;
    });
    const [wide, high] = [Math.ceil(Math.max(...widths)) + 6, label.lines.length * (size + 2)];
    for (const [x, y] of label.spots) {
      const [left, top] = [
        Math.round(clamp(x - wide / 2, 0, width - wide)),
        Math.round(clamp(y - high / 2, 0, height - high)),
      ];
      const box = [left, top, left + wide, top + high];
      if (
        this.taken.every((other) => box[0] > other[2] || box[2] < other[0] || box[1] > other[3] || box[3] < other[1])
      ) {
        this.taken.push(box);
        this.placed.push({ ...label, box });
        return true;
      }
    }
    return false;
  }

  /** A label that stays is only moved, which costs the browser far less than a new one. */
  show() {
    const shown = new Map();
    for (const { key, lines, look, box } of this.placed) {
      const whole = JSON.stringify([key, lines, look]);
      const label = this.shown.get(whole) ?? this.element.appendChild(labelElement(lines, look, box));
      label.style.transform = `translate(${box[0]}px, ${box[1]}px)`;
      shown.set(whole, label);
    }
    for (const [whole, label] of this.shown) if (!shown.has(whole)) label.remove();
    this.shown = shown;
  }
}

function labelElement([first, second], { size, weight, kind, rule }, box) {
  const style = { font: `${weight} ${size}px/${size + 2}px ${FONT}`, width: `${box[2] - box[0]}px` };
  if (rule) style.boxShadow = `0 2px ${rule}`;
  const below = second && element("div", { style: { fontWeight: 400, fontSize: `${size - 1}px` } }, second);
  return element(`div.label.label-${kind}`, { style }, element("div", {}, first), below);
}
