/** Receivers in front of a wall stay in front of it when their building is moved or reshaped. */

import { distance } from "../editor/map/plane.js";
import { nearest, pointAt, wallsOf } from "./walls.js";

const AT_A_FACADE = 0.6;
// As the server places them: rounding must not push a receiver past 0.5 m, where its wall would reflect.
const IN_FRONT = 0.499;

const leftOf = ({ start, end }) => [start[1] - end[1], end[0] - start[0]].map((part) => part / distance(start, end));

/** Where `point` belongs once the building `before` has become `after`; null if it is at none of its facades. */
function followed(point, before, after) {
  const [oldWalls, newWalls] = [wallsOf(before), wallsOf(after)];
  if (!oldWalls.length || !newWalls.length) return null;
  const old = nearest(oldWalls, point);
  const isBeyondACorner = old.share === 0 || old.share === 1;
  if (old.apart > AT_A_FACADE || isBeyondACorner) return null;
  const oldWall = oldWalls.find(({ number }) => number === old.number);
  const foot = pointAt(oldWall, old.share);
  const { number, share } = before.footprint.length === after.footprint.length ? old : nearest(newWalls, foot);
  const wall = newWalls.find((each) => each.number === number);
  if (!wall) return null;
  const [leftX, leftY] = leftOf(oldWall);
  const side = (point[0] - foot[0]) * leftX + (point[1] - foot[1]) * leftY < 0 ? -1 : 1;
  const offset = side * (old.apart <= 0.5 ? Math.min(old.apart, IN_FRONT) : old.apart);
  return pointAt(wall, share).map((value, axis) => Number((value + offset * leftOf(wall)[axis]).toFixed(3)));
}

/** The sources and receivers that move with the buildings, before and after. */
export function facadeFollowers(store, originals, changed) {
  const moves = originals.map((before, at) => [before, changed[at]]);
  const moved = moves.filter(([before, after]) => String(before.footprint) !== String(after.footprint));
  const sources = store.list("sources").flatMap((before) => {
    const { geometry } = before;
    if (before.on || !["point", "wall"].includes(geometry.kind)) return [];
    const points = moved.map((move) => geometry.points.map((point) => followed(point, ...move))).find((all) => all.every(Boolean));
    if (!points || points.every((point, at) => distance(point, geometry.points[at]) < 0.005)) return [];
    return { collection: "sources", id: before.id, before, after: { ...before, geometry: { ...geometry, points } } };
  });
  const receivers = store.list("receivers").flatMap((before) => {
    const point = [before.x, before.y];
    const place = !before.polygon && moved.map((move) => followed(point, ...move)).find(Boolean);
    if (!place || distance(place, point) < 0.005) return [];
    return { collection: "receivers", id: before.id, before, after: { ...before, x: place[0], y: place[1] } };
  });
  return [...sources, ...receivers];
}
