// The search box, which finds communities and nodes by any parts of their names.

import { counted, element, fill, number, range, shortened, swatch } from "./dom.js";

const MAX_COMMUNITIES_LISTED = 8;
const MAX_LISTED = 40;
// Letters that Unicode does not take apart into a plain letter and an accent.
const PLAIN = { ø: "o", ł: "l", đ: "d", ð: "d", ß: "ss", æ: "ae", œ: "oe", þ: "th", ı: "i", ħ: "h", ς: "σ", "’": "'" };
const UNPLAIN = new RegExp(`[${Object.keys(PLAIN).join("")}]`, "g");

export function folded(text) {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{Mn}/gu, "")
    .replace(UNPLAIN, (letter) => PLAIN[letter]);
}

/** The texts that have all the words: whole matches first, then those where a word starts with the query. */
function matching(texts, order, query) {
  const words = query.split(/\s+/);
  const ranks = [[], [], []];
  for (const at of order) {
    const text = texts[at];
    if (!words.every((word) => text.includes(word))) continue;
    const isWhole = text.startsWith(`${query}\n`) || text.endsWith(`\n${query}`);
    ranks[isWhole ? 0 : text.startsWith(query) || text.includes(` ${query}`) ? 1 : 2].push(at);
  }
  return ranks.flat();
}

export class Search {
  options = [];

  constructor(onSelect) {
    this.onSelect = onSelect;
    const id = `mlnbx-matches-${Math.random().toString(36).slice(2)}`;
    // Pressing on the list must not take the focus from the box, which would close the list.
    this.list = element("div.matches", {
      id,
      role: "listbox",
      hidden: true,
      onmousedown: (event) => event.preventDefault(),
    });
    const placeholder = "Find a node or a community";
    this.input = element("input", {
      type: "search",
      placeholder,
      role: "combobox",
      autocomplete: "off",
      spellcheck: "false",
      "aria-label": placeholder,
      "aria-controls": id,
      "aria-expanded": "false",
      oninput: () => this.find(),
      onfocus: () => this.find(),
      onclick: () => this.find(),
      onblur: () => this.open(false),
      onkeydown: (event) => this.press(event),
    });
    this.element = element("div.search", {}, this.input, this.list);
  }

  show(scene) {
    this.scene = scene;
    this.nodeTexts = scene.names.map((name, node) =>
      folded(`${name}\n${scene.typeOf(node).ids ? scene.idOf(node) : ""}`),
    );
    this.nodeOrder = [...scene.ranked, ...range(scene.names.length).subarray(scene.placed)];
    this.groups = scene.levels.flatMap(({ sizes }, level) =>
      Array.from(sizes, (_, community) => ({ level, community })),
    );
    this.rename();
  }

  /** A community is also found by its number, and by what sets it apart. */
  rename() {
    const { scene } = this;
    const features = (group) =>
      scene
        .findingsOf(group)
        .filter(({ kind }) => kind !== "neighbour")
        .map(({ feature }) => feature);
    this.groupTexts = this.groups.map((group) =>
      folded([scene.nameOf(group), ...features(group), group.level ? "" : `#${group.community}`].join("\n")),
    );
    this.open(false);
  }

  find() {
    const { scene } = this;
    const query = folded(this.input.value).trim();
    if (!query || !scene) return this.open(false);
    const groups = matching(this.groupTexts, this.groups.keys(), query).map((at) => this.groups[at]);
    const nodes = matching(this.nodeTexts, this.nodeOrder, query);
    const isExact = (node) => this.nodeTexts[node].split("\n").includes(query);
    const nodeOption = (node) => {
      const home = node < scene.placed && scene.homeOf(node);
      const about = [scene.types.length > 1 && scene.typeOf(node).name, home && scene.titleOf(home)];
      return [{ nodes: [node] }, home && scene.colourOf(home), scene.names[node], about.filter(Boolean).join(" · ")];
    };
    const groupOption = (group) => {
      const what = group.level ? `part of #${scene.enclosing(group, 0).community}` : "community";
      return [
        group,
        scene.colourOf(group),
        scene.titleOf(group),
        `${what} · ${counted(scene.sizeOf(group), "member")}`,
      ];
    };
    const listed = nodes.slice(0, MAX_LISTED);
    const listedGroups = groups.slice(0, Math.max(MAX_COMMUNITIES_LISTED, MAX_LISTED - nodes.length));
    // A community that is named after its best-known member should not come before that member.
    const isTopic = (group) =>
      !nodes.length ||
      (!group.level &&
        folded(scene.nameOf(group))
          .replace(/^around .*| · .*/, "")
          .includes(query));
    this.options = [
      ...listed.filter(isExact).map(nodeOption),
      ...listedGroups.filter(isTopic).map(groupOption),
      ...listed
        .slice(0, 5)
        .filter((node) => !isExact(node))
        .map(nodeOption),
      ...listedGroups.filter((group) => !isTopic(group)).map(groupOption),
      ...(nodes.length > 1 ? [[{ nodes }, "", `Select all ${number(nodes.length)} nodes that match`, ""]] : []),
      ...listed
        .slice(5)
        .filter((node) => !isExact(node))
        .map(nodeOption),
    ];
    const rows = this.options.map(([, colour, name, about], at) =>
      element(
        "div.match",
        { role: "option", id: `${this.list.id}-${at}`, onclick: () => this.choose(at) },
        colour && swatch(colour),
        shortened(name, 110),
        element("small", {}, about),
      ),
    );
    const isSample = scene.types.some((type) => type.names.length < type.total);
    fill(
      this.list,
      rows,
      !rows.length &&
        element("div.match", {}, `Nothing ${isSample ? "in the sample that is drawn " : ""}has that in its name.`),
    );
    this.open(true);
    this.point(0);
  }

  press(event) {
    if (event.key === "Escape" && this.input.value) event.stopPropagation();
    if (!["ArrowDown", "ArrowUp", "Enter"].includes(event.key) || event.isComposing) return;
    event.preventDefault();
    if (this.list.hidden) this.find();
    else if (event.key === "Enter") this.choose(this.pointed);
    else this.point((this.pointed + (event.key === "ArrowDown" ? 1 : this.options.length - 1)) % this.options.length);
  }

  point(at) {
    this.pointed = at;
    this.options.forEach((_, row) => this.list.children[row].setAttribute("aria-selected", row === at));
    const row = this.list.children[at];
    this.input.setAttribute("aria-activedescendant", row?.id ?? "");
    if (row) this.list.scrollTop = row.offsetTop - this.list.clientHeight / 2;
  }

  choose(at) {
    if (!this.options[at]) return;
    this.open(false);
    this.onSelect(this.options[at][0]);
  }

  open(isOpen) {
    this.list.hidden = !isOpen;
    this.input.setAttribute("aria-expanded", isOpen);
  }
}
