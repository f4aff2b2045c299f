/** Isophones, or the outlines of impact areas. An entry is the server's: {level, colour, limit, areas, lines}. */
import { toLatLng } from "../editor/map/plane.js";
import { formatPlain } from "../web/numbers.js";

const FADED = 0.35;

export const isImpactArea = (entry) => entry.limit !== null;
export const dashesOf = (entry) => (isImpactArea(entry) ? "7 5" : null);
export const labelOf = (entry) => (isImpactArea(entry) ? `EWB ${formatPlain(entry.limit)}` : formatPlain(entry.level));

export const ContourLayer = L.FeatureGroup.extend({
  /** Out-of-date lines are faded. */
  show(entries, isCurrent) {
    if (entries !== this.entries) {
      this.entries = entries;
      this.renderer ??= L.canvas({ pane: "results", padding: 0.3 });
      this.clearLayers();
      for (const entry of entries ?? []) {
        const style = { color: entry.colour, weight: 2, dashArray: dashesOf(entry), smoothFactor: 0.3 };
        const lines = entry.lines.map((line) => line.map(toLatLng));
        L.polyline(lines, { ...style, renderer: this.renderer, interactive: false }).addTo(this);
      }
    }
    this.setStyle({ opacity: isCurrent ? 1 : FADED });
  },
});

export const BandLayer = L.FeatureGroup.extend({
  show(bands, isCurrent) {
    if (bands !== this.bands) {
      this.bands = bands;
      this.renderer ??= L.canvas({ pane: "fills", padding: 0.3 });
      this.clearLayers();
      for (const { colour, rings } of bands ?? []) {
        const style = { stroke: false, fillColor: colour, smoothFactor: 0.3, renderer: this.renderer, interactive: false };
        L.polygon(rings.map((ring) => ring.map(toLatLng)), style).addTo(this);
      }
    }
    this.setStyle({ fillOpacity: isCurrent ? 0.5 : 0.15 });
  },
});
