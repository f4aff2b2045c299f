import { el } from "../../web/dom.js";
import { menu } from "../menus.js";

const NO_BASE_MAP = "none";

/** The "Ebenen" menu: one base map or none, and any number of layers over it. */
export class LayerMenu {
  #map;
  #preferences;
  #bases = el("fieldset", { hidden: true }, el("legend", {}, "Hintergrund"));
  #overlays = el("fieldset", {}, el("legend", {}, "Einblenden"));
  #syncs = new Set();

  constructor(map, preferences) {
    this.#map = map;
    this.#preferences = preferences;
    this.element = menu("Ebenen", [this.#bases, this.#overlays]);
    this.add({ id: NO_BASE_MAP, label: "Keine Karte", layer: L.layerGroup(), base: true });
  }

  add({ id, label, layer, visible = true, base = false, controls }) {
    const input = el("input", { type: base ? "radio" : "checkbox", name: base ? "base-map" : null });
    const row = el("div", { class: "layer-choice" }, el("label", {}, input, " ", label), controls);
    const sync = () => (input.checked ? layer.addTo(this.#map) : layer.remove());
    const syncAll = () => this.#syncs.forEach((each) => each());
    const choose = (checked) => {
      input.checked = checked;
      if (base && !checked && !this.#bases.querySelector(":checked")) this.#bases.querySelector("input").checked = true;
      syncAll();
    };
    input.addEventListener("change", () => {
      this.#preferences.set(base ? "base map" : `layer ${id}`, base ? id : input.checked);
      syncAll();
    });
    (base ? this.#bases : this.#overlays).append(row);
    this.#bases.hidden = this.#bases.elements.length < 2;
    this.#syncs.add(sync);
    choose(base ? this.#startsAsBase(id, visible) : (this.#preferences.get(`layer ${id}`) ?? visible));
    return {
      show: () => choose(true),
      hide: () => choose(false),
      remove: () => {
        choose(false);
        this.#syncs.delete(sync);
        row.remove();
      },
    };
  }

  #startsAsBase(id, visible) {
    const remembered = this.#preferences.get("base map");
    if (id === NO_BASE_MAP || remembered) return id === NO_BASE_MAP || id === remembered;
    return visible && this.#bases.querySelector("input").checked;
  }
}
