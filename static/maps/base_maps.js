/** Base maps come through our own server, one picture for each view, so that saving never waits behind tiles. */
import { el } from "../web/dom.js";
import { getJson } from "../web/http.js";

const SETTLE_MS = 150;
const OVERHANG = 0.1;
const FARTHEST_ZOOM = -9;

const BaseMapLayer = L.Layer.extend({
  initialize(service, crs) {
    Object.assign(this, { service, crs });
  },

  onAdd() {
    this.refresh();
  },

  onRemove() {
    this.stop();
    this.show(null);
  },

  getEvents() {
    return { moveend: this.refresh, resize: this.refresh };
  },

  stop() {
    clearTimeout(this.timer);
    this.loading?.abort();
  },

  refresh() {
    this.stop();
    if (this._map) this.timer = setTimeout(() => this.load(), SETTLE_MS);
  },

  async load() {
    const map = this._map;
    if (!this.crs() || map.getZoom() < FARTHEST_ZOOM) return this.show(null);
    const bounds = map.getBounds().pad(OVERHANG);
    const { x: width, y: height } = map.getSize().multiplyBy(1 + 2 * OVERHANG).round();
    const sides = { west: bounds.getWest(), south: bounds.getSouth(), east: bounds.getEast(), north: bounds.getNorth() };
    const query = new URLSearchParams({ crs: this.crs(), ...sides, width, height });
    this.loading = new AbortController();
    try {
      const response = await fetch(`/api/v1/base-maps/${this.service.key}/picture/?${query}`, { signal: this.loading.signal });
      if (response.status === 200) return this.show(URL.createObjectURL(await response.blob()), bounds);
    } catch (error) {
      if (error.name === "AbortError") return;
    }
    this.show(null);
    this.credit(`${this.service.name} ist nicht erreichbar`);
  },

  /** The former picture stays until the new one can be drawn. */
  show(url, bounds) {
    const former = this.picture;
    const discard = () => {
      former?.remove();
      if (former) URL.revokeObjectURL(former.options.url);
    };
    this.credit(url && this.service.attribution);
    this.picture = url && L.imageOverlay(url, bounds, { pane: "tilePane", className: "base-map-picture", url });
    if (this.picture) this.picture.once("load error", discard).addTo(this._map);
    else discard();
  },

  credit(text) {
    const control = this._map?.attributionControl;
    control?.removeAttribution(this.credited);
    // Leaflet takes it as HTML.
    this.credited = text && el("span", {}, text).innerHTML;
    control?.addAttribution(this.credited);
  },
});

export async function installBaseMaps(workbench) {
  const { store } = workbench;
  const services = await getJson("/api/v1/base-maps/");
  for (const [index, service] of services.entries()) {
    const layer = new BaseMapLayer(service, () => store.document.crs);
    workbench.addLayer({ id: `base-${service.key}`, label: service.name, layer, base: true, visible: index === 0 });
    store.on("change", ({ collections }) => {
      if (!collections.has("crs")) return;
      layer.show(null);
      layer.refresh();
    });
  }
}
