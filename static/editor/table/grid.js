import { guardUnsaved } from "../../web/unsaved.js";
import { openCellEditor } from "./cell_editor.js";
import { CellError, isChoice, isEditable, optionsOf, textOf, valueOf, withText, withValue } from "./cells.js";
import { gridOf, pasteInto } from "./clipboard.js";
import { GridView } from "./grid_view.js";

const PAGE_ROWS = 10;
const CLICK_MS = 1000;
const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE_ROWS, 0],
  PageDown: [PAGE_ROWS, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};
const collator = new Intl.Collator("de", { numeric: true });
const lockedMessage = (column) => `${column.label} lässt sich in dieser Zelle nicht ändern. ${column.locked ?? ""}`.trim();
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/**
 * A table that works like a spreadsheet. Row -1 is the headings; after the last object may come one to append.
 *
 * spec: {label, collection, selection, columns(), objects(), multiple, problem(object),
 *   notes(object), save(originals, changed, verb), open(object), append: {label, run(), paste(text), takes(column, block)}};
 * without `save` it is read-only. `notes` gives the server's {derived, doubts}, each by a column's key.
 */
export class Grid {
  rows = [];
  columns = [];
  active = { row: 0, column: 0 };
  sort = null;
  filter = "";
  #anchor = 0;

  constructor(bench, spec) {
    Object.assign(this, { bench, spec });
    this.view = new GridView(this);
    this.element = this.view.element;
    this.element.addEventListener("mousedown", (event) => this.#pressed(event));
    this.element.addEventListener("keydown", (event) => this.#keyed(event));
    gridOf.set(this.element, this);
    spec.selection.on("change", () => this.view.drawSoon());
    this.update();
  }

  get rowCount() {
    return this.rows.length + (this.spec.append ? 1 : 0);
  }

  isSelected(object) {
    return this.spec.selection.has(this.spec.collection, object.id);
  }

  /** The rows that an edit of the active cell is for. */
  targets() {
    const object = this.rows[this.active.row];
    if (!object) return [];
    return this.isSelected(object) ? this.rows.filter((row) => this.isSelected(row)) : [object];
  }

  /** Reads the objects and columns again. */
  update() {
    const activeId = this.rows[this.active.row]?.id;
    this.columns = this.spec.columns();
    this.rows = this.#sorted(this.#filtered(this.spec.objects()));
    const followed = this.rows.findIndex((object) => object.id === activeId);
    this.active.row = followed >= 0 ? followed : Math.min(this.active.row, this.rowCount - 1);
    this.active.column = Math.min(this.active.column, this.columns.length - 1);
    this.view.drawSoon();
  }

  goTo(id, key) {
    const row = this.rows.findIndex((object) => object.id === id);
    const column = this.columns.findIndex((entry) => entry.key === key);
    if (row < 0) return;
    this.active = { row, column: column < 0 ? this.active.column : column };
    this.#anchor = row;
    this.view.scrollToActive();
  }

  paste(text) {
    if (this.spec.save) this.#reporting("pasted block", () => pasteInto(this, text));
  }

  /** Sets one column of `objects` to what was entered: {text} or {option}. Resolves with false if it is refused. */
  fill(column, objects, { text, option }) {
    const originals = objects.filter((object) => isEditable(column, object));
    if (option?.run) return option.run(originals);
    return this.#reporting(`cell ${originals[0]?.id} ${column.key}`, () => {
      if (objects.length && !originals.length) throw new CellError(lockedMessage(column));
      const set = (object) => (option ? withValue(column, object, option.value) : withText(column, object, text));
      this.spec.save(originals, originals.map(set), `geändert: ${column.label}`);
    });
  }

