/** The vertical section along a path. Heights are stretched to fill the picture. */

import { svg } from "../../maps/svg.js";
import { formatNumber } from "../../web/numbers.js";

const SIZE = { width: 560, height: 132, left: 44, right: 14, top: 16, bottom: 18 };

export function sectionView({ length, source, receiver, terrain, obstacles, string }) {
  const heights = [source, receiver, ...terrain, ...string].map(([, z]) => z).concat(obstacles.map(({ top }) => top));
  const [lowest, highest] = [Math.floor(Math.min(...heights)), Math.ceil(Math.max(...heights) + 0.5)];
  const [right, floor] = [SIZE.width - SIZE.right, SIZE.height - SIZE.bottom];
  const x = (s) => SIZE.left + 6 + (s / Math.max(length, 1)) * (right - SIZE.left - 12);
  const y = (z) => floor - 4 - ((z - lowest) / (highest - lowest)) * (floor - 4 - SIZE.top);
  const points = (pairs) => pairs.map(([s, z]) => `${x(s)},${y(z)}`).join(" ");
  const text = (at, content, anchor) => svg("text", { x: at[0], y: at[1], "text-anchor": anchor }, content);

  const obstacle = ({ id, kind, start, end, top }) => {
    const width = Math.max(x(end) - x(start), 2);
    return svg("rect", { class: kind, x: x(start), y: y(top), width, height: floor - y(top) }, svg("title", {}, id));
  };
  const end = ([s, z], name, anchor) => [
    svg("circle", { cx: x(s), cy: y(z), r: 3.5 }),
    text([x(s), y(z) - 7], name, anchor),
  ];
  const crossed = obstacles.length
    ? `Im Schnitt liegen: ${[...new Set(obstacles.map(({ id }) => id))].join(", ")}.`
    : "Kein Hindernis.";
  return svg(
    "svg",
    {
      class: "section",
      viewBox: `0 0 ${SIZE.width} ${SIZE.height}`,
      role: "img",
      "aria-label": `Schnitt über ${formatNumber(length, 0)} m. ${crossed}`,
    },
    ...obstacles.map(obstacle),
    svg("polygon", { class: "terrain", points: `${x(0)},${floor} ${points(terrain)} ${x(length)},${floor}` }),
    svg("polyline", { class: "sight", points: points([source, receiver]) }),
    svg("polyline", { class: "ray", points: points(string) }),
    ...end(source, "Quelle", "start"),
    ...end(receiver, "Immissionsort", "end"),
    ...[lowest, highest].map((z) => text([SIZE.left, y(z) + 4], `${formatNumber(z, 0)} m`, "end")),
    ...[0, length / 2, length].map((s, at) =>
      text([x(s), SIZE.height - 4], `${formatNumber(s, 0)} m`, ["start", "middle", "end"][at]),
    ),
  );
}
