/** The ground between a source and a receiver, as the server computed it. */
import { el } from "../web/dom.js";
import { getJson } from "../web/http.js";
import { formatNumber } from "../web/numbers.js";
import { svg } from "./svg.js";

const MARGIN = { left: 38, right: 14, top: 16, bottom: 17 };
const BASES = { terrain: "aus dem Gelände", path_profiles: "laut Vorgabe", flat: "für ebenes Gelände" };
const metres = (value) => `${formatNumber(value)} m`;

/** The elements of a path's profile, or of the reason why there is none. */
export async function profileElements(projectId, query, size) {
  try {
    const profile = await getJson(`/api/v1/projects/${projectId}/terrain-profile/?${new URLSearchParams(query)}`);
    return [chart(profile, size), facts(profile)];
  } catch (error) {
    return [el("p", { class: "notice warning" }, error.message)];
  }
}

function ticks(low, high, most) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((size) => (high - low) / size <= most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** The stretches of the ground between its gaps. */
function stretches(ground) {
  const all = [[]];
  for (const point of ground) {
    if (point[1] === null) all.push([]);
    else all.at(-1).push(point);
  }
  return all.filter((stretch) => stretch.length > 1);
}

function chart({ source, receiver, distance, ground, visible }, { width, height }) {
  const ends = [source, receiver].map((end, index) => ({ ...end, at: index * distance, top: end.ground + end.height }));
  const heights = [...ground.map(([, z]) => z).filter((z) => z !== null), ...ends.flatMap((end) => [end.ground, end.top])];
  const span = Math.max(Math.max(...heights) - Math.min(...heights), 10);
  const [low, length] = [Math.min(...heights) - 0.1 * span, Math.max(distance, 10)];
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = (along) => MARGIN.left + (along / length) * (right - MARGIN.left);
  const y = (z) => bottom - ((z - low) / (1.15 * span)) * (bottom - MARGIN.top);
  const text = (left, top, anchor, words) => svg("text", { x: left, y: top, "text-anchor": anchor }, words);
  const outline = (stretch) => [[stretch[0][0], low], ...stretch, [stretch.at(-1)[0], low]].map(([s, z]) => `${x(s)},${y(z)}`);

  return svg(
    "svg",
    { class: "profile", width, height, role: "img", "aria-label": `Geländeprofil von ${source.id} nach ${receiver.id}` },
    text(0, 10, "start", "m über NHN"),
    text(width, 10, "end", "Abstand in m, Höhen nicht maßstäblich"),
    ticks(low, low + 1.15 * span, height / 30).map((z) => [
      svg("line", { class: "rule", x1: MARGIN.left, x2: right, y1: y(z), y2: y(z) }),
      text(MARGIN.left - 7, y(z) + 4, "end", formatNumber(z, 0)),
    ]),
    ticks(0, length, width / 70).map((along) => text(x(along), height - 3, "middle", formatNumber(along, 0))),
    stretches(ground).map((stretch) => svg("polygon", { class: "ground", points: outline(stretch).join(" ") })),
    svg("line", { class: visible === false ? "ray hidden" : "ray", x1: x(0), y1: y(ends[0].top), x2: x(distance), y2: y(ends[1].top) }),
    ends.map((end) => [
      svg("line", { class: "mast", x1: x(end.at), x2: x(end.at), y1: y(end.ground), y2: y(end.top) }),
      svg("circle", { class: "end", cx: x(end.at), cy: y(end.top), r: 3 }),
    ]),
  );
}

function facts({ source, receiver, ground, has_terrain, mean_height, visible, basis }) {
  const place = (end) => `${end.id}: ${metres(end.height)} über Grund, Gelände ${metres(end.ground)} über NHN.`;
  const sentences = [
    place(source),
    place(receiver),
    basis && `Mittlere Höhe ${metres(mean_height)} (${BASES[basis]}), Nabe ${visible ? "sichtbar" : "verdeckt"}.`,
    !has_terrain && "Ohne Geländemodell: Das Gelände ist geradlinig gezeichnet.",
    ground.some(([, z]) => z === null) && "Das Geländemodell deckt den Weg nicht ganz ab.",
  ];
  return el("p", { class: "profile-facts" }, sentences.filter(Boolean).join(" "));
}
