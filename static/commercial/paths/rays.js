/** The chosen path: its rays on the map, and its section and terms under it. */

import { toLatLng } from "../../editor/map/plane.js";
import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { BANDS, headRow, symbol } from "../names.js";
import { sectionView } from "./section.js";

const RAYS = {
  direct: { name: "direkt", color: "#12628a" },
  left: { name: "links herum", color: "#1a6b3c", dashArray: "7 4" },
  right: { name: "rechts herum", color: "#1a6b3c", dashArray: "7 4" },
  reflected: { name: "reflektiert", color: "#8b2fa0", dashArray: "2 4" },
};
const FAINT_BELOW_DB = 10;

export function installRays({ workbench, server }) {
  const onMap = L.layerGroup().addTo(workbench.map);
  let latest = null;

  /** The panels of one path share its trace. */
  function traceOf({ sourceId: source, receiverId: receiver, period, revision }) {
    const key = JSON.stringify([source, receiver, period, revision]);
    if (latest?.key !== key) latest = { key, answer: server.trace({ source, receiver, period }) };
    return latest.answer;
  }

  const addPanel = (id, title, view) => {
    let turn = 0;
    workbench.addResultPanel({
      id,
      title,
      scope: "path",
      when: ({ path }) => Boolean(path),
      async render(element, context) {
        const mine = (turn += 1);
        try {
          const trace = await traceOf(context);
          if (mine !== turn) return;
          drawRays(onMap, trace.rays);
          element.append(el("div", { class: "trace" }, view(trace)));
        } catch (error) {
          if (error.status === undefined) throw error;
          latest = null;
          element.append(el("p", { class: "notice error" }, error.message));
        }
      },
      hide() {
        turn += 1;
        onMap.clearLayers();
      },
    });
  };
  addPanel("section", "Schnitt", ({ section, pieces }) => [sectionView(section), legend(pieces)]);
  addPanel("rays", "Strahlen", rayTable);
  addPanel("details", "Zwischenwerte", termTable);
}

function drawRays(layer, rays) {
  layer.clearLayers();
  for (const { kind, points, level } of rays.toReversed()) {
    const { color, dashArray } = RAYS[kind];
    const isLoud = level > rays[0].level - FAINT_BELOW_DB;
    const style = { color, dashArray, weight: isLoud ? 1.8 : 1, opacity: isLoud ? 0.9 : 0.5 };
    layer.addLayer(L.polyline(points.map(toLatLng), { ...style, interactive: false }));
  }
}

function legend(pieces) {
  const keys = [
    ["direct", "direkt"],
    ["side", "seitlich gebeugt"],
    ["reflected", "reflektiert"],
  ];
  return el(
    "p",
    { class: "help" },
    keys.map(([kind, name]) => el("span", { class: `ray-key ${kind}` }, name)),
    pieces > 1 ? `Lautestes von ${pieces} Teilstücken, überhöht` : "Überhöht",
  );
}

function rayTable({ rays }) {
  const line = ({ kind, screened, reflectors, level }) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, kind === "direct" && screened ? "oben herum" : RAYS[kind].name),
      el("td", {}, reflectors.join(", ")),
      el("td", {}, screened ? "ja" : "nein"),
      el("td", { class: "num" }, formatNumber(level)),
    );
  const head = headRow(["Strahl"], ["Reflektiert an"], ["Abgeschirmt"], ["Pegel in dB(A)", true]);
  return el("table", { class: "derivation" }, head, el("tbody", {}, rays.map(line)));
}

function termTable({ terms, pieces }) {
  const columns = terms.some(({ values }) => values.length > 1) ? BANDS : ["bei 500 Hz"];
  const line = ({ symbol: text, label, unit, values }) =>
    el(
      "tr",
      {},
      el(
        "th",
        { scope: "row" },
        symbol(text),
        " ",
        el("span", { class: "muted" }, unit ? `${label} in ${unit}` : label),
      ),
      values.map((value) =>
        el("td", { class: "num", colspan: values.length === 1 && columns.length }, formatNumber(value, 2)),
      ),
    );
  return el(
    "table",
    { class: "derivation" },
    pieces > 1 && el("caption", { class: "help" }, `Direkter Strahl des lautesten von ${pieces} Teilstücken`),
    headRow(["Größe"], ...columns.map((band) => [band, true])),
    el("tbody", {}, terms.map(line)),
  );
}
