import { siteMap } from "../editor/site_map.js";
import { toLatLng } from "../editor/map/plane.js";
import { el, readJson } from "../web/dom.js";
import { getJson } from "../web/http.js";

const NO_MODE_COLOUR = "#d5d5d5";
const element = document.querySelector("#headroom-map");
const swatches = [...document.querySelectorAll("#headroom-legend .swatch")];
const modeCount = swatches.length - 1;

// From dark blue to light yellow, so that the order also reads without colour vision.
function colourOf(rank) {
  if (rank === null || rank > modeCount) return NO_MODE_COLOUR;
  const share = (rank - 1) / Math.max(1, modeCount - 1);
  return `hsl(${225 - 170 * share} 65% ${32 + 40 * share}%)`;
}

swatches.forEach((swatch, index) => (swatch.style.background = colourOf(index + 1)));

const view = siteMap(element, readJson("headroom-project"));
const areas = L.geoJSON(await getJson(element.dataset.areas), {
  pane: "results",
  renderer: L.svg({ pane: "results" }),
  coordsToLatLng: toLatLng,
  style: ({ properties }) => ({ stroke: false, fillColor: colourOf(properties.rank), fillOpacity: 0.7, smoothFactor: 0 }),
}).addTo(view.map);
view.map.fitBounds(areas.getBounds());

// The objects' canvas lies above the areas and takes the pointer, so look through it.
const readout = L.tooltip({ direction: "top" });
view.map.on("mousemove click", ({ latlng, containerPoint }) => {
  const point = view.map.containerPointToLayerPoint(containerPoint);
  const area = areas.getLayers().find((layer) => layer.getElement().isPointInFill(new DOMPoint(point.x, point.y)));
  if (area) readout.setLatLng(latlng).setContent(el("span", {}, area.feature.properties.mode ?? "kein Modus")).openOn(view.map);
  else readout.close();
});
view.map.on("mouseout", () => readout.close());
