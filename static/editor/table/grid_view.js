import { el } from "../../web/dom.js";
import { headingOf, isChoice, isEditable, resolved, textOf } from "./cells.js";

const ROW_HEIGHT = 24;
const SPARE_ROWS = 5;
const CHECK_WIDTH = 26;
const DEFAULT_WIDTH = 90;
let views = 0;

/** Draws a Grid: only the rows in view, so that thousands stay fluent. */
export class GridView {
  #grid;
  #id = `grid-${(views += 1)}`;
  #head = el("thead", { role: "rowgroup" });
  #body = el("tbody", { role: "rowgroup" });
  #table = el("table", { role: "none" }, this.#head, this.#body);
  #due = false;
  #drawnAt = 0;

  constructor(grid) {
    this.#grid = grid;
    const { label, multiple } = grid.spec;
    const attributes = { role: "grid", tabindex: 0, "aria-label": label, "aria-multiselectable": Boolean(multiple) };
    this.element = el("div", { class: "grid", ...attributes }, this.#table);
    this.element.addEventListener("scroll", () => this.element.scrollTop !== this.#drawnAt && this.drawSoon());
    new ResizeObserver(() => this.drawSoon()).observe(this.element);
  }

  get activeCell() {
    return this.element.querySelector(".is-active");
  }

  drawSoon() {
    if (this.#due) return;
    this.#due = true;
    requestAnimationFrame(() => this.#due && this.draw());
  }

  draw() {
    this.#due = false;
    const { element } = this;
    if (!element.offsetParent) return;
    this.#drawnAt = element.scrollTop;
    const { rows, columns, spec, rowCount } = this.#grid;
    const first = Math.max(0, Math.min(Math.floor(element.scrollTop / ROW_HEIGHT), rowCount) - SPARE_ROWS);
    const end = Math.min(rowCount, first + Math.ceil(element.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    const shown = Array.from({ length: end - first }, (_, offset) => first + offset);
    const widths = columns.reduce((sum, column) => sum + (column.width ?? DEFAULT_WIDTH), 0);
    this.#table.style.width = `max(100%, ${widths + (spec.multiple ? CHECK_WIDTH : 0)}px)`;
    this.#head.replaceChildren(this.#headings());
    this.#body.replaceChildren(...shown.map((row) => (row < rows.length ? this.#row(row) : this.#appendRow(row))));
    this.#table.style.marginBottom = `${(rowCount - end) * ROW_HEIGHT}px`;
    if (first > 0) this.#body.prepend(spacer(first * ROW_HEIGHT));
    element.setAttribute("aria-rowcount", rowCount + 1);
    if (this.activeCell) element.setAttribute("aria-activedescendant", this.activeCell.id);
    else element.removeAttribute("aria-activedescendant");
  }

  scrollToActive() {
    const { element } = this;
    const { row, column } = this.#grid.active;
    // A table that was out of sight or has grown cannot be scrolled before it is drawn.
    if (element.ariaRowCount !== String(this.#grid.rowCount + 1)) this.draw();
    const top = Math.max(row, 0) * ROW_HEIGHT;
    const room = element.clientHeight - this.#head.offsetHeight;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + ROW_HEIGHT - room));
    const headings = [...this.#head.querySelectorAll("[data-column]")];
    if (headings.length && column > 0) {
      const { offsetLeft, offsetWidth } = headings[column];
      const pinned = headings[0].offsetWidth + (this.#grid.spec.multiple ? CHECK_WIDTH : 0);
      const furthest = offsetLeft + offsetWidth - element.clientWidth;
      element.scrollLeft = Math.min(offsetLeft - pinned, Math.max(element.scrollLeft, furthest));
    } else element.scrollLeft = 0;
    this.draw();
  }

  #cell(tag, row, column, attributes, ...content) {
    const { active, rows } = this.#grid;
    const cell = el(tag, { ...attributes, id: `${this.#id}-${row}-${column}` }, ...content);
    Object.assign(cell.dataset, { row, column });
    cell.classList.toggle("is-active", active.row === row && (active.column === column || row === rows.length));
    cell.classList.toggle("is-pinned", column === 0 && row < rows.length);
    return cell;
  }

  #check(tag, row, checked, title) {
    const cell = el(tag, { class: `grid-check${checked ? " is-checked" : ""}`, title, "aria-hidden": true });
    cell.dataset.row = row;
    return this.#grid.spec.multiple && cell;
  }

  #headings() {
    const { columns, sort, rows } = this.#grid;
    const cells = columns.map((column, index) => {
      const order = sort?.key === column.key ? (sort.direction > 0 ? "ascending" : "descending") : null;
      const attributes = { role: "columnheader", class: kindClass(column), "aria-sort": order };
      const unit = el("small", {}, column.unit ?? "\u00a0");
      const cell = this.#cell("th", -1, index, attributes, el("span", {}, column.label), " ", unit);
      cell.title = column.title ?? headingOf(column);
      cell.style.width = `${column.width ?? DEFAULT_WIDTH}px`;
      return cell;
    });
    const all = rows.length > 0 && rows.every((object) => this.#grid.isSelected(object));
    return el("tr", { role: "row", "aria-rowindex": 1 }, this.#check("th", -1, all, "Alle wählen"), cells);
  }

  #row(row) {
    const { rows, columns, spec } = this.#grid;
    const object = rows[row];
    const selected = this.#grid.isSelected(object);
    const { derived = {}, doubts = {} } = spec.notes?.(object) ?? {};
    const cells = columns.map((column, index) => {
      const text = column.render ? null : textOf(column, object);
      const doubt = index === 0 ? spec.problem?.(object) : (doubts[column.key] ?? column.doubt?.(object));
      const editable = Boolean(spec.save) && isEditable(column, object);
      const content = column.render?.(object) ?? contentOf(column, object, text, derived[column.key]);
      const attributes = {
        role: index === 0 ? "rowheader" : "gridcell",
        class: `${kindClass(column)}${editable && isChoice(column) ? " is-choice" : ""}${doubt ? " has-doubt" : ""}`,
        title: doubt ?? (derived[column.key] && `Abgeleitet: ${derived[column.key].why}`) ?? (text?.length > 10 ? text : null),
        "aria-readonly": !editable,
        dataset: { key: column.key },
      };
      const mark = doubt && el("span", { class: "doubt", role: "img", "aria-label": doubt });
      return this.#cell("td", row, index, attributes, mark || null, content);
    });
    const attributes = { role: "row", "aria-rowindex": row + 2, "aria-selected": selected, dataset: { id: object.id } };
    return el("tr", attributes, this.#check("td", row, selected, "Zur Auswahl hinzufügen"), cells);
  }

  #appendRow(row) {
    const { columns, spec } = this.#grid;
    const colspan = columns.length + (spec.multiple ? 1 : 0);
    const cell = this.#cell("td", row, 0, { role: "gridcell", colspan }, el("span", {}, spec.append.label));
    return el("tr", { role: "row", class: "grid-append", "aria-rowindex": row + 2 }, cell);
  }
}

/** A derived value stands in for an empty cell or for one that it `replaces`, and an `added` one follows the text. */
function contentOf(column, object, text, derived) {
  if (derived?.kind === "added") return text && [text, el("i", { class: "derived is-added", dataset: { text: derived.text } })];
  if (derived && (!text || derived.kind === "replaces")) return el("i", { class: "derived" }, derived.text);
  if (text && column.derived) return el("i", { class: "derived" }, text);
  return text || el("i", {}, resolved(column.placeholder, object));
}

const kindClass = (column) => (column.type === "number" ? "num" : "text");

function spacer(height) {
  const row = el("tr", { "aria-hidden": true });
  row.style.height = `${height}px`;
  return row;
}
