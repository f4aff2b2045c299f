/** Labels on the lines in view, clear of each other, of the objects and of the map's controls. */
import { toLatLng } from "../editor/map/plane.js";
import { el } from "../web/dom.js";

const STEP = 12;
const SAME_TEXT_APART = 380;
const OTHER_TEXT_APART = 44;
const SHORTEST_LABELLED = 60;
const CLEAR_OF_EDGE = [70, 30];
const CLEAR_OF_CONTROLS = [26, 10];
/** Objects carry their own label beside them, so only from this distance is a place certainly free. */
const CLEAR_OF_OBJECTS = 100;
const ON_AN_OBJECT = 36;

/** Points at even steps along a line of screen points, as far as they lie in `view`. */
function* stepsAlong(points, view) {
  let walked = 0;
  for (let index = 1; index < points.length; index += 1) {
    const [from, to] = [points[index - 1], points[index]];
    const length = from.distanceTo(to);
    if (view.intersects(L.bounds(from, to))) {
      for (let along = STEP - (walked % STEP); along <= length; along += STEP) {
        const point = from.add(to.subtract(from).multiplyBy(along / length));
        if (view.contains(point)) yield point;
      }
    }
    walked += length;
  }
}

function controlBoxes(map) {
  const origin = map.getContainer().getBoundingClientRect();
  return [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
    const { left, top, width, height } = control.getBoundingClientRect();
    const corner = L.point(left - origin.left, top - origin.top);
    return L.bounds(corner.subtract(CLEAR_OF_CONTROLS), corner.add([width, height]).add(CLEAR_OF_CONTROLS));
  });
}

/** Returns the function that labels `contours`, each {text, lines}, until it is called again. */
export function lineLabels({ map, store }) {
  const markers = L.layerGroup().addTo(map);
  const onScreen = (point) => map.latLngToContainerPoint(toLatLng(point));
  let labelled = [];

  function place() {
    markers.clearLayers();
    if (!labelled.length) return;
    const view = L.bounds(CLEAR_OF_EDGE, map.getSize().subtract([CLEAR_OF_EDGE[1], CLEAR_OF_EDGE[1]]));
    const objects = [...store.list("turbines"), ...store.list("receivers")].map(({ x, y }) => onScreen([x, y]));
    const controls = controlBoxes(map);
    const placed = [];
    for (const { text, lines } of labelled) {
      const places = lines
        .map((line) => [...stepsAlong(line.map(onScreen), view)])
        .filter((steps) => steps.length * STEP >= SHORTEST_LABELLED)
        .flat()
        .filter((point) => !controls.some((box) => box.contains(point)))
        .map((point) => ({ point, text, room: Math.min(CLEAR_OF_OBJECTS, ...objects.map((at) => at.distanceTo(point))) }))
        .filter(({ room }) => room > ON_AN_OBJECT)
        .sort((first, second) => second.room - first.room);
      for (const candidate of places) {
        const collides = (other) => other.point.distanceTo(candidate.point) < (other.text === text ? SAME_TEXT_APART : OTHER_TEXT_APART);
        const isNeeded = candidate.room === CLEAR_OF_OBJECTS || !placed.some((other) => other.text === text);
        if (isNeeded && !placed.some(collides)) placed.push(candidate);
      }
    }
    for (const { point, text } of placed) {
      const icon = L.divIcon({ className: "isophone-label", html: el("span", {}, text), iconSize: [0, 0] });
      const options = { icon, pane: "results", zIndexOffset: 1000, interactive: false, keyboard: false };
      L.marker(map.containerPointToLatLng(point), options).addTo(markers);
    }
  }

  map.on("moveend", place);
  return (contours) => {
    labelled = contours;
    place();
  };
}
