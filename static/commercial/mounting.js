/** Sources and barriers on roofs and at walls, and receivers at facades. */

import { distance } from "../editor/map/plane.js";
import { nearest, pointAt, wallsOf } from "./walls.js";

/** @typedef {number[]} Point */

const OFF_THE_WALL = 0.1;
const BEFORE_THE_WINDOW = 0.499;
const OWN_WALL = 0.508;
const ROOF_UNIT_HEIGHT = 1;

/** @param {Point[]} ring @param {Point} point */
function encloses(ring, [x, y]) {
  let inside = false;
  ring.forEach(([x0, y0], at) => {
    const [x1, y1] = ring[(at + 1) % ring.length];
    if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
  });
  return inside;
}

/** @param {any} building @param {Point} point */
const holds = ({ footprint, courtyards = [] }, point) =>
  encloses(footprint, point) && !courtyards.some((/** @type {Point[]} */ yard) => encloses(yard, point));

/** The highest building under all of `points`, give or take a wall's width. @param {any[]} buildings @param {Point[]} points */
export function roofUnder(buildings, points) {
  const middles = points.slice(1).map((point, at) => pointAt({ start: points[at], end: point }, 0.5));
  const carries = (/** @type {any} */ building) =>
    [...points, ...middles].some((point) => holds(building, point)) &&
    [...points, ...middles].every((point) => holds(building, point) || nearest(wallsOf(building), point).apart < 0.3);
  return buildings.filter(carries).toSorted((a, b) => b.height - a.height)[0];
}

/** The walls within `reach` of a point, nearest first, each with the place `offset` in front of it. @param {any[]} buildings @param {Point} point @param {number} reach @param {number} offset */
function wallsNear(buildings, point, reach, offset) {
  const faces = buildings.flatMap((building) =>
    wallsOf(building).flatMap((/** @type {any} */ wall) => {
      const { share, apart } = nearest([wall], point);
      if (apart > reach || share === 0 || share === 1) return [];
      const [foot, length] = [pointAt(wall, share), distance(wall.start, wall.end)];
      const left = [(wall.start[1] - wall.end[1]) / length, (wall.end[0] - wall.start[0]) / length];
      const at = (/** @type {number} */ step) => left.map((part, axis) => Number((foot[axis] + step * part).toFixed(3)));
      const place = at(holds(building, at(0.05)) ? -offset : offset);
      const isCovered = buildings.some((other) => holds(other, place));
      return isCovered ? [] : [{ building, apart, place, left }];
    }),
  );
  return faces.sort((a, b) => a.apart - b.apart);
}

/** 3 dB before a wall and 6 dB in a corner. @param {any[]} buildings @param {Point} point @param {number} height */
function solidAngle(buildings, point, height) {
  const faces = wallsNear(buildings, point, OWN_WALL, OFF_THE_WALL).filter(({ building }) => building.height > height);
  const isCorner = faces.some(({ left }) => Math.abs(left[0] * faces[0].left[0] + left[1] * faces[0].left[1]) < 0.7);
  return isCorner ? 6 : 3 * Math.min(faces.length, 1);
}

/**
 * A source as it belongs where it was put: before the wall or on the roof that it touches, or in the open.
 * `note` says what has changed. `reach` is how near a click counts as one on a wall.
 * @param {any} source @param {any[]} buildings @param {number} reach @param {any} [before] Where it stood until now.
 * @returns {{source: any, note?: string}}
 */
export function mounted(source, buildings, reach, before) {
  const { on, ...loose } = source;
  const { geometry } = source;
  const carrier = buildings.find(({ id }) => id === on);
  const [face] = geometry.kind === "point" ? wallsNear(buildings, geometry.points[0], reach, OFF_THE_WALL) : [];
  const staysOnTheRoof = carrier && roofUnder([carrier], geometry.points);
  if (face && !staysOnTheRoof && face.building.height > geometry.height) {
    const d_omega = solidAngle(buildings, face.place, geometry.height);
    const placed = { ...geometry, points: [face.place], ground: geometry.ground ?? face.building.ground };
    const note = `sitzt an der Wand von „${face.building.id}“, mit ${d_omega} dB Raumwinkelmaß`;
    return { source: { ...loose, geometry: placed, d_omega }, note };
  }
  const wasAtAWall = before && !before.on && solidAngle(buildings, before.geometry.points[0], geometry.height) > 0;
  const free = geometry.kind === "point" && wasAtAWall && source.d_omega ? { d_omega: 0 } : null;
  const roof = geometry.kind === "wall" && !carrier ? null : roofUnder(buildings, geometry.points);
  if (staysOnTheRoof) return { source };
  // A height above the roof has been typed from the ground.
  if (roof && (carrier || geometry.height < roof.height)) {
    const height = before || geometry.kind !== "point" ? geometry.height : ROOF_UNIT_HEIGHT;
    const after = { ...loose, ...free, on: roof.id, geometry: { ...geometry, height, ground: undefined } };
    return { source: after, note: `steht auf „${roof.id}“; die Höhe zählt ab dem Dach` };
  }
  if (carrier) {
    const note = `steht nicht mehr auf „${on}“; die Höhe zählt jetzt ab dem Boden`;
    return { source: { ...loose, geometry: { ...geometry, ground: carrier.ground } }, note };
  }
  return free ? { source: { ...source, ...free }, note: "steht frei; das Raumwinkelmaß ist jetzt 0 dB" } : { source };
}

/** The place before the window, if `point` is within `reach` of a facade. @param {any[]} buildings @param {Point} point @param {number} reach */
export const beforeTheWindow = (buildings, point, reach) => wallsNear(buildings, point, reach, BEFORE_THE_WINDOW)[0]?.place;

/** The changes to what stands on buildings that have been shifted. @param {any} store @param {any[]} originals @param {any[]} changed */
export function roofFollowers(store, originals, changed) {
  return originals.flatMap((building, at) => {
    const [from, to] = [building.footprint, changed[at].footprint];
    const step = [to[0][0] - from[0][0], to[0][1] - from[0][1]];
    const move = (/** @type {Point} */ point) => point.map((value, axis) => Math.round((value + step[axis]) * 1e6) / 1e6);
    const isShift = from.length === to.length && from.every((/** @type {Point} */ p, /** @type {number} */ n) => distance(move(p), to[n]) < 1e-3);
    const moves = isShift && Math.hypot(...step) > 0;
    const { id } = changed[at];
    if (!moves && id === building.id) return [];
    const shifted = (/** @type {Point[]} */ points) => (moves ? points.map(move) : points);
    return ["sources", "barriers"].flatMap((collection) =>
      store.list(collection).flatMap((/** @type {any} */ before) => {
        if (before.on !== building.id) return [];
        const { geometry, line } = before;
        const place = line ? { line: shifted(line) } : { geometry: { ...geometry, points: shifted(geometry.points) } };
        return { collection, id: before.id, before, after: { ...before, ...place, on: id } };
      }),
    );
  });
}
