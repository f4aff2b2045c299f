import { el } from "../web/dom.js";

let lists = 0;

/** Tabs with the usual keys. `onShow` is told the id of the tab that was chosen. */
export class TabList {
  current = null;
  #id = `tabs-${(lists += 1)}`;
  #tabs = new Map();
  #onShow;

  constructor(label, onShow) {
    this.#onShow = onShow;
    this.element = el("div", { class: "tab-list", role: "tablist", "aria-label": label });
    this.panel = el("div", { class: "tab-panel", role: "tabpanel", id: `${this.#id}-panel` });
    this.element.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!step) return;
      const ids = this.#visible();
      this.show(ids.at((ids.indexOf(this.current) + step) % ids.length));
      this.#tabs.get(this.current).focus();
    });
  }

  /** Adds the tab, or changes it. */
  set(id, content, hidden = false) {
    if (!this.#tabs.has(id)) {
      const attributes = { role: "tab", id: `${this.#id}-${this.#tabs.size}`, "aria-controls": this.panel.id };
      const tab = el("button", { type: "button", tabindex: -1, "aria-selected": false, ...attributes });
      tab.addEventListener("click", () => this.show(id));
      this.#tabs.set(id, tab);
      this.element.append(tab);
    }
    this.#tabs.get(id).replaceChildren(...[content].flat().filter(Boolean));
    this.#tabs.get(id).hidden = hidden;
  }

  /** Shows the tab `id`, or the first one if that is hidden. */
  show(id = this.current) {
    const ids = this.#visible();
    const shown = ids.includes(id) ? id : (ids[0] ?? null);
    if (shown === this.current) return;
    this.current = shown;
    for (const [key, tab] of this.#tabs) {
      tab.setAttribute("aria-selected", key === shown);
      tab.tabIndex = key === shown ? 0 : -1;
      if (key === shown) this.panel.setAttribute("aria-labelledby", tab.id);
    }
    this.#tabs.get(shown)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.#onShow(shown);
  }

  #visible() {
    return [...this.#tabs].filter(([, tab]) => !tab.hidden).map(([id]) => id);
  }
}
