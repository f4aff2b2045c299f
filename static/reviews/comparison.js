/** The map beside the table of stated and recomputed levels. Choosing a receiver in one marks it in the other. */
import { toLatLng } from "../editor/map/plane.js";
import { siteMap } from "../editor/site_map.js";
import { el, readJson } from "../web/dom.js";

const MISSING_UNIT = { radius: 7, color: "#7d5200", dashArray: "3 3", fillColor: "#fdf2d5", fillOpacity: 1 };

const { project, receivers, missing } = readJson("comparison-data");
const levels = new Map(receivers.map((receiver) => [receiver.id, receiver]));
const rows = new Map([...document.querySelectorAll("tr[data-receiver]")].map((row) => [row.dataset.receiver, row]));

function markRow(id) {
  for (const [key, row] of rows) row.ariaCurrent = key === id ? "true" : null;
  rows.get(id)?.scrollIntoView({ block: "nearest" });
}

const view = siteMap(document.getElementById("comparison-map"), project, {
  receiverLabel: ({ id }) => levels.get(id).label,
  receiverStatus: ({ id }) => levels.get(id).status,
  onSelect: (collection, id) => markRow(collection === "receivers" ? id : null),
});

for (const { id, x, y } of missing) {
  L.circleMarker(toLatLng([x, y]), MISSING_UNIT)
    .bindTooltip(el("span", {}, `${id}: fehlt in der Vorbelastung`))
    .addTo(view.map);
}

for (const { id, x, y } of project.receivers) {
  rows.get(id).querySelector("button").addEventListener("click", () => {
    markRow(id);
    view.highlight("receivers", id);
    view.map.panInside(toLatLng([x, y]), { padding: [40, 40] });
  });
}
