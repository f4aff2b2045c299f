/** The corner of the map that says what the lines are, whether they still hold, and what is being computed. */
import { el } from "../web/dom.js";
import { remainingTime } from "../web/remaining.js";
import { formatPlain } from "../web/numbers.js";
import { dashesOf, isImpactArea, labelOf } from "./contours.js";
import { svg } from "./svg.js";

export function details(map) {
  const parts = [`Raster ${formatPlain(map.spacing)} m`, map.rest_periods && "mit Ruhezeitenzuschlag", map.uncertainty && "mit Unsicherheit"];
  return parts.filter(Boolean).join(", ");
}

function key(entry) {
  const stroke = { x1: 0, x2: 17, y1: 3, y2: 3, stroke: entry.colour, "stroke-width": 3, "stroke-dasharray": dashesOf(entry) ?? "none" };
  const level = formatPlain(entry.level);
  const text = isImpactArea(entry) ? `${labelOf(entry)} (${entry.areas.join(", ")}): über ${level}` : level;
  return el("li", {}, svg("svg", { width: 17, height: 6, "aria-hidden": true }, svg("line", stroke)), text, entry.is_cut_off && ", reicht über den Kartenrand hinaus");
}

function swatch({ level, colour }) {
  const box = el("span", { class: "swatch" });
  box.style.background = colour;
  return el("li", {}, box, `ab ${level}`);
}

/** `folded` remembers the kinds whose key the user has put away. */
function shownSection(maps, map, folded) {
  const { entries, bands } = maps.shown[map.kind];
  const { kind, period, load, rest_periods, uncertainty, spacing, chosen_bounds: bounds } = map;
  const again = maps.attempt(() => maps.start({ kind, period, load, rest_periods, uncertainty, spacing, bounds }));
  const canRedo = maps.workbench.canEdit && !maps.running.some((other) => other.kind === kind);
  return el(
    "div",
    {},
    el(
      "details",
      { open: !folded.has(kind), ontoggle: ({ target }) => (target.open ? folded.delete(kind) : folded.add(kind)) },
      el("summary", {}, map.title),
      entries.length ? el("ul", {}, entries.map(key)) : el("div", {}, "Keine Linie im berechneten Ausschnitt."),
      bands.length > 0 && el("ul", { "aria-label": "Farbflächen" }, bands.map(swatch)),
      el("div", { class: "help" }, `dB(A), ${formatPlain(map.height)} m über Grund, ${details(map)}`),
    ),
    map.notes.length > 0 &&
      el("div", { class: "notice warning", tabindex: 0, role: "note", "aria-label": "Hinweise zum Gelände" }, map.notes.join(" ")),
    !maps.isCurrent(map) &&
      el(
        "div",
        { class: "toolbar" },
        el("span", { class: "badge warn" }, "veraltet"),
        canRedo && el("button", { type: "button", class: "small", onclick: again }, "Neu berechnen"),
      ),
    map.out_of_date && el("div", { class: "help" }, map.out_of_date_reason),
  );
}

function runningSection(maps, map) {
  return el(
    "div",
    {},
    `${map.title} wird berechnet …`,
    el("progress", { max: 1, value: map.job.progress, "aria-label": `Fortschritt: ${map.title}`, dataset: { of: map.job.id } }),
    el("div", { class: "help", dataset: { remainingOf: map.job.id } }),
    maps.workbench.canEdit && el("button", { type: "button", class: "small", onclick: maps.attempt(() => maps.cancel(map)) }, "Abbrechen"),
  );
}

/** Returns the function that redraws it for the maps that are in view. */
export function addLegend(maps) {
  const element = el("div", { class: "map-legend", role: "group", "aria-label": "Legende der Lärmkarte", hidden: true });
  L.DomEvent.disableClickPropagation(element);
  Object.assign(L.control({ position: "bottomright" }), { onAdd: () => element }).addTo(maps.workbench.map);
  const clocks = new Map();
  maps.addEventListener("progress", ({ detail: job }) => {
    const bar = element.querySelector(`progress[data-of="${job.id}"]`);
    if (bar) bar.value = job.progress;
    if (!clocks.has(job.id)) clocks.set(job.id, remainingTime());
    const remaining = element.querySelector(`[data-remaining-of="${job.id}"]`);
    if (remaining) remaining.textContent = clocks.get(job.id)(job.progress);
  });
  const folded = new Set();
  return (inView) => {
    element.replaceChildren(...inView.map((map) => shownSection(maps, map, folded)), ...maps.running.map((map) => runningSection(maps, map)));
    element.hidden = !element.children.length;
  };
}
