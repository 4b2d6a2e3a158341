// Building elements and phrases. Strings only ever become text nodes, so no name is taken for HTML.

/** `what` is a tag and its classes, as in "div.card". Handlers and the style's parts are set as properties. */
export function element(what, properties = {}, ...children) {
  const [tag, ...classes] = what.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes.map((name) => `mlnbx-${name}`));
  for (const [name, value] of Object.entries(properties)) {
    if (name === "style") Object.assign(made.style, value);
    else if (name.startsWith("on")) made[name] = value;
    else if (value !== false && value !== undefined) made.setAttribute(name, value === true ? "" : value);
  }
  // Keeps keys from Jupyter, for which a letter could mean "delete this cell". It asks the focused element first.
  if (made.matches("button, input, select, summary, [tabindex]")) made.dataset.lmSuppressShortcuts = true;
  fill(made, ...children);
  return made;
}

/** Children may be nested in arrays. Those that are false or missing are left out. */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter((child) => child));
}

export function button(text, title, onclick) {
  return element("button.button", { type: "button", title, "aria-label": title, onclick }, text);
}

export function swatch(colour) {
  return element("span.swatch", { style: { background: colour } });
}

export function number(value) {
  return value.toLocaleString("en");
}

export function counted(count, noun, plural = `${noun}s`) {
  return `${number(count)} ${count === 1 ? noun : plural}`;
}

export function percent(share) {
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

export function shortened(text, width) {
  const letters = Array.from(text.slice(0, 4 * width).replace(/\s+/g, " "));
  return letters.length > width
    ? `${letters
        .slice(0, width - 1)
        .join("")
        .trimEnd()}…`
    : letters.join("");
}

export function range(length) {
  return Int32Array.from({ length }, (_, at) => at);
}

export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
