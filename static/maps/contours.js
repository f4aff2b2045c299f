/** Isophones, or the outlines of impact areas, with labels wherever the view shows them. */
import { toLatLng } from "../editor/map/plane.js";
import { el } from "../web/dom.js";
import { formatPlain } from "../web/numbers.js";

const LABEL_EVERY = 320;
const LABEL_STEP = 12;
const SHORTEST_LABELLED = 60;
const CLEAR_OF_EDGE = 24;
const FADED = 0.35;

export const isImpactArea = (entry) => entry.limit !== null;
export const dashesOf = (entry) => (isImpactArea(entry) ? "7 5" : null);
const labelOf = (entry) => (isImpactArea(entry) ? `EWB ${formatPlain(entry.limit)}` : formatPlain(entry.level));

/** Points at even steps along a line of screen points, as far as they lie in `view`. */
function* stepsAlong(points, view) {
  let walked = 0;
  for (let index = 1; index < points.length; index += 1) {
    const [from, to] = [points[index - 1], points[index]];
    const length = from.distanceTo(to);
    if (view.intersects(L.bounds(from, to))) {
      for (let along = LABEL_STEP - (walked % LABEL_STEP); along <= length; along += LABEL_STEP) {
        const point = from.add(to.subtract(from).multiplyBy(along / length));
        if (view.contains(point)) yield point;
      }
    }
    walked += length;
  }
}

export const ContourLayer = L.LayerGroup.extend({
  initialize() {
    L.LayerGroup.prototype.initialize.call(this);
    this.renderer = L.canvas({ pane: "results", padding: 0.3 });
    this.labels = L.layerGroup();
    this.drawn = [];
  },

  getEvents() {
    return { moveend: this.placeLabels };
  },

  onAdd(map) {
    L.LayerGroup.prototype.onAdd.call(this, map);
    this.placeLabels();
  },

  /** `entries` are the server's: {level, colour, limit, lines}. */
  show(entries) {
    this.clearLayers().addLayer(this.labels);
    this.drawn = entries.map((entry) => {
      const style = { color: entry.colour, weight: 2, dashArray: dashesOf(entry), renderer: this.renderer, interactive: false };
      return { entry, path: L.polyline(entry.lines.map((line) => line.map(toLatLng)), style).addTo(this) };
    });
    this.fade(this.isFaded);
    this.placeLabels();
  },

  fade(isFaded) {
    this.isFaded = isFaded;
    for (const { path } of this.drawn) path.setStyle({ opacity: isFaded ? FADED : 1 });
  },

  placeLabels() {
    const map = this._map;
    this.labels.clearLayers();
    if (!map) return;
    const view = L.bounds([CLEAR_OF_EDGE, CLEAR_OF_EDGE], map.getSize().subtract([CLEAR_OF_EDGE, CLEAR_OF_EDGE]));
    const placed = [];
    for (const { entry, path } of this.drawn) {
      const text = labelOf(entry);
      const isFree = (point) => placed.every((other) => point.distanceTo(other) > (other.entry === entry ? LABEL_EVERY : 16 + 6 * text.length));
      for (const line of path.getLatLngs()) {
        const steps = [...stepsAlong(line.map((latlng) => map.latLngToContainerPoint(latlng)), view)];
        for (const point of steps.length * LABEL_STEP < SHORTEST_LABELLED ? [] : steps) {
          if (!isFree(point)) continue;
          placed.push(Object.assign(point, { entry }));
          const icon = L.divIcon({ className: "isophone-label", html: el("span", {}, text), iconSize: [0, 0] });
          L.marker(map.containerPointToLatLng(point), { icon, pane: "results", zIndexOffset: 1000, interactive: false, keyboard: false }).addTo(this.labels);
        }
      }
    }
  },
});
