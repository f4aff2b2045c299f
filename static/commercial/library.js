/** The searchable library of sources. */

import { field, openDialog } from "../editor/dialogs/dialog.js";
import { el } from "../web/dom.js";
import { getJson, postJson, request } from "../web/http.js";
import { formatPlain } from "../web/numbers.js";
import { hint } from "./forms/fields.js";
import { drawSource, emissionSummary } from "./kinds/sources.js";
import { GEOMETRY_NAMES, headRow } from "./names.js";

/** @param {any} workbench */
const urlOf = (workbench) => `/api/v1/projects/${workbench.projectId}/library/`;
/** @type {Record<string, string>} */
const ALSO_CALLED = { Kundenparkplatz: "Supermarkt Lebensmittel Verkaufsfläche Pkw", Personen: "Biergarten Terrasse Gäste", rampe: "Verladung Entladen" };

/** @param {any} entry */
function searchText({ name, origin, template }) {
  const synonyms = Object.keys(ALSO_CALLED).filter((word) => name.includes(word));
  return [name, origin, template.group, ...synonyms.map((word) => ALSO_CALLED[word])].join(" ").toLowerCase();
}

/** @param {any} workbench */
export async function openLibrary(workbench) {
  const fail = (/** @type {Error} */ error) => workbench.notify(error.message, { kind: "error" });
  const entries = await getJson(urlOf(workbench)).catch(fail);
  if (!entries) return;
  const body = el("tbody", {});
  const count = el("span", { role: "status", class: "muted" });
  const search = el("input", { type: "search", "aria-label": "Bibliothek durchsuchen", placeholder: "Suchen, etwa Rampe oder Discounter", size: 36, oninput: show });

  /** @param {any} entry */
  function line(entry) {
    const { name, origin, unverified, template } = entry;
    const remove = () => confirm(`„${name}“ aus der Bibliothek des Büros löschen?`) && request(`${urlOf(workbench)}${entry.id}/`, /** @type {any} */ ({ method: "DELETE" })).then(() => openLibrary(workbench), fail);
    return el(
      "tr",
      {},
      el("th", { scope: "row" }, el("button", { type: "button", class: "small", onclick: () => drawSource(workbench, template) }, name), unverified && " †", el("div", { class: "help" }, entry.is_own ? `Büro: ${origin}` : origin)),
      el("td", {}, /** @type {any} */ (GEOMETRY_NAMES)[template.geometry.kind]),
      el("td", {}, emissionSummary(template)),
      el("td", { class: "num" }, formatPlain(template.lwa_max)),
      el("td", { class: "num" }, formatPlain(template.geometry.height)),
      el("td", {}, entry.is_own && el("button", { type: "button", class: "small", "aria-label": `${name} löschen`, onclick: remove }, "Löschen")),
    );
  }

  function show() {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = entries.filter((/** @type {any} */ entry) => words.every((/** @type {string} */ word) => searchText(entry).includes(word)));
    body.replaceChildren(...found.map(line));
    count.textContent = `${found.length} von ${entries.length} Einträgen`;
  }

  const head = headRow(["Quelle"], ["Art"], ["Emission"], ["Spitze in dB(A)", true], ["Höhe in m", true], ["Aktion"]);
  const help = hint("Wählen Sie eine Quelle und zeichnen Sie sie in die Karte. † Nicht an der Originalquelle geprüft. Eigene Einträge legen Sie im Formular einer Quelle an, unter „Lage, Zuschläge, Spitze“.");
  const content = el("div", { class: "object-fields library" }, el("div", { class: "toolbar" }, search, count), help, el("table", { class: "data" }, head, body));
  workbench.openPanel({ title: "Bibliothek der Schallquellen", content });
  show();
  search.focus();
}

/** @param {any} workbench @param {any} source */
export function keepInLibrary(workbench, source) {
  const name = el("input", { value: source.name ?? "", required: true, maxlength: 300 });
  const origin = el("input", { value: source.day?.origin ?? source.note ?? "", required: true, maxlength: 300 });
  const submit = async () => {
    await workbench.store.settled();
    await postJson(urlOf(workbench), { source_id: source.id, name: name.value, origin: origin.value });
    workbench.notify(`„${name.value}“ steht jetzt allen Projekten des Büros zur Verfügung.`);
  };
  const content = [field("Name", name, "Ein Eintrag gleichen Namens wird ersetzt."), field("Herkunft der Werte", origin, "Etwa Datenblatt oder eigene Messung. Sie steht im Gutachten.")];
  openDialog({ title: "In die Bibliothek des Büros", content, submitLabel: "Aufnehmen", submit });
}
