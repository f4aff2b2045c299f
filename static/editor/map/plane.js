// The map is the project's own metric grid: one unit is a metre, and at zoom z a metre is 2**z pixels.

export const toLatLng = ([x, y]) => L.latLng(y, x);
export const toPoint = (latlng) => [latlng.lng, latlng.lat];
export const toCentimetres = (point) => point.map((value) => Math.round(value * 100) / 100);
export const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);
export const pixelsPerMetre = (map) => 2 ** map.getZoom();

export function centreOf(points) {
  return toPoint(L.latLngBounds(points.map(toLatLng)).getCenter());
}
