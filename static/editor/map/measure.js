import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { distance, toLatLng, toPoint } from "./plane.js";

/** The distance tool. Its line stays on the map until the next click or measurement. */
export async function measure({ map, sketch, server, levels }) {
  map.fire("measure");
  // The calculation's own factor, so that a measured distance equals that of a path.
  const asked = levels.result ? null : await server.place(toPoint(map.getCenter())).catch(() => null);
  const scale = levels.result?.scale_factor ?? asked?.scale;
  const report = (points) => {
    const inGrid = points.slice(1).reduce((sum, point, at) => sum + distance(points[at], point), 0);
    return `${formatNumber(inGrid / (scale ?? 1), 1, { grouped: true })} m${scale ? "" : " im Kartengitter"}`;
  };
  const points = await sketch.draw("line", {
    hint: "Punkte anklicken; Doppelklick beendet. Waagerechte Entfernung:",
    report,
  });
  if (!points) return;
  const line = L.polyline(points.map(toLatLng), { color: "#1b2730", weight: 2, interactive: false }).addTo(map);
  const label = el("span", { role: "status" }, report(points));
  line.bindTooltip(label, { permanent: true, className: "map-distance" }).openTooltip(toLatLng(points.at(-1)));
  map.once("preclick measure", () => line.remove());
}
