// The tables of communities and of members, which follow the selection and can make one.

import { featureText } from "./card.js";
import { counted, element, number, range } from "./dom.js";
import { Table } from "./table.js";

const decimal = (value) => (Number.isFinite(value) ? value.toFixed(2) : "");

export class Tables {
  constructor(onSelect) {
    this.communities = new Table("Communities", (community) => onSelect({ level: 0, community }));
    this.members = new Table("Members", (node) => onSelect({ nodes: [node] }));
    this.element = element("div.tables", {}, this.communities.element, this.members.element);
  }

  show(scene) {
    [this.scene, this.listed] = [scene, undefined];
    const group = (community) => ({ level: 0, community });
    const size = (community) => scene.sizeOf(group(community));
    const confidences =
      scene.confidence && Array.from(range(scene.count), (one) => scene.meanConfidence(scene.membersOf(group(one))));
    const columns = [
      {
        title: "#",
        width: "44px",
        key: (community) => community,
        text: (community) => (community < 0 ? "" : String(community)),
      },
      {
        title: "name",
        width: "minmax(210px, 1fr)",
        text: (community) => scene.nameOf(group(community)),
        colour: (community) => scene.colourOf(group(community)),
      },
      { title: "size", width: "56px", key: size, text: (community) => number(size(community)) },
      confidences && confidenceColumn(confidences),
      {
        title: "what sets it apart",
        width: "minmax(320px, 2fr)",
        text: (community) => scene.findingsOf(group(community)).map(featureText).join("; "),
      },
    ];
    const rows = range(scene.count).filter((community) => scene.slice < 0 || size(community));
    this.communities.show(
      counted(rows.length, "community", "communities") +
        (scene.slice < 0 ? "" : ` in ${scene.slices.names[scene.slice]}`),
      columns.filter(Boolean),
      [...rows, ...(scene.unassigned.length ? [-1] : [])],
    );
  }

  /** The list of members stays as it is while one of its own nodes is selected. */
  follow(selection, nodes) {
    const { scene } = this;
    const node = selection?.nodes?.length === 1 ? nodes[0] : undefined;
    const home = node < scene.placed && scene.isPresent(node) ? scene.homeOf(node) : undefined;
    if (!this.listed?.includes(node)) {
      const group = home ?? (selection?.nodes ? undefined : selection);
      this.listed = group ? scene.membersOf(group) : selection ? nodes : scene.byProminence;
      const which = group ? `in ${scene.titleOf(group)}` : selection ? "selected" : "in all";
      this.members.show(
        `${counted(this.listed.length, "node")} ${group?.community < 0 ? "in no community" : which}`,
        this.memberColumns(),
        this.listed,
      );
    }
    this.members.mark(node);
    this.communities.mark(
      (home ?? (selection && !selection.nodes ? scene.enclosing(selection, 0) : undefined))?.community,
    );
  }

  memberColumns() {
    const { scene } = this;
    const types = [...new Set(Array.from(this.listed, (node) => scene.typeOf(node)))];
    const community = (node) =>
      scene.homes[node] >= 0
        ? scene.titleOf(scene.homeOf(node)) +
          (scene.memberships[node] > 1 ? ` and ${scene.memberships[node] - 1} more` : "")
        : "";
    const columns = [
      {
        title: "name",
        width: "minmax(190px, 2fr)",
        text: (node) => (scene.marked[node] ? "★ " : "") + scene.names[node],
        colour: (node) => scene.colourOf(scene.homeOf(node)),
      },
      scene.placedTypes.length > 1 && { title: "type", width: "70px", text: (node) => scene.typeOf(node).name },
      {
        title: "ties",
        hint: "Its edges and links, in the layers that shaped the result",
        width: "52px",
        key: (node) => scene.degrees[node],
        text: (node) => number(scene.degrees[node]),
      },
      scene.confidence && confidenceColumn(scene.confidence),
      { title: "community", width: "minmax(150px, 1fr)", text: community },
    ];
    const titles = new Set(columns.map((column) => column?.title));
    const attributes = types.flatMap((type) =>
      type.columns.map((column) => {
        const code = (node) => column.codes[node - type.start];
        const title = titles.has(column.name) ? `${column.name} (${type.name})` : column.name;
        titles.add(title);
        return {
          title,
          width: column.isText ? "300px" : column.isOrdered ? "80px" : "120px",
          key: column.isOrdered && code,
          text: (node) => column.values[code(node)] ?? "",
        };
      }),
    );
    return [...columns.filter(Boolean), ...attributes];
  }
}

function confidenceColumn(values) {
  const hint = "How firmly a node belongs to its community, from 0 to 1";
  return { title: "confidence", hint, width: "86px", key: (row) => values[row], text: (row) => decimal(values[row]) };
}
