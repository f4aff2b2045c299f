import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { choices, idColumn, NAMES } from "../columns.js";
import { editMode } from "../dialogs/mode.js";
import { Selection } from "../state/selection.js";
import { Grid } from "../table/grid.js";

const MODE_KEYS = ["day_mode", "night_mode"];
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
  return { key, label, unit, width, placeholder, get, type: "text", readOnly: true };
}

const COLUMNS = [
  { ...idColumn, label: "Modus", width: 120 },
  decibels("lwa", "LWA", "Schallleistungspegel ohne Zuschläge", { unit: "dB(A)", width: 54, readOnly: true }),
  listColumn("octaves", "Oktavpegel", "dB(A), 63 Hz bis 8 kHz", 310, "Referenzspektrum"),
  { key: "power", label: "Leistung", unit: "kW", type: "number", width: 66, plausible: [20, 50_000] },
  decibels("sigma_r", "σR", "Messunsicherheit"),
  decibels("sigma_p", "σP", "Serienstreuung. Leer: aus drei oder mehr Messungen, sonst 1,2 dB"),
  decibels("surcharge", "Zuschlag", "Ersetzt den berechneten Unsicherheitszuschlag; 0, wenn LWA ihn enthält", {
    width: 70,
  }),
  decibels("k_t", "KT", "Tonzuschlag"),
  decibels("k_i", "KI", "Impulszuschlag"),
  decibels("k_tn", "KTN", "Tonhaltigkeit im Nahbereich"),
  {
    key: "basis",
    label: "Grundlage",
    type: "choice",
    width: 130,
    options: [...choices(NAMES.bases), { value: null, label: "" }],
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
  const { store, canEdit, notify } = bench;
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
    editMode(bench, `${typeId}: ${stored?.id ?? "neuer Modus"}`, stored, use);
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
    columns: () => COLUMNS,
    objects: modes,
    multiple: true,
    save: canEdit && save,
    open: canEdit ? edit : undefined,
    append: canEdit && { label: "Neuer Modus", run: () => edit(null) },
  });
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
  return [canEdit && el("div", { class: "toolbar" }, editButton, removeButton), grid.element];
}
