import { el } from "../web/dom.js";

/** The panel that opens in place of the tables. */
export class SidePanel {
  #element;
  #open = null;

  constructor(element) {
    this.#element = element;
    element.addEventListener(
      "keydown",
      ({ key, defaultPrevented }) => key === "Escape" && !defaultPrevented && this.close(),
    );
  }

  open({ title, content, onClose }) {
    const opener = this.#open?.opener ?? document.activeElement;
    this.#open?.onClose?.();
    const heading = el("h2", { tabindex: -1 }, title);
    const body = el("div", { class: "side-panel-body" }, content);
    const closeButton = el(
      "button",
      { type: "button", class: "small", onclick: () => this.close() },
      "Zurück zur Tabelle",
    );
    const shown = { onClose, opener };
    this.#open = shown;
    this.#element.replaceChildren(el("div", { class: "pane-head" }, heading, closeButton), body);
    this.#element.hidden = false;
    heading.focus();
    return {
      close: () => this.#open === shown && this.close(),
      replace(newTitle, newContent) {
        const { scrollTop } = body;
        heading.textContent = newTitle;
        body.replaceChildren(newContent);
        body.scrollTop = scrollTop;
      },
    };
  }

  close() {
    const { onClose, opener } = this.#open ?? {};
    const hadFocus = this.#element.contains(document.activeElement);
    this.#open = null;
    this.#element.hidden = true;
    this.#element.replaceChildren();
    onClose?.();
    if (hadFocus) opener?.focus();
  }
}

/** Opens an object's form, which then follows the selection, undo, and what colleagues save. */
export function openDetails(bench, kind, firstId) {
  const { store, selection } = bench;
  const { collection } = kind;
  let id = firstId;
  const title = () => `${kind.singular} „${id}“`;
  const content = () => kind.details(store.get(collection, id), bench);
  const rebuild = () => (store.get(collection, id) ? panel.replace(title(), content()) : panel.close());
  let seen = store.get(collection, id);

  const stops = [
    store.on("change", ({ origin }) => {
      const current = store.get(collection, id);
      // The form knows of its own edits, and rebuilding it would take the cursor away.
      const fromForm =
        origin === "saved" || (origin === "local" && !document.activeElement.matches(".leaflet-container"));
      if (!current || (current !== seen && !fromForm && !kind.followsStore)) rebuild();
      seen = current;
    }),
    selection.on("change", () => {
      if (!selection.ids.length || selection.has(collection, id)) return;
      if (selection.collection !== collection || selection.ids.length > 1) return panel.close();
      [id] = selection.ids;
      seen = store.get(collection, id);
      rebuild();
    }),
  ];
  const panel = bench.openPanel({ title: title(), content: content(), onClose: () => stops.forEach((stop) => stop()) });
}
