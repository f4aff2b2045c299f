/** The preview's map: what the file holds, among what the project has. It outlives each refresh of the form. */
import { createMap, fitTo } from "../editor/map/base.js";
import { toLatLng } from "../editor/map/plane.js";
import { installBaseMaps } from "../maps/base_maps.js";
import { el } from "../web/dom.js";

/** @typedef {{id: string, points: [number, number][], role?: string | null, isDoubtful?: boolean}} Shape */
/** @typedef {{crs: string | null, read: Shape[], present: Shape[]}} MapData */

const MOST_LABELS = 40;
const ROLE_MARKS = new Map([
  ["existing", " (Bestand)"],
  ["dismantled", " (Rückbau)"],
  ["ignored", " (nicht berücksichtigt)"],
]);
const ROLE_COLOURS = new Map([
  ["existing", "#44515e"],
  ["dismantled", "#6b5b95"],
  ["ignored", "#76828c"],
]);
const PRESENT = { color: "#5b6770", weight: 1.5, fill: false };
const READ = { color: "#0b57d0", weight: 1.5, fillOpacity: 0.6 };
const DOUBTFUL = { color: "#8a3b00", weight: 3, dashArray: "3 3", fillColor: "#ffd95e", fillOpacity: 0.9 };

const element = el("div", { class: "site-map preview-map", role: "region", "aria-label": "Karte der gelesenen Objekte" });
const store = { document: { crs: /** @type {string | null} */ (null) }, on: () => {} };
const shapes = L.layerGroup();
/** @type {L.Map | undefined} */
let map;
let shownPlaces = "";

/**
 * @param {Shape} shape
 * @param {L.PathOptions} style
 * @param {boolean} isLabelled
 */
function draw({ id, points, role, isDoubtful }, style, isLabelled) {
  const layer =
    points.length > 1
      ? L.polygon(points.map(toLatLng), style)
      : L.circleMarker(toLatLng(points[0]), { radius: 5, ...style });
  const label = el("span", {}, `${isDoubtful ? "? " : ""}${id}${ROLE_MARKS.get(role ?? "") ?? ""}`);
  layer.bindTooltip(label, { permanent: isLabelled, direction: "right", className: "preview-label" });
  shapes.addLayer(layer);
}

/** @returns {L.Map} */
function start() {
  const created = createMap(element).map;
  shapes.addTo(created);
  created.scrollWheelZoom.disable();
  /** @param {{layer: L.Layer, visible: boolean}} offer */
  const addLayer = ({ layer, visible }) => visible && layer.addTo(created);
  // The objects show without a base map too.
  installBaseMaps({ store, addLayer }).catch(() => {});
  return created;
}

export function showMap() {
  const place = document.getElementById("map-place");
  if (!place) return;
  /** @type {MapData} */
  const { crs, read, present } = JSON.parse(document.getElementById("map-data")?.textContent ?? "");
  place.replaceChildren(element);
  store.document.crs = crs;
  map ??= start();
  shapes.clearLayers();
  for (const shape of present) draw(shape, PRESENT, false);
  const labelled = new Set(read.length <= MOST_LABELS ? new Map(read.map((shape) => [String(shape.points), shape])).values() : []);
  for (const shape of read.toReversed()) {
    draw(shape, shape.isDoubtful ? DOUBTFUL : { ...READ, color: ROLE_COLOURS.get(shape.role ?? "") ?? READ.color }, labelled.has(shape) && shape.points.length === 1);
  }
  const places = [...read, ...present].flatMap(({ points }) => points);
  // An answer that moves nothing leaves the view as the user has set it.
  if (shownPlaces !== String(places)) fitTo(map, places);
  shownPlaces = String(places);
}
