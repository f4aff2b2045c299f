import { el } from "../../web/dom.js";
import { idColumnFor } from "../columns.js";
import { editCoordinates } from "../dialogs/coordinates.js";
import { pasteRows } from "../dialogs/paste_rows.js";
import { menu, menuItem } from "../menus.js";
import { TabList } from "../tab_list.js";
import { bulkBar } from "./bulk.js";
import { Grid } from "./grid.js";

/** A tab with a table for each kind of object, and the commands for the selected rows. */
export class ObjectTables {
  #bench;
  #tables = new Map();
  #controls = [];
  #tabs = new TabList("Objekte", () => this.#showCurrent());
  #commands = el("div", { class: "toolbar" });
  #search = el("input", { type: "search", placeholder: "Filtern", "aria-label": "Zeilen filtern" });

  constructor(bench, element) {
    this.#bench = bench;
    const commands = el("div", { class: "table-commands" }, this.#commands, this.#search);
    element.append(this.#tabs.element, commands, this.#tabs.panel);
    this.#search.addEventListener("input", () => this.#filter(this.#search.value));
    bench.store.on("change", () => this.update());
    bench.levels.on("change", () => this.grid?.view.drawSoon());
    bench.selection.on("change", () => this.#followSelection());
  }

  /** The kind whose table is open. */
  get current() {
    return this.#bench.kinds.get(this.#tabs.current);
  }

  get grid() {
    return this.#tables.get(this.#tabs.current)?.grid;
  }

  add(kind) {
    const bench = this.#bench;
    const { collection } = kind;
    const doubt = (object) => bench.grounds.doubt(kind, object);
    const checked = (column) => (column.key === "ground" && kind.ground ? { doubt, ...column } : column);
    const columns = kind.columns.map(checked);
    const append = kind.append && { ...kind.append, paste: kind.pastes && ((text) => pasteRows(bench, kind, text)) };
    const grid = new Grid(bench, {
      label: kind.label,
      collection,
      selection: bench.selection,
      columns: () => [idColumnFor(bench.store.list(collection)), ...columns],
      objects: () => bench.store.list(collection),
      multiple: true,
      problem: kind.problem,
      notes: ({ id }) => bench.levels.notesOn(collection, id),
      save: bench.canEdit && ((...edit) => bench.editing.replace(kind, ...edit)),
      open: (object) => bench.openDetails(collection, object.id),
      append: bench.canEdit && append,
    });
    this.#tables.set(collection, { grid, bulk: bench.canEdit ? bulkBar(grid, kind.bulkKey) : null });
    this.update();
  }

  update() {
    for (const collection of this.#tables.keys()) {
      const { label, tabLabel = label, optional, problem } = this.#bench.kinds.get(collection);
      const objects = this.#bench.store.list(collection);
      const flawed = problem ? objects.filter(problem).length : 0;
      const warning = flawed > 0 && el("span", { class: "badge warn" }, `${flawed} unvollständig`);
      const count = el("span", { class: "count" }, String(objects.length));
      this.#tabs.set(collection, [tabLabel, " ", count, warning], Boolean(optional) && !objects.length);
    }
    this.#tabs.show();
    this.grid.update();
    this.#showCommands();
  }

  goTo(collection, id, key) {
    this.#tabs.show(collection);
    if (!this.grid.rows.some((object) => object.id === id)) this.#filter("");
    this.grid.goTo(id, key);
  }

  #filter(text) {
    const { grid } = this;
    this.#search.value = grid.filter = text;
    grid.update();
    // Commands must never reach rows that cannot be seen.
    const { selection } = this.#bench;
    const visible = grid.rows.filter((object) => grid.isSelected(object)).map(({ id }) => id);
    if (selection.collection === this.#tabs.current && visible.length < selection.ids.length) {
      selection.set(selection.collection, visible);
    }
  }

  #followSelection() {
    const { collection, ids } = this.#bench.selection;
    const fromTable = document.activeElement === this.grid.element && collection === this.#tabs.current;
    if (ids.length && !fromTable) this.goTo(collection, ids[0]);
    this.#showCommands();
  }

  #showCurrent() {
    const { grid, bulk } = this.#tables.get(this.#tabs.current);
    this.#tabs.panel.replaceChildren(...[grid.element, bulk?.element].filter(Boolean));
    this.#search.value = grid.filter;
    grid.update();
    this.#buildCommands();
  }

  #buildCommands() {
    const bench = this.#bench;
    const kind = this.current;
    const { editing, canEdit } = bench;
    const some = (objects) => objects.length > 0;
    const one = (objects) => objects.length === 1;
    const always = () => true;
    const details = {
      label: kind.detailsLabel ?? "Details",
      enabled: one,
      run: ([{ id }]) => bench.openDetails(kind.collection, id),
    };
    const buttons = [
      ...(canEdit ? (kind.commands ?? []) : []).map((command) => ({ ...command, enabled: always })),
      canEdit && kind.pastes && { label: "Aus Excel einfügen …", enabled: always, run: () => pasteRows(bench, kind) },
      kind.details && details,
      kind.geometry && {
        label: "Koordinaten …",
        enabled: one,
        run: ([object]) => editCoordinates(bench, kind, object),
      },
      canEdit && { label: "Duplizieren", enabled: some, run: () => editing.duplicate() },
      canEdit && { label: "Löschen", enabled: some, run: () => editing.remove() },
    ].filter(Boolean);
    const actions = canEdit && kind.ground ? bench.grounds.actions(kind) : [];
    const selected = () => (bench.selection.collection === kind.collection ? editing.selected() : []);
    const controls = [...buttons, ...actions].map(({ label, run, enabled = some }) => ({
      element: menuItem(label, () => run(selected())),
      update() {
        const objects = selected();
        this.element.disabled = !(enabled === always || (some(objects) && enabled(objects)));
      },
    }));
    const elements = controls.map(({ element }) => element);
    const more = actions.length ? [menu("Mehr", elements.splice(buttons.length))] : [];
    this.#commands.replaceChildren(...elements, ...more);
    this.#controls = controls;
    this.#showCommands();
  }

  #showCommands() {
    for (const control of this.#controls) control.update();
    this.#tables.get(this.#tabs.current).bulk?.update();
  }
}
