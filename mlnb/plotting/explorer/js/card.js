// The card that tells about the selection: a community, one node, or several.

import { button, counted, element, fill, number, percent, shortened, swatch } from "./dom.js";

const FIRST_LINKS = 6;
const MORE_LINKS = 200;

export class Card {
  element = element("aside.card", { hidden: true, "aria-label": "About the selection" });

  /** Without `onRename`, as in an exported page, names cannot be changed. */
  constructor(onSelect, onRename) {
    Object.assign(this, { onSelect, onRename });
  }

  show(scene, selection) {
    this.scene = scene;
    this.element.hidden = !selection;
    if (!selection) return fill(this.element);
    const { nodes } = selection;
    const hadFocus = this.element.contains(document.activeElement);
    const close = button("×", "Close", () => this.onSelect(null));
    fill(
      this.element,
      close,
      !nodes ? this.community(selection) : nodes.length === 1 ? this.node(nodes[0]) : this.nodes(nodes),
    );
    this.element.scrollTop = 0;
    if (hadFocus) close.focus({ preventScroll: true });
  }

  community(group) {
    const { scene } = this;
    const [members, findings] = [scene.membersOf(group), scene.findingsOf(group)];
    const heading = element("h3", {}, swatch(scene.colourOf(group)), scene.titleOf(group));
    const canRename = this.onRename && !group.level && group.community >= 0;
    const confidence = scene.confidence && !group.level ? scene.meanConfidence(members) : NaN;
    const shared = members.filter((node) => scene.memberships[node] > 1).length;
    const facts = [
      counted(scene.sizeOf(group), group.community < 0 ? "node" : "member") +
        (!scene.slices ? "" : scene.slice < 0 ? " in all layers together" : ` in ${scene.slices.names[scene.slice]}`),
      confidence >= 0 && `mean confidence ${confidence.toFixed(2)}`,
      shared && `${number(shared)} also in other communities`,
    ];
    const nothing = element("p", {}, "Its members share no word, link or attribute more often than chance would give.");
    return [
      heading,
      element(
        "p.faint",
        {},
        facts.filter(Boolean).join(" · "),
        " ",
        canRename && this.link("Rename", () => this.rename(group, heading)),
      ),
      group.level > 0 && element("p", {}, "Part of ", this.groupLink(scene.enclosing(group, group.level - 1))),
      group.community >= 0 && section("What sets it apart", findings.length ? findingsTable(findings) : nothing),
      scene.role &&
        this.nodeList(
          `★ ${scene.role}s`,
          members.filter((node) => scene.marked[node]),
        ),
      this.byType(members),
      this.list("Parts", scene.partsOf(group), (part) => this.groupLink(part, number(scene.sizeOf(part)))),
    ];
  }

  node(node) {
    const { scene } = this;
    const attributes = scene.attributesOf(node);
    const facts = [
      scene.typeOf(node).name,
      scene.marked[node] && `★ ${scene.role}`,
      scene.idOf(node) !== scene.names[node] && `id ${scene.idOf(node)}`,
    ];
    const rows = attributes
      .filter(([column]) => !column.isText)
      .map(([column, value]) => [element("dt", {}, column.name), element("dd", {}, value)]);
    const layers = scene.ties
      .filter((layer) => scene.slice < 0 || layer.name === scene.slices.names[scene.slice])
      .map((layer) => [layer, scene.neighboursOf(node, layer)]);
    return [
      element("h3", {}, scene.names[node]),
      element("p.faint", {}, facts.filter(Boolean).join(" · ")),
      node < scene.placed
        ? scene.slices
          ? this.history(node)
          : this.reasons(node)
        : this.spread(
            "Its links lead to",
            layers.flatMap(([, nodes]) => nodes),
          ),
      rows.length > 0 && section("Attributes", element("dl", {}, rows)),
      attributes
        .filter(([column]) => column.isText)
        .map(([column, text]) => section(column.name, element("p.prose", { tabindex: 0 }, text))),
      layers.map(([layer, nodes]) => {
        const isSample = !layer.groups && layer.ends.length / 2 < layer.total;
        return this.nodeList([layer.isDrawn && layerStroke(layer), layer.name, isSample && ", a sample"], nodes);
      }),
    ];
  }

  history(node) {
    const stays = this.scene.historyOf(node);
    const row = ({ community, first, last }) =>
      this.groupLink({ level: 0, community }, last ? `${first} to ${last}` : first);
    return stays.length ? this.list("Community by layer", stays, row) : element("p", {}, "It has no tie in any layer.");
  }

