import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { GridLines } from "./grid_lines.js";
import { toLatLng } from "./plane.js";

const PANES = { plans: 250, fills: 280, results: 300, grid: 350, sketch: 620 };
const CLOSEST_FIT = 2;
const ZOOM_FOR_ONE_POINT = -2;

/** A map in metres with a coordinate grid, a scale bar and the pointer's coordinates. */
export function createMap(element) {
  const map = L.map(element, {
    crs: L.CRS.Simple,
    center: [0, 0],
    zoom: 0,
    minZoom: -11,
    maxZoom: 6,
    zoomSnap: 0.25,
    wheelPxPerZoomLevel: 100,
    zoomAnimation: false,
    zoomControl: false,
    boxZoom: false,
    doubleClickZoom: false,
    renderer: L.canvas({ tolerance: 4, padding: 0.3 }),
  });
  for (const [name, level] of Object.entries(PANES)) map.createPane(name).style.zIndex = level;
  map.attributionControl.setPrefix(false);
  L.control.zoom({ position: "topright", zoomInTitle: "Vergrößern", zoomOutTitle: "Verkleinern" }).addTo(map);
  showPointerCoordinates(map);
  L.control.scale({ imperial: false, maxWidth: 120 }).addTo(map);
  new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(element);
  return { map, grid: new GridLines().addTo(map) };
}

function showPointerCoordinates(map) {
  const text = el("div", { class: "map-pointer", hidden: true });
  Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => text }).addTo(map);
  map.on("mousemove", ({ latlng }) => {
    const metres = (value) => formatNumber(value, map.getZoom() > 1 ? 1 : 0, { grouped: true });
    text.textContent = `Ost ${metres(latlng.lng)} · Nord ${metres(latlng.lat)}`;
    text.hidden = false;
  });
}

export function fitTo(map, points) {
  if (!points.length) return;
  const bounds = L.latLngBounds(points.map(toLatLng));
  const maxZoom = points.length === 1 ? ZOOM_FOR_ONE_POINT : CLOSEST_FIT;
  map.invalidateSize({ pan: false });
  map.fitBounds(bounds, { paddingTopLeft: [45, 35], paddingBottomRight: [75, 45], maxZoom, animate: false });
}