  /** A refusal stays until the same thing is tried again: someone typing down a column must not miss it. */
  async #reporting(topic, edit) {
    this.bench.notify(null, { topic });
    try {
      await edit();
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      this.bench.notify(`Nicht übernommen. ${error.message}`, { kind: "error", topic });
      return false;
    }
  }

  #filtered(objects) {
    const words = this.filter.toLowerCase().split(/\s+/).filter(Boolean);
    if (!words.length) return objects;
    return objects.filter((object) => {
      const texts = [...this.columns.map((column) => textOf(column, object)), this.spec.problem?.(object)];
      const line = texts.join("\t").toLowerCase();
      return words.every((word) => line.includes(word));
    });
  }

  #sorted(objects) {
    const column = this.columns.find(({ key }) => key === this.sort?.key);
    if (!column) return objects;
    const compare =
      column.type === "number"
        ? (a, b) => (valueOf(column, a) ?? -Infinity) - (valueOf(column, b) ?? -Infinity) || 0
        : (a, b) => collator.compare(textOf(column, a), textOf(column, b));
    return objects.toSorted((a, b) => this.sort.direction * compare(a, b));
  }

  #cycleSort() {
    const { key } = this.columns[this.active.column];
    const direction = this.sort?.key === key ? { 1: -1, "-1": 0 }[this.sort.direction] : 1;
    this.sort = direction ? { key, direction } : null;
    this.update();
  }

  #select(rows) {
    this.spec.selection.set(
      this.spec.collection,
      rows.map((object) => object.id),
    );
  }

  #activate(row, column, { extend = false, keep = false } = {}) {
    this.active = { row: clamp(row, -1, this.rowCount - 1), column: clamp(column, 0, this.columns.length - 1) };
    const object = this.rows[this.active.row];
    if (extend && this.spec.multiple) {
      const [from, to] = [this.#anchor, Math.max(0, this.active.row)].sort((a, b) => a - b);
      this.#select(this.rows.slice(from, to + 1));
    } else if (object && !keep) {
      this.#anchor = this.active.row;
      this.#select([object]);
    }
    this.view.scrollToActive();
  }

  #pressed(event) {
    const cell = event.target.closest("[data-row]");
    if (!cell || event.button !== 0) return;
    event.preventDefault();
    this.element.focus({ preventScroll: true });
    const [row, column] = [Number(cell.dataset.row), Number(cell.dataset.column ?? 0)];
    const { selection, collection, multiple } = this.spec;
    const toggles = multiple && !event.shiftKey && (!cell.dataset.column || event.ctrlKey || event.metaKey);
    const onArrow = cell.matches(".is-choice") && cell.getBoundingClientRect().right - event.clientX < 18;
    if (toggles && row < 0) {
      this.active = { row: Math.max(this.active.row, 0), column: 0 };
      return this.#select(cell.matches(".is-checked") ? [] : this.rows);
    }
    const object = this.rows[row];
    this.#activate(row, column, { extend: event.shiftKey, keep: toggles || (onArrow && this.isSelected(object)) });
    if (toggles && object) {
      this.#anchor = row;
      selection.toggle(collection, object.id);
    } else if (row === this.rows.length) {
      if (event.detail === 1) this.#open();
    } else if (row < 0 || (!event.shiftKey && (event.detail > 1 || onArrow))) this.#open();
  }

  #keyed(event) {
    const { key, shiftKey } = event;
    const control = event.ctrlKey || event.metaKey;
    const isText = event.getModifierState("AltGraph") || !(control || event.altKey);
    const { row, column } = this.active;
    const object = this.rows[row];
    if (STEPS[key] && !event.altKey) {
      const [down, right] = STEPS[key];
      const end = key === "Home" ? 0 : this.rows.length - 1;
      if (control && Math.abs(right) === Infinity) this.#activate(end, column, { extend: shiftKey });
      else this.#activate(row + down, column + right, { extend: shiftKey && down !== 0, keep: control || down === 0 });
    } else if (key === "Enter" || key === "F2") this.#open();
    else if (key === " " && object) this.spec.selection.toggle(this.spec.collection, object.id);
    else if (control && key === "a" && this.spec.multiple) this.#select(this.rows);
    else if ((key === "Backspace" || key === "Delete") && !control && column > 0 && this.spec.save) this.#clear();
    else if (key.length === 1 && isText && object) this.#open(key);
    // An accent or an input method goes on in the opened field, so the event must not be cancelled.
    else if ((key === "Dead" || key === "Process") && object) return this.#open();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  #clear() {
    const column = this.columns[this.active.column];
    const targets = this.targets();
    const mayBeEmpty = (object) => optionsOf(column, object).some(({ label }) => label === "");
    if (!isChoice(column) || targets.every(mayBeEmpty)) this.fill(column, targets, { text: "" });
  }

  #open(typed) {
    const object = this.rows[this.active.row];
    const column = this.columns[this.active.column];
    if (this.active.row < 0) return this.#cycleSort();
    if (!object) return this.spec.append?.run();
    // The letters that follow must not land in whatever a form has focused.
    if (typed && this.spec.save && !isEditable(column, object)) return this.fill(column, [object], { text: typed });
    if (!this.spec.save || !isEditable(column, object) || (column.opensForm && !typed)) return this.spec.open?.(object);
    // These are the objects as the user sees them now: what a colleague saves meanwhile becomes a conflict.
    const targets = column.single ? [object] : this.targets();
    const many = targets.length > 1;
    this.view.scrollToActive();
    openCellEditor(this.element, this.view.activeCell, { column, object, typed, many }, async ({ move, ...entered }) => {
      if (move && !(many && move[0])) {
        // On to the row that appends, lest the next entry overwrite the last one.
        const row = Math.max(this.active.row + move[0], 0);
        this.#activate(row, this.active.column + move[1], { keep: move[0] === 0 });
      }
      if (!entered.option && entered.text === undefined) return;
      const isRefused = (await this.fill(column, targets, entered)) === false;
      // The click that ended the entry may be on a link, and would take the refusal away unread.
      if (isRefused && !move) setTimeout(guardUnsaved(() => true), CLICK_MS);
    });
  }
}
