import { el } from "../../web/dom.js";
import { chooseType } from "../dialogs/turbine_type.js";
import { modesTable } from "./modes.js";

export function addTurbineTypes(bench) {
  const { store, editing, selection } = bench;
  const users = (typeId) => store.list("turbines").filter(({ type }) => type === typeId);
  const fromCatalogue = () =>
    chooseType(bench, {
      title: "Anlagentyp aus dem Katalog",
      async use(type, changes) {
        const outcome = await store.apply(`Anlagentyp „${type.id}“ übernommen`, changes);
        if (outcome.ok) selection.set("turbine_types", [type.id]);
        return outcome;
      },
    });
  const count = (key, label, get) => ({ key, label, type: "number", width: 62, readOnly: true, get });
  const help =
    "Die Werte gelten nur in diesem Projekt. Pegel ohne Zuschläge; ohne Oktavpegel gilt das LAI-Referenzspektrum. Was mit ƒ beginnt, ist abgeleitet und wird so gerechnet.";

  const kind = bench.addKind({
    collection: "turbine_types",
    label: "Anlagentypen",
    tabLabel: "Typen",
    singular: "Anlagentyp",
    prefix: "Typ ",
    columns: [
      { key: "manufacturer", label: "Hersteller", type: "text", width: 110 },
      { key: "name", label: "Bezeichnung", type: "text", width: 140 },
      { key: "rotor_diameter", label: "Rotor-Ø", unit: "m", type: "number", width: 64, plausible: [0, 400] },
      { key: "rated_power", label: "Leistung", unit: "kW", type: "number", width: 70 },
      count("modes", "Modi", (type) => type.modes.length),
      count("users", "Anlagen", (type) => users(type.id).length),
      { key: "reference", label: "Quelle der Daten", type: "text", width: 300 },
    ],
    commands: [{ label: "Aus dem Katalog …", run: fromCatalogue }],
    append: { label: "Neuer eigener Typ", run: () => editing.add(kind, [{ modes: [] }]) },
    inUse: ({ id }) => users(id).length > 0 && `Anlagen wie „${users(id)[0].id}“ haben noch den Typ „${id}“.`,
    detailsLabel: "Betriebsmodi",
    followsStore: true,
    details: ({ id }) => el("div", { class: "modes" }, el("p", { class: "help" }, help), modesTable(bench, id)),
  });
  bench.addDependents((collection, oldId, newId) => {
    if (collection !== "turbine_types" || newId === null) return [];
    return users(oldId).map((turbine) => ({
      collection: "turbines",
      id: turbine.id,
      after: { ...turbine, type: newId },
    }));
  });
}
