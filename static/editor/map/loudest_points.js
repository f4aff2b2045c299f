import { el } from "../../web/dom.js";
import { toLatLng } from "./plane.js";

/** Marks where each area receiver is assessed. */
export function showLoudestPoints({ map, store, levels }) {
  const marks = L.layerGroup().addTo(map);
  levels.on("change", () => {
    marks.clearLayers();
    if (levels.stale && !levels.previewing) return;
    for (const { id, polygon } of store.list("receivers")) {
      const position = polygon && levels.of(id)?.position;
      if (!position) continue;
      const html = el("span", { dataset: { receiver: id } }, "lautester Punkt");
      const icon = L.divIcon({ html, className: "map-loudest", iconSize: [12, 12] });
      L.marker(toLatLng([position.x, position.y]), { icon, interactive: false, keyboard: false }).addTo(marks);
    }
  });
}
