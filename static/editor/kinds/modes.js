import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { choices, idColumn, NAMES } from "../columns.js";
import { editMode } from "../dialogs/mode.js";
import { pasteModes } from "../dialogs/paste_modes.js";
import { Selection } from "../state/selection.js";
import { Grid } from "../table/grid.js";

const MODE_KEYS = ["day_mode", "night_mode"];
const FORM_HINT = "Die Eingabetaste öffnet Pegel und Spektrum.";
const decibels = (key, label, title, more) => ({
  key,
  label,
  title,
  unit: "dB",
  type: "number",
  leastDecimals: 1,
  width: 48,
  ...more,
});

function listColumn(key, label, unit, width, placeholder) {
  const get = (mode) => mode[key]?.map((level) => formatNumber(level)).join(" · ");
  return { key, label, unit, width, placeholder, get, type: "text", readOnly: true, locked: FORM_HINT };
}

const COLUMNS = [
  { ...idColumn, label: "Modus", width: 120 },
  decibels("lwa", "LWA", "Schallleistungspegel ohne Zuschläge", {
    unit: "dB(A)",
    width: 54,
    required: true,
    opensForm: true,
    readOnly: (mode) => Boolean((mode.octaves && !mode.shift_octaves) || mode.measurements || mode.lwa_by_hub_wind),
    locked: FORM_HINT,
  }),
  decibels("surcharge", "Zuschlag", "Ersetzt den berechneten Unsicherheitszuschlag; 0, wenn LWA ihn enthält", {
    width: 76,
  }),
  listColumn("octaves", "Oktavpegel", "dB(A), 63 Hz bis 8 kHz", 385, "Referenzspektrum"),
  { key: "power", label: "Leistung", unit: "kW", type: "number", width: 72 },
  decibels("sigma_r", "σR", "Messunsicherheit"),
  decibels("sigma_p", "σP", "Serienstreuung. Leer: aus drei oder mehr Messungen, sonst 1,2 dB"),
  decibels("sigma_emission", "σ Emission", "Für die Fortpflanzung der Unsicherheit. Leer: aus σR und σP", { width: 76 }),
  decibels("k_t", "KT", "Tonzuschlag"),
  decibels("k_i", "KI", "Impulszuschlag"),
  decibels("k_tn", "KTN", "Tonhaltigkeit im Nahbereich"),
  {
    key: "basis",
    label: "Grundlage",
    type: "choice",
    width: 130,
    options: [...choices(NAMES.bases), { value: null, label: "" }],
    // What a permitted level held says nothing of a manufacturer's.
    set: ({ basis: former, permit_level: kind, ...mode }, basis) => ({
      ...mode,
      ...(basis && { basis }),
      ...(kind && (former !== "permit" || basis === "permit") && { permit_level: kind }),
    }),
  },
  {
    key: "permit_level",
    label: "Genehmigter Pegel ist",
    title: "LW erhält den vollen Zuschlag, Le,max nur den Rest, die obere Grenze keinen. Leer: wie LW",
    type: "choice",
    width: 210,
    options: [...choices(NAMES.permit_levels), { value: null, label: "" }],
  },
  listColumn("measurements", "Einzelmessungen", "dB(A)", 150),
  { key: "reference", label: "Quelle der Daten", type: "text", width: 260 },
];

/** The operating modes of one of the project's types. */
export function modesTable(bench, typeId) {
  const { store, levels, canEdit, notify } = bench;
  const selection = new Selection();
  const modes = () => store.get("turbine_types", typeId)?.modes ?? [];
  const turbines = () => store.list("turbines").filter(({ type }) => type === typeId);

  function saveModes(label, after, { before = modes(), further = [] } = {}) {
    const withModes = (list) => ({ ...store.get("turbine_types", typeId), modes: list });
    const change = { collection: "turbine_types", id: typeId, before: withModes(before), after: withModes(after) };
    return store.apply(`Modi von „${typeId}“ ${label}`, [change, ...further]);
  }

  function save(originals, changed, verb) {
    const swapped = (objects) =>
      modes().map((mode) => objects[originals.findIndex(({ id }) => id === mode.id)] ?? mode);
    const newIds = new Map(originals.map(({ id }, at) => [id, changed[at].id]));
    const renamed = (turbine) =>
      Object.fromEntries(MODE_KEYS.map((key) => [key, newIds.get(turbine[key]) ?? turbine[key]]));
    const further = turbines().map((t) => ({ collection: "turbines", id: t.id, after: { ...t, ...renamed(t) } }));
    return saveModes(verb, swapped(changed), { before: swapped(originals), further });
  }

  function edit(stored) {
    const use = (mode) => (stored ? save([stored], [mode], "geändert") : saveModes("ergänzt", [...modes(), mode]));
    editMode(bench, `${typeId}: ${stored?.id ?? "neuer Modus"}`, stored, use, stored ? null : paste);
  }

  function paste(text) {
    const rotor = store.get("turbine_types", typeId).rotor_diameter;
    const about = () => ({ taken: modes().map(({ id }) => id), rotor_diameter: rotor });
    pasteModes(bench.server, { typeId, text, about, use: (added) => saveModes("ergänzt", [...modes(), ...added]) });
  }

  function remove() {
    const user = turbines().find((turbine) => MODE_KEYS.some((key) => selection.ids.includes(turbine[key])));
    if (user) return notify(`Nicht gelöscht. „${user.id}“ läuft noch in diesem Modus.`, { kind: "error" });
    saveModes(
      "gelöscht",
      modes().filter(({ id }) => !selection.ids.includes(id)),
    );
  }

  const grid = new Grid(bench, {
    label: `Betriebsmodi von ${typeId}`,
    collection: "modes",
    selection,
    columns: () =>
      COLUMNS.filter(({ key }) => key !== "sigma_emission" || store.document.settings.uncertainty === "propagated"),
    notes: ({ id }) => levels.notesOn("turbine_types", typeId, id),
    objects: modes,
    multiple: true,
    save: canEdit && save,
    open: canEdit ? edit : undefined,
    append: canEdit && {
      label: "Neuer Modus",
      run: () => edit(null),
      paste,
      takes: (column, block) => column.key === "id" && block[0].length > 1,
    },
  });
  const stopRedrawing = levels.on("change", () => (grid.element.isConnected ? grid.view.drawSoon() : stopRedrawing()));
  // While the modes are open, a table that nothing else takes is meant for them.
  const pasted = (event) => {
    if (!grid.element.isConnected) return document.removeEventListener("paste", pasted);
    if (event.defaultPrevented || event.target.closest("input, textarea, dialog")) return;
    event.preventDefault();
    paste(event.clipboardData.getData("text/plain"));
  };
  if (canEdit) document.addEventListener("paste", pasted);
  const stop = store.on("change", () => {
    if (!grid.element.isConnected) return stop();
    grid.update();
    selection.set(
      "modes",
      selection.ids.filter((id) => modes().some((mode) => mode.id === id)),
    );
  });
  const button = (label, onclick) => el("button", { type: "button", class: "small", onclick, disabled: true }, label);
  const editButton = button("Pegel und Spektrum ändern …", () =>
    edit(modes().find(({ id }) => id === selection.ids[0])),
  );
  const removeButton = button("Modus löschen", remove);
  selection.on("change", () => {
    editButton.disabled = selection.ids.length !== 1;
    removeButton.disabled = !selection.ids.length;
  });
  const pasteButton = el("button", { type: "button", class: "small", onclick: () => paste("") }, "Modi als Tabelle einfügen …");
  return [canEdit && el("div", { class: "toolbar" }, pasteButton, editButton, removeButton), grid.element];
}
