// A result as payload.py packs it, and the questions that the explorer asks of it.
// Nodes are numbers, and those below `placed` are on the map. A community is { level, community }.

import { range } from "./dom.js";

export const GREY = "#9a9a9a";
export const UNASSIGNED = "In no community";

export async function unpack(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const buffer = await new Response(stream).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const revive = (value) => {
    if (value?.array)
      return new (value.array === "f" ? Float32Array : Int32Array)(buffer, 4 + length + value.start, value.length);
    if (typeof value === "object") for (const key in value) value[key] = revive(value[key]);
    return value;
  };
  return new Scene(revive(JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)))));
}

class Scene {
  constructor(data) {
    Object.assign(this, data);
    this.names = this.types.flatMap((type) => type.names);
    this.typeNumbers = new Uint16Array(this.names.length);
    this.types.forEach((type, at) => this.typeNumbers.fill(at, type.start));
    this.placedTypes = this.types.filter((type) => type.isPlaced);
    this.whole = this.levels[0];
    this.count = this.whole.sizes.length;
    const rank = (node) => this.marked[node] - (this.whole.homes[node] < 0);
    this.ranked = range(this.placed).sort(
      (a, b) => rank(b) - rank(a) || this.prominence[b] - this.prominence[a] || a - b,
    );
    this.showSlice(-1);
  }

  /** From now on the communities are those of one layer, and the nodes those that have a tie there. -1 is for all. */
  showSlice(slice) {
    this.slice = slice;
    const main = slice < 0 ? this.whole : this.levelIn(slice);
    [this.levels[0], this.homes, this.memberships] = [main, main.homes, new Uint32Array(this.placed)];
    for (const node of main.members) this.memberships[node]++;
    this.byProminence = this.ranked.filter((node) => this.isPresent(node));
    this.unassigned = this.byProminence.filter((node) => this.homes[node] < 0);
  }

  isPresent(node) {
    return this.slice < 0 || this.homes[node] >= 0;
  }

  levelIn(slice) {
    const { starts: firsts, nodes, labels } = this.slices;
    const [homes, sizes] = [new Int32Array(this.placed).fill(-1), new Int32Array(this.count)];
    for (let state = firsts[slice]; state < firsts[slice + 1]; state++) sizes[(homes[nodes[state]] = labels[state])]++;
    const starts = new Int32Array(this.count + 1);
    sizes.forEach((size, community) => (starts[community + 1] = starts[community] + size));
    const members = this.ranked.filter((node) => homes[node] >= 0).sort((a, b) => homes[a] - homes[b]);
    return { ...this.whole, homes, sizes, starts, members };
  }

  /** The node's stays in one community after another: { community, first, last }, with the layers' names. */
  historyOf(node) {
    const { names, starts, nodes, labels, isOrdered } = this.slices;
    const stays = [];
    names.forEach((name, slice) => {
      const at = nodes.subarray(starts[slice], starts[slice + 1]).indexOf(node);
      const community = labels[starts[slice] + at];
      if (at >= 0 && isOrdered && stays.at(-1)?.community === community) stays.at(-1).last = name;
      else if (at >= 0) stays.push({ community, first: name });
    });
    return stays;
  }

  typeOf(node) {
    return this.types[this.typeNumbers[node]];
  }

  idOf(node) {
    const type = this.typeOf(node);
    return (type.ids ?? type.names)[node - type.start];
  }

  /** Each attribute that the node has, as [column, value]. */
  attributesOf(node) {
    const { columns, start } = this.typeOf(node);
    return columns.map((column) => [column, column.values[column.codes[node - start]]]).filter(([, value]) => value);
  }

  /** Community -1 stands for the nodes that are in none. */
  membersOf({ level, community }) {
    const { members, starts } = this.levels[level];
    return community < 0 ? this.unassigned : members.subarray(starts[community], starts[community + 1]);
  }

  nameOf({ level, community }) {
    return community < 0 ? UNASSIGNED : (this.levels[level].names[community] ?? "");
  }

  /** Only the result's own communities have numbers, which are the same in every table and file. */
  titleOf(group) {
    return group.level || group.community < 0 ? this.nameOf(group) : `#${group.community} ${this.nameOf(group)}`;
  }

  sizeOf(group) {
    return group.community < 0 ? this.unassigned.length : this.levels[group.level].sizes[group.community];
  }

  findingsOf({ level, community }) {
    const rows = this.levels[level].findings[community] ?? [];
    return rows.map(([feature, kind, source, inside, outside]) => ({ feature, kind, source, inside, outside }));
  }

  colourOf(group) {
    const { community } = this.enclosing(group, 0);
    return community < 0 ? GREY : this.palette[this.colours[community]];
  }

  homeOf(node, level = 0) {
    return { level, community: this.levels[level].homes[node] ?? -1 };
  }

  /** The community of a coarser level that this one is a part of. */
  enclosing(group, level) {
    return level === group.level ? group : this.homeOf(this.membersOf(group)[0], level);
  }

  /** The communities of the next level that this one falls into, if there are several. */
  partsOf(group) {
    const level = group.level + 1;
    if (level === this.levels.length) return [];
    const parts = [...this.tally(this.membersOf(group), level).keys()].filter((community) => community >= 0);
    return parts.length > 1 ? parts.map((community) => ({ level, community })) : [];
  }

  /** How many of the nodes are at home in each community, most first. */
  tally(nodes, level = 0) {
    const counts = new Map();
    const { homes } = this.levels[level];
    for (const node of nodes) if (node < this.placed) counts.set(homes[node], (counts.get(homes[node]) ?? 0) + 1);
    return new Map([...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]));
  }

  communitiesOf(node) {
    if (!(this.memberships[node] > 1)) return this.memberships[node] ? [this.homeOf(node)] : [];
    const all = Array.from(range(this.count), (community) => ({ level: 0, community }));
    return all.filter((group) => this.membersOf(group).includes(node));
  }

  /** In one layer, most prominent first. */
  neighboursOf(node, { ends, groups }) {
    const found = [];
    if (groups) {
      if (groups[node] >= 0)
        groups.forEach((group, other) => group === groups[node] && other !== node && found.push(other));
    } else {
      for (let at = ends.indexOf(node); at >= 0; at = ends.indexOf(node, at + 1)) found.push(ends[at ^ 1]);
    }
    return [...new Set(found)].sort((a, b) => this.prominence[b] - this.prominence[a]);
  }

  meanConfidence(nodes) {
    const known = Array.from(nodes, (node) => this.confidence[node]).filter(Number.isFinite);
    return known.reduce((sum, value) => sum + value, 0) / known.length;
  }
}
