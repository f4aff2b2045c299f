import { el } from "../../web/dom.js";
import { choices, idColumn, NAMES } from "../columns.js";
import { prefixOf } from "../state/store.js";
import { fitTo } from "../map/base.js";
import { textOf } from "../table/cells.js";
import { openImport } from "./open_import.js";
import { field, list, openDialog } from "./dialog.js";

const TYPING_PAUSE_MS = 300;
const MOST_ROWS_SHOWN = 100;

/** New rows from a spreadsheet, read by the server and shown before they are added. */
export function pasteRows(bench, kind, text = "") {
  const { store, server, editing } = bench;
  const columns = [idColumn, ...kind.columns].filter(({ key }) => kind.pastes.includes(key));
  const order = kind.pastes.map((key) => columns.find((column) => column.key === key).label).join(", ");
  const source = el("textarea", { rows: 5, value: text, wrap: "off", spellcheck: "false" });
  const areas = choices(NAMES.areas).map(({ value, label }) => el("option", { value }, `${value} – ${label}`));
  const area = el("select", {}, el("option", { value: "" }, "bitte wählen"), areas);
  const areaField = Object.assign(field("Gebiet für Zeilen ohne Angabe", area), { hidden: true });
  const preview = el("div", { role: "status" });
  const clarify = el("button", { type: "button", hidden: true, onclick: () => openImport(kind, source.value) }, "In der Import-Vorschau klären");

  async function read(chosen = null) {
    await store.settled();
    const reading = await server.pastedRows({ text: source.value, collection: kind.collection, order: kind.pastes, area: chosen });
    return { ...reading, ...withFreeIds(store, kind, reading.rows) };
  }

  async function submit() {
    const { rows, changes } = await read(area.value || null);
    const lacksArea = kind.collection === "receivers" && rows.some((row) => !row.area);
    if (lacksArea) throw new Error("Bitte wählen Sie ein Gebiet für die Zeilen ohne Angabe.");
    const outcome = await editing.add(kind, rows, `${rows.length} Zeilen eingefügt`, changes);
    if (outcome.ok) fitTo(bench.map, bench.layers.extent());
    return outcome;
  }

  const help = `Mit Überschriften ist die Reihenfolge der Spalten beliebig. Ohne Überschriften gilt: ${order}.`;
  const content = [field("Zeilen aus Excel hier einfügen (Strg+V)", source, help), preview, areaField, clarify];
  const dialog = openDialog({ title: `${kind.label} einfügen`, content, submitLabel: "Einfügen", submit, wide: true });

  async function showPreview() {
    const asked = source.value;
    const reading = asked.trim() ? await read().catch((error) => ({ fault: error.message })) : {};
    if (source.value !== asked) return;
    dialog.showFault(reading.fault);
    clarify.hidden = !asked.trim();
    const { rows = [], doubts = [], notes = [], skipped = [], renamed = [] } = reading;
    const remarks = [...skipped.map((line) => `Übersprungen: ${line}`), ...doubts.map((line) => `Achtung: ${line}`), ...renamed];
    areaField.hidden = kind.collection !== "receivers" || rows.every((row) => row.area);
    dialog.submitButton.textContent = rows.length > 1 ? `${rows.length} Zeilen einfügen` : "Einfügen";
    preview.replaceChildren(...(rows.length ? [list(remarks), previewTable(columns, rows), list(notes)] : []));
  }

  let typing;
  source.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(showPreview, TYPING_PAUSE_MS);
  });
  if (text) showPreview().then(() => dialog.submitButton.focus());
}

/** Pasting never replaces an object: a row whose id is taken gets the next free one. */
function withFreeIds(store, { collection }, pasted) {
  const ids = pasted.map(({ id }) => id);
  const renames = [];
  const rows = pasted.map((row) => {
    if (!store.get(collection, row.id)) return row;
    ids.push(store.nextId(collection, prefixOf(row.id), ids));
    renames.push(`${row.id} → ${ids.at(-1)}`);
    return { ...row, id: ids.at(-1) };
  });
  const renamed = renames.length ? [`Achtung, schon vergebene Kennungen werden ersetzt: ${renames.join(", ")}.`] : [];
  return { rows, renamed };
}

function previewTable(columns, rows) {
  const align = (column) => ({ class: column.type === "number" && "num" });
  const heading = (column) => el("th", { scope: "col", ...align(column) }, column.label, el("br"), column.unit);
  const line = (row) =>
    el(
      "tr",
      {},
      columns.map((column) => el("td", align(column), textOf(column, row))),
    );
  const head = el("thead", {}, el("tr", {}, columns.map(heading)));
  const table = el("table", { class: "data" }, head, el("tbody", {}, rows.slice(0, MOST_ROWS_SHOWN).map(line)));
  return el(
    "div",
    { class: "table-scroll paste-preview", tabindex: 0, role: "region", "aria-label": "Vorschau" },
    table,
  );
}
