// A card for each column of a table: a menu of roles above its first cells. column_table.py is the other end.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  // Keeps keys from Jupyter, for which a letter could mean "delete this cell".
  if (made.matches("input, select")) made.dataset.lmSuppressShortcuts = true;
  return made;
}

function card(model, column, number) {
  const send = (change) => model.send({ table: model.get("_view").number, column: number, ...change });
  const options = column.choices.map(([role, label]) => new Option(label, role, false, role === column.role));
  const menu = element("select", { ariaLabel: `Role of ${column.name}` }, ...options);
  menu.onchange = () => send({ role: menu.value });
  const type = element("input", { ariaLabel: `Kind of node in ${column.name}`, value: column.type ?? "" });
  type.placeholder = "such as people";
  // Jupyter keeps Enter from ending the edit.
  type.onkeydown = (event) => event.key === "Enter" && type.blur();
  type.onchange = () => send({ type: type.value });
  return element(
    "div",
    { className: column.isUsed ? "mlnb-used" : "" },
    column.choices.length && menu,
    column.type !== null && element("label", {}, "they are", type),
    element("b", { title: column.name }, column.name),
    ...column.cells.map((cell) => element("span", { title: cell }, cell || "\u00a0")),
  );
}

function render({ model, el }) {
  el.classList.add("mlnb-columns", "tex2jax_ignore", "mathjax_ignore");
  const draw = () => {
    const focused = el.contains(document.activeElement) && document.activeElement.ariaLabel;
    el.replaceChildren(...model.get("_view").columns.map((column, number) => card(model, column, number)));
    [...el.querySelectorAll("input, select")].find((control) => control.ariaLabel === focused)?.focus();
  };
  model.on("change:_view", draw);
  draw();
}

export default { render };
