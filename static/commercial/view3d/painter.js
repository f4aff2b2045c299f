/** Draws the server's scene in parallel projection. */

import { Raster } from "./raster.js";

/**
 * @typedef {{turn: number, tilt: number, zoom: number, stretch: number, shift: number[]}} Camera Angles in degrees.
 * @typedef {{collection: string, id: string, points: number[][], foot: number}} Mark
 * @typedef {{solids: {kind: string, id: string, faces: number[][][]}[], marks: Mark[]}} Scene
 */

/** @type {Record<string, number[]>} */
const COLOURS = { terrain: [222, 230, 210], building: [205, 210, 216], barrier: [50, 150, 90], berm: [140, 160, 80], canopy: [150, 170, 200], source: [240, 180, 140] };
/** @type {Record<string, string>} */
const PENS = { sources: "#b3380a", turbines: "#b3380a", receivers: "#12408a" };
const LIGHT = [-0.45, -0.3, 0.84];

/** @param {number[][]} face */
function brightness([a, b, c]) {
  const [u, v] = [b, c].map((corner) => corner.map((value, axis) => value - a[axis]));
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  return 0.55 + (0.53 * Math.abs(normal.reduce((sum, part, axis) => sum + part * LIGHT[axis], 0))) / (Math.hypot(...normal) || 1);
}

/** @param {Scene} scene @param {Camera} camera @param {HTMLCanvasElement} canvas */
function projection({ solids, marks }, { turn, tilt, zoom, stretch, shift }, { width, height }) {
  const points = [...solids.flatMap(({ faces }) => faces.flat()), ...marks.flatMap((mark) => mark.points)];
  const [low, high] = [Math.min, Math.max].map((pick) => [0, 1, 2].map((axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis])));
  const middle = low.map((value, axis) => (value + high[axis]) / 2);
  const scale = (zoom * Math.min(width, 1.7 * height)) / Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
  const [[sinTurn, cosTurn], [sinTilt, cosTilt]] = [turn, tilt].map((angle) => [Math.sin, Math.cos].map((part) => part((angle * Math.PI) / 180)));
  const project = (/** @type {number[]} */ point) => {
    const [x, y, z] = point.map((value, axis) => (value - middle[axis]) * (axis === 2 ? stretch : 1));
    const away = x * sinTurn + y * cosTurn;
    return [width / 2 + shift[0] + scale * (x * cosTurn - y * sinTurn), height / 2 + shift[1] - scale * (away * sinTilt + z * cosTilt), z * sinTilt - away * cosTilt];
  };
  return { project, slack: 0.3 + 3 / scale, north: [-sinTurn, -cosTurn * sinTilt] };
}

/**
 * A mark that something hides is hollow.
 * @param {HTMLCanvasElement} canvas @param {Scene} scene @param {Camera} camera
 * @param {{point: number[], colour: string}[]} dots Levels on the facades.
 */
export function paint(canvas, scene, camera, dots) {
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const { project, slack, north } = projection(scene, camera, canvas);
  const raster = new Raster(canvas.width, canvas.height);
  for (const { kind, faces } of scene.solids) {
    for (const face of faces) {
      const light = brightness(face);
      raster.fill(face.map(project), COLOURS[kind].map((part) => part * light));
    }
  }
  pen.putImageData(raster.image, 0, 0);
  const stroke = (/** @type {number[][]} */ line) => {
    pen.beginPath();
    for (const [x, y] of line) pen.lineTo(x, y);
    pen.stroke();
  };
  const disc = (/** @type {number[]} */ [x, y], /** @type {string} */ colour) => {
    pen.beginPath();
    pen.arc(x, y, 4, 0, 2 * Math.PI);
    pen.fillStyle = colour;
    pen.fill();
    pen.stroke();
  };
  pen.font = "12px sans-serif";
  pen.strokeStyle = "#1b2730";
  for (const { point, colour } of dots) if (!raster.hides(project(point), slack)) disc(project(point), colour);
  /** @type {number[][]} */
  const labelled = [];
  for (const { collection, id, points, foot } of scene.marks) {
    const line = points.map(project);
    const [x, y] = line[0];
    Object.assign(pen, { strokeStyle: PENS[collection], lineWidth: 1 });
    pen.setLineDash([2, 2]);
    stroke([line[0], project([points[0][0], points[0][1], foot])]);
    pen.setLineDash([]);
    pen.lineWidth = 1.5;
    stroke(line);
    disc(line[0], raster.hides(line[0], slack) ? "#ffffff" : PENS[collection]);
    const text = `${id}: ${(points[0][2] - foot).toLocaleString("de-DE", { maximumFractionDigits: 1 })} m`;
    const right = x + 8 + pen.measureText(text).width;
    if (labelled.some(([from, to, at]) => x < to && from < right && Math.abs(at - y) < 12)) continue;
    labelled.push([x, right, y]);
    Object.assign(pen, { strokeStyle: "#ffffff", lineWidth: 3, fillStyle: PENS[collection] });
    pen.strokeText(text, x + 8, y + 4);
    pen.fillText(text, x + 8, y + 4);
  }
  Object.assign(pen, { strokeStyle: "#1b2730", fillStyle: "#1b2730", lineWidth: 1.5 });
  stroke([[40, 40], north.map((part) => 40 + 22 * part)]);
  pen.fillText("N", 36 + 31 * north[0], 44 + 31 * north[1]);
}
