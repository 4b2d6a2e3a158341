// The ways to colour nodes. Each gives a list of colours, every node's place in it, and a legend.

import { range } from "./dom.js";
import { GREY } from "./scene.js";

// Nine steps of viridis, which colour-blind readers can tell apart, without its darkest end.
const RAMP = ["#482878", "#3e4989", "#31688e", "#26828e", "#1f9e89", "#35b779", "#6ece58", "#b5de2b", "#f0d920"];
const MAX_ORDERED_CATEGORIES = 2;

export function colourings(scene) {
  const found = [{ name: "community", make: () => byCommunity(scene) }];
  if (scene.confidence) found.push({ name: "confidence", make: () => byConfidence(scene) });
  if (scene.placedTypes.length > 1) {
    const names = scene.types.map((type) => type.name);
    found.push({ name: "node type", make: () => byCategory(scene, (node) => names[scene.typeNumbers[node]]) });
  }
  for (const type of scene.placedTypes) {
    for (const column of type.columns.filter((one) => isColourable(one))) {
      const code = (node) => column.codes[node - type.start] ?? -1;
      const isRamp = column.isOrdered && column.values.length > MAX_ORDERED_CATEGORIES;
      const make = () =>
        isRamp ? byOrder(scene, column, code) : byCategory(scene, (node) => column.values[code(node)]);
      const isAmbiguous = scene.placedTypes.length > 1 || found.some(({ name }) => name === column.name);
      found.push({ name: isAmbiguous ? `${column.name} (${type.name})` : column.name, make });
    }
  }
  return found;
}

function isColourable({ isText, isOrdered, values, codes }) {
  return !isText && values.length > 0 && (isOrdered || values.length <= Math.max(0.8 * codes.length, 12));
}

function painted(scene, colours, place, legend) {
  const places = range(scene.placed).map((node) => place(node) + 1);
  return { colours: [GREY, ...colours], places, legend };
}

function byCommunity(scene) {
  const legend = scene.unassigned.length ? [[GREY, "in no community"]] : [];
  return {
    ...painted(scene, scene.palette, (node) => scene.colours[scene.homes[node]] ?? -1, legend),
    tintsRegions: true,
  };
}

function byConfidence(scene) {
  const step = (value) => (Number.isFinite(value) ? Math.min(Math.floor(value * RAMP.length), RAMP.length - 1) : -1);
  const legend = [
    [RAMP[0], "0, doubtful"],
    [RAMP[4], "0.5"],
    [RAMP[8], "1, firm"],
  ];
  if (scene.unassigned.length) legend.push([GREY, "none"]);
  return painted(scene, RAMP, (node) => step(scene.confidence[node]), legend);
}

function byCategory(scene, valueOf) {
  const counts = new Map();
  for (const node of range(scene.placed)) counts.set(valueOf(node), (counts.get(valueOf(node)) ?? 0) + 1);
  const hasGaps = counts.delete(undefined);
  const values = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, scene.palette.length);
  values.sort(new Intl.Collator("en", { numeric: true }).compare);
  const legend = values.map((value, at) => [scene.palette[at], value]);
  if (hasGaps || counts.size > values.length)
    legend.push([GREY, counts.size > values.length ? "other or none" : "none"]);
  return painted(scene, scene.palette, (node) => values.indexOf(valueOf(node)), legend);
}

/** Steps of about equal numbers of nodes, so that one far-off value does not take the whole ramp. */
function byOrder(scene, column, code) {
  const known = column.codes.filter((own) => own >= 0).sort();
  const quantiles = RAMP.map((_, at) => known[Math.floor((at * known.length) / RAMP.length)]);
  const firsts = column.values.length <= RAMP.length ? [...column.values.keys()] : [...new Set(quantiles)];
  const colours = firsts.map((_, at) => RAMP[Math.round((at * (RAMP.length - 1)) / Math.max(firsts.length - 1, 1))]);
  // Dates lose their time of day if the steps differ without it.
  const day = (at) => column.values[at].replace(/^(\d{4}-\d\d-\d\d) .*/, "$1");
  const isByDay = new Set(firsts.map(day)).size === firsts.length;
  const written = (at) => (isByDay ? day(at) : column.values[at]).replace(/^(-?\d+\.0*\d{2})\d+$/, "$1");
  const legend = firsts.map((first, at) => {
    const last = (firsts[at + 1] ?? column.values.length) - 1;
    return [colours[at], first === last ? written(first) : `${written(first)} to ${written(last)}`];
  });
  if (known.length < scene.placed) legend.push([GREY, "none"]);
  return painted(scene, colours, (node) => firsts.findLastIndex((first) => first <= code(node)), legend);
}
