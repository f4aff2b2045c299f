/** Keeps a building's openings and wall values on their walls when a vertex is added or removed. */

import { distance } from "../editor/map/plane.js";

/** Wall n runs from the nth vertex to the next, courtyards included. */
export function wallsOf({ footprint, courtyards = [] }) {
  const edges = [footprint, ...courtyards].flatMap((ring) =>
    ring.map((start, at) => [start, ring[(at + 1) % ring.length]]),
  );
  return edges
    .map(([start, end], at) => ({ number: at + 1, start, end }))
    .filter(({ start, end }) => distance(start, end) > 0);
}

export const pointAt = ({ start, end }, share) => start.map((value, axis) => value + share * (end[axis] - value));

export function nearest(walls, point) {
  const places = walls.map((wall) => {
    const { start, end } = wall;
    const along = (point[0] - start[0]) * (end[0] - start[0]) + (point[1] - start[1]) * (end[1] - start[1]);
    const share = Math.min(Math.max(along / distance(start, end) ** 2, 0), 1);
    return { number: wall.number, share, apart: distance(point, pointAt(wall, share)) };
  });
  return places.reduce((best, place) => (place.apart < best.apart ? place : best));
}

export function renumbered(before, after) {
  const { radiation } = before;
  if (!radiation) return after;
  const [oldWalls, newWalls] = [wallsOf(before), wallsOf(after)];
  const openings = (radiation.openings ?? []).map((opening) => {
    const wall = oldWalls.find(({ number }) => number === opening.wall);
    if (!wall) return opening;
    const { number, share } = nearest(newWalls, pointAt(wall, opening.position ?? 0.5));
    return { ...opening, wall: number, position: Number(share.toFixed(4)) };
  });
  const walls = newWalls.flatMap((wall) => {
    const { number } = nearest(oldWalls, pointAt(wall, 0.5));
    return (radiation.walls ?? []).filter((own) => own.wall === number).map((own) => ({ ...own, wall: wall.number }));
  });
  return { ...after, radiation: { ...radiation, openings, walls } };
}
