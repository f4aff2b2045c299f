import { el } from "../web/dom.js";
import { menu, menuItem } from "./menus.js";

/** The tools above the map. Those that edit are left out for readers. */
export class Toolbar {
  /** What a letter does while the map has the focus. */
  shortcuts = new Map();
  /** What each entry of the menu does, by its label. */
  tools = new Map();
  #canEdit;
  #buttons = el("div", { class: "toolbar" });
  #menus = el("div", { class: "toolbar" });
  #drawMenu = menu("Zeichnen", []);
  #groups = new Map();

  constructor(element, canEdit) {
    this.#canEdit = canEdit;
    element.append(this.#buttons, ...(canEdit ? [this.#drawMenu] : []), this.#menus);
  }

  addButton({ label, symbol, key, run, edits = true }) {
    if (edits && !this.#canEdit) return;
    const icon = symbol && el("span", { class: `map-symbol ${symbol}` });
    const title = `Taste ${key.toUpperCase()} auf der Karte`;
    (edits ? this.#buttons : this.#menus).append(
      el("button", { type: "button", title, dataset: { key }, onclick: () => run() }, icon, label),
    );
    this.shortcuts.set(key, run);
  }

  addTool(group, label, run) {
    if (!this.#groups.has(group)) {
      this.#groups.set(
        group,
        el("div", { role: "group", "aria-label": group }, el("p", { "aria-hidden": true }, group)),
      );
      this.#drawMenu.lastChild.append(this.#groups.get(group));
    }
    this.#groups.get(group).append(menuItem(label, run));
    this.tools.set(label, run);
  }

  /** Takes a button out of the bar; its key still works. */
  moveToMenu(key, group, label) {
    this.#buttons.querySelector(`[data-key="${key}"]`)?.remove();
    if (this.shortcuts.has(key)) this.addTool(group, label, () => this.shortcuts.get(key)());
  }

  addMenu(element) {
    this.#menus.append(element);
  }
}
