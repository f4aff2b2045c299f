/** The side panel with a project's stored maps. */
import { el } from "../web/dom.js";
import { details } from "./legend.js";

const FILES = {
  levels: { tif: "GeoTIFF", asc: "ASCII", geojson: "GeoJSON" },
  impact: { geojson: "GeoJSON" },
};
const WHEN = new Intl.DateTimeFormat("de-DE", { dateStyle: "short", timeStyle: "short" });

function state(maps, map) {
  if (!map.is_done) return el("span", { class: map.job?.is_open ? "badge info" : "badge bad" }, map.job?.status_text ?? "abgebrochen");
  return maps.isCurrent(map) ? el("span", { class: "badge good" }, "aktuell") : el("span", { class: "badge warn", title: map.out_of_date_reason }, "veraltet");
}

function row(maps, map) {
  const link = ([format, name], index) => [index > 0 && " · ", el("a", { href: `${maps.base}${map.id}/files/${format}/` }, name)];
  const button = (label, action) => el("button", { type: "button", class: "small", onclick: maps.attempt(action) }, label);
  const remarks = [details(map), map.is_done && !maps.canShow(map) && "in einem anderen Koordinatensystem", map.job?.error];
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, map.title, el("div", { class: "help" }, remarks.filter(Boolean).join(", ")), map.notes.map((note) => el("div", { class: "help" }, `Achtung: ${note}`))),
    el("td", { class: "nowrap" }, WHEN.format(new Date(map.created_at))),
    el("td", {}, state(maps, map)),
    el("td", { class: "nowrap" }, map.is_done && Object.entries(FILES[map.kind]).map(link)),
    el(
      "td",
      { class: "num" },
      maps.canShow(map) && button("Zeigen", () => maps.reveal(map)),
      " ",
      maps.workbench.canEdit && button("Löschen", () => maps.remove(map)),
    ),
  );
}

export function openMapList(maps) {
  const content = el("div");
  const head = ["Karte", "Berechnet", "Stand", "Herunterladen"].map((name) => el("th", { scope: "col" }, name));
  const table = () => el("table", { class: "data" }, el("thead", {}, el("tr", {}, head, el("th", { scope: "col" }, el("span", { class: "visually-hidden" }, "Aktionen")))), el("tbody", {}, maps.maps.map((map) => row(maps, map))));
  const draw = () => content.replaceChildren(maps.maps.length ? table() : el("p", { class: "empty" }, "Es gibt noch keine Lärmkarte."));
  maps.addEventListener("change", draw);
  draw();
  maps.workbench.openPanel({ title: "Lärmkarten", content, onClose: () => maps.removeEventListener("change", draw) });
}
