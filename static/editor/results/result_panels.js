import { el } from "../../web/dom.js";
import { TabList } from "../tab_list.js";
import { staleMark } from "./stale_mark.js";

/** Tabs that show more about the chosen receiver, or about one of its paths. */
export class ResultPanels {
  #levels;
  #store;
  #markBehind = staleMark((behind) => this.tabs.panel.classList.toggle("is-behind", behind));
  #needsSource;
  #onContext;
  #panels = new Map();
  #showing = null;
  #rendered = [];

  /** `onContext` is told what is on show, or null. */
  constructor({ levels, store }, { label, needsSource, onContext }) {
    this.#levels = levels;
    this.#store = store;
    this.#needsSource = needsSource;
    this.#onContext = onContext;
    this.tabs = new TabList(label, () => this.#render());
    this.tabs.panel.tabIndex = 0;
    levels.on("change", () => this.#update());
  }

  add(panel) {
    this.#panels.set(panel.id, panel);
    this.#update();
  }

  #context() {
    const { detail, receiverId, sourceId, period, load } = this.#levels;
    if (!detail || (this.#needsSource && sourceId === null)) return null;
    const { receiver, revision } = detail;
    const path = receiver.paths.find((entry) => entry.source === sourceId && entry.period === period) ?? null;
    const judgement = this.#levels.result?.judgement;
    return { receiverId, sourceId, period, load, receiver, path, revision, judgement };
  }

  #update() {
    const context = this.#context();
    let any = false;
    for (const { id, title, when = () => true } of this.#panels.values()) {
      const applies = context !== null && Boolean(when(context));
      this.tabs.set(id, title, !applies);
      any ||= applies;
    }
    // The paths come with a request of their own, later than the levels.
    this.#markBehind(context !== null && (this.#levels.stale || context.revision !== this.#store.revision));
    this.#onContext(any ? context : null);
    this.tabs.show();
    this.#render();
  }

  #render() {
    const context = this.#context();
    const panel = (context && this.#panels.get(this.tabs.current)) ?? null;
    const inputs = [panel, ...Object.values(context ?? {})];
    if (inputs.length === this.#rendered.length && inputs.every((input, at) => input === this.#rendered[at])) return;
    this.#rendered = inputs;
    if (panel !== this.#showing) this.#showing?.hide?.();
    this.#showing = panel;
    const host = this.tabs.panel;
    const { scrollTop } = host;
    const focus = host.contains(document.activeElement) ? document.activeElement.dataset.focus : undefined;
    const element = el("div", {});
    host.replaceChildren(element);
    panel?.render(element, context);
    host.scrollTop = scrollTop;
    if (focus !== undefined) element.querySelector(`[data-focus="${CSS.escape(focus)}"]`)?.focus();
  }
}
