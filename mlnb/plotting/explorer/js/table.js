// A sortable table of any length. Only the rows in view exist as elements.
// A column has a title, a width, `text(row)`, and maybe `key(row)`, a number to sort by, and `colour(row)`.

import { clamp, element, fill, shortened, swatch } from "./dom.js";
import { folded } from "./search.js";

const ROW_HEIGHT = 22;
const ROWS_DRAWN = 18;
const STEPS = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8, End: Infinity, Home: -Infinity };

export class Table {
  rows = [];
  columns = [];

  constructor(name, onChoose) {
    this.onChoose = onChoose;
    this.caption = element("div.caption");
    this.head = element("div.row.head", { role: "row" });
    this.body = element("div.rows", { role: "rowgroup" });
    const handlers = { onscroll: () => this.draw(), onkeydown: (event) => this.press(event) };
    this.grid = element(
      "div.grid",
      { role: "grid", tabindex: 0, "aria-label": name, ...handlers },
      this.head,
      this.body,
    );
    this.element = element(`div.table.table-${name.toLowerCase()}`, {}, this.caption, this.grid);
  }

  show(caption, columns, rows) {
    fill(this.caption, caption);
    [this.columns, this.unsorted] = [columns, rows];
    this.grid.style.setProperty("--columns", columns.map(({ width }) => width).join(" "));
    this.grid.style.setProperty(
      "--width",
      `${columns.reduce((sum, { width }) => sum + Number(width.match(/\d+/)), 0)}px`,
    );
    this.grid.setAttribute("aria-rowcount", rows.length + 1);
    this.body.style.height = `${rows.length * ROW_HEIGHT}px`;
    fill(
      this.head,
      columns.map(({ title, hint, key }, at) => {
        const sorter = element(
          "button",
          { type: "button", title: hint ?? `Sort by ${title}`, onclick: () => this.sortBy(at) },
          title,
        );
        return element(key ? "div.numeric" : "div", { role: "columnheader" }, sorter);
      }),
    );
    this.sort();
  }

  sortBy(at) {
    const { title } = this.columns[at];
    this.order = { title, sign: this.order?.title === title ? -this.order.sign : 1 };
    this.sort();
  }

  /** Empty cells come last in either direction. */
  sort() {
    const at = this.columns.findIndex(({ title }) => title === this.order?.title);
    this.rows = Array.from(this.unsorted);
    if (at >= 0) {
      const [{ key, text }, { sign }] = [this.columns[at], this.order];
      const naturally = (row) => folded(text(row).slice(0, 80)).replace(/\d+/g, (digits) => digits.padStart(12, "0"));
      const keyed = this.rows.map((row) => ({ row, isEmpty: !text(row), value: (key ?? naturally)(row) }));
      keyed.sort((a, b) => a.isEmpty - b.isEmpty || sign * ((a.value > b.value) - (a.value < b.value)));
      this.rows = keyed.map(({ row }) => row);
    }
    const direction = this.order?.sign > 0 ? "ascending" : "descending";
    [...this.head.children].forEach((cell, column) =>
      cell.setAttribute("aria-sort", column === at ? direction : "none"),
    );
    this.grid.scrollTop = 0;
    this.draw();
  }

  /** Marks a row, and scrolls to it. */
  mark(row) {
    this.marked = row;
    const at = this.rows.indexOf(row);
    const { scrollTop, clientHeight } = this.grid;
    if (at >= 0 && clientHeight)
      this.grid.scrollTop = clamp(scrollTop, (at + 2) * ROW_HEIGHT - clientHeight, at * ROW_HEIGHT);
    this.draw();
  }

  press(event) {
    if (!(event.key in STEPS) || !this.rows.length) return;
    event.preventDefault();
    this.onChoose(this.rows[clamp(this.rows.indexOf(this.marked) + STEPS[event.key], 0, this.rows.length - 1)]);
  }

  draw() {
    const first = Math.max(Math.floor(this.grid.scrollTop / ROW_HEIGHT) - 4, 0);
    const shown = this.rows.slice(first, first + ROWS_DRAWN);
    fill(
      this.body,
      shown.map((row, at) => {
        const cells = this.columns.map(({ text, key, colour }) => {
          const [whole, paint] = [shortened(text(row), 300), colour?.(row)];
          return element(
            key ? "div.numeric" : "div",
            { role: "gridcell", title: whole },
            paint && swatch(paint),
            whole,
          );
        });
        const about = { role: "row", "aria-rowindex": first + at + 2, "aria-selected": String(row === this.marked) };
        return element(
          "div.row",
          { ...about, style: { top: `${(first + at) * ROW_HEIGHT}px` }, onclick: () => this.onChoose(row) },
          cells,
        );
      }),
    );
  }
}