  reasons(node) {
    const { scene } = this;
    const [home, groups, second] = [scene.homeOf(node), scene.communitiesOf(node), scene.second[node]];
    const held = scene.findingsOf(home).filter((_, at) => (scene.featuresHeld[node] >> at) & 1);
    const confidence = scene.confidence?.[node];
    const where = groups.length > 1 ? `#${home.community}` : "it";
    const why = [
      scene.pull[node] > 0 && `${percent(scene.pull[node])} of this node's connections lead to ${where}.`,
      held.length &&
        `It shares with other members${groups.length > 1 ? ` of ${where}` : ""}: ${held.map(featureText).join("; ")}.`,
      confidence >= 0 && `Confidence ${confidence.toFixed(2)}.`,
    ];
    const others = `${groups.length ? "Second best" : "Nearest community"}`;
    return [
      groups.length
        ? this.list(groups.length > 1 ? "Communities" : "Community", groups, (group) => this.groupLink(group))
        : element("p", {}, "It is in no community."),
      element("p", {}, why.filter(Boolean).join(" ")),
      second >= 0 && section(others, this.groupLink({ level: 0, community: second }, percent(scene.secondPull[node]))),
      second < 0 && groups.length > 0 && element("p.faint", {}, "It has no connection to any other community."),
    ];
  }

  nodes(nodes) {
    return [
      element("h3", {}, `${counted(nodes.length, "node")} selected`),
      this.spread("They are in", nodes),
      this.byType(nodes),
    ];
  }

  spread(title, nodes) {
    return this.list(title, [...this.scene.tally(nodes)], ([community, count]) =>
      this.groupLink({ level: 0, community }, number(count)),
    );
  }

  byType(nodes) {
    const { scene } = this;
    return scene.types.map((type) =>
      this.nodeList(
        scene.types.length > 1 ? type.name : "Members",
        nodes.filter((node) => scene.typeOf(node) === type),
      ),
    );
  }

  nodeList(title, nodes) {
    const { scene } = this;
    const row = (node) => [
      node < scene.placed && swatch(scene.colourOf(scene.homeOf(node))),
      shortened(scene.names[node], 90),
    ];
    return this.list([title, ` (${number(nodes.length)})`], nodes, (node) =>
      this.link(row(node), () => this.onSelect({ nodes: [node] })),
    );
  }

  /** The first few items, and a link that adds more. */
  list(title, items, rowOf) {
    const body = element("div.list");
    const extend = (count) => {
      const more = this.link(`${number(items.length - count)} more…`, () => {
        extend(count + MORE_LINKS);
        body.children[count].focus({ preventScroll: true });
      });
      fill(
        body,
        Array.from(items.slice(0, count), (item) => rowOf(item)),
        items.length > count && more,
      );
    };
    extend(items.length > FIRST_LINKS + 1 ? FIRST_LINKS : items.length);
    return items.length > 0 && section(title, body);
  }

  groupLink(group, remark) {
    const parts = [
      swatch(this.scene.colourOf(group)),
      this.scene.titleOf(group),
      remark && element("small", {}, remark),
    ];
    return this.link(parts, () => this.onSelect(group));
  }

  link(content, onclick) {
    return element("button.link", { type: "button", onclick }, content);
  }

  rename({ community }, heading) {
    const { names } = this.scene.levels[0];
    const input = element("input", {
      value: names[community],
      "aria-label": "New name",
      oninput: () => input.setCustomValidity(""),
    });
    // The focus must stay in the card, or Jupyter would take the next keys as commands.
    const finish = (name) => {
      this.element.firstChild.focus({ preventScroll: true });
      fill(heading, swatch(this.scene.colourOf({ level: 0, community })), `#${community} ${name}`);
    };
    const submit = () => {
      const name = input.value.trim().replace(/\s+/g, " ");
      const twin = names.findIndex((other, at) => at !== community && other.toLowerCase() === name.toLowerCase());
      input.setCustomValidity(twin < 0 ? "" : `Community #${twin} has that name already.`);
      if (!input.reportValidity()) return;
      finish(name || names[community]);
      this.onRename(community, name);
    };
    input.onkeydown = (event) => {
      if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.key === "Enter") submit();
      else finish(names[community]);
    };
    fill(heading, element("div.renaming", {}, input, button("OK", "Keep this name", submit)));
    input.focus();
    input.select();
  }
}

export function layerStroke({ colour, dashes }) {
  const pattern = !dashes.length ? "solid" : dashes[0] > 2 ? "dashed" : "dotted";
  return element("span.stroke", { style: { borderTop: `3px ${pattern} ${colour}` } });
}

export function featureText({ feature, kind }) {
  return { word: `“${feature}”`, neighbour: `tie to ${feature}`, layer: `ties in ${feature}` }[kind] ?? feature;
}

function section(title, body) {
  return [element("h4", {}, title), body];
}

function findingsTable(findings) {
  const rows = findings.map((finding) => {
    const { feature, kind, source, inside, outside } = finding;
    const isSourceNew = ["link", "attribute", "group"].includes(kind) && !feature.startsWith(source);
    const bar = (share) => element("td", { style: { backgroundSize: `${100 * share}% 70%` } }, percent(share));
    const what =
      kind === "layer" ? "of the ties inside it, and of all other ties" : "of its members, and of all other nodes";
    const name = element(
      "th",
      { scope: "row" },
      shortened(featureText(finding), 70),
      isSourceNew && element("small", {}, source),
    );
    return element("tr", { title: `The share ${what}` }, name, bar(inside), bar(outside));
  });
  return element(
    "table.findings",
    {},
    element(
      "tr",
      {},
      ["", "inside", "outside"].map((text) => element("th", { scope: "col" }, text)),
    ),
    rows,
  );
}
