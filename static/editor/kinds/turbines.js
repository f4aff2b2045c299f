import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { coordinateColumns, groundColumn, nameColumn, roleColumn } from "../columns.js";
import { field } from "../dialogs/dialog.js";
import { pasteRows } from "../dialogs/paste_rows.js";
import { chooseType } from "../dialogs/turbine_type.js";
import { prefixOf } from "../state/store.js";
import { isIncomplete, SHAPES } from "../map/shapes.js";
import { CellError, withText } from "../table/cells.js";

const MODE_KEYS = ["day_mode", "night_mode"];
// Neither a mode nor null, which is "switched off".
const UNCHOSEN = "";
const hubHeightColumn = {
  key: "hub_height",
  label: "Nabe",
  unit: "m ü. Grund",
  title: "Nabenhöhe über dem Gelände",
  type: "number",
  decimals: 2,
  width: 72,
  nullable: true,
  hub: true,
  placeholder: "fehlt",
};

const loudestMode = (type) => type?.modes.toSorted((a, b) => b.lwa - a.lwa)[0]?.id ?? null;

/** A turbine keeps its modes only if the new type has them. Otherwise it is incomplete, never silent. */
function withType(turbine, type) {
  const keeps =
    type && MODE_KEYS.every((key) => turbine[key] === null || type.modes.some(({ id }) => id === turbine[key]));
  const modes = keeps && turbine.type ? {} : { day_mode: null, night_mode: null, needs_mode: true };
  return { ...turbine, type: type?.id ?? null, ...modes };
}

function modeColumn(store, key, label) {
  const typeOf = (turbine) => store.get("turbine_types", turbine.type ?? "");
  return {
    key,
    label,
    unit: "Modus",
    type: "choice",
    exact: true,
    width: 120,
    placeholder: "fehlt",
    required: true,
    get: (turbine) => (turbine.needs_mode && turbine[key] === null ? UNCHOSEN : turbine[key]),
    options: (turbine) => [
      ...(typeOf(turbine)?.modes ?? []).map(({ id, lwa }) => ({
        value: id,
        short: id,
        label: `${id} · ${formatNumber(lwa)} dB(A)`,
      })),
      { value: null, label: "aus" },
    ],
    set({ needs_mode: needsMode, ...turbine }, mode) {
      if (!needsMode) return { ...turbine, [key]: mode };
      const loudest = loudestMode(typeOf(turbine));
      if (loudest === null) throw new CellError(`${turbine.id}: Wählen Sie zuerst einen Anlagentyp mit Betriebsmodi.`);
      // The other period has no mode yet, and must not count as switched off.
      const other = key === "day_mode" ? (mode ?? loudest) : loudest;
      return { ...turbine, day_mode: turbine.day_mode ?? other, night_mode: turbine.night_mode ?? other, [key]: mode };
    },
  };
}

function problem(turbine) {
  if (turbine.role === "ignored" || !isIncomplete(turbine)) return null;
  const gaps = [
    !turbine.type && "Anlagentyp",
    !turbine.hub_height && "Nabenhöhe",
    turbine.needs_mode && "Betriebsmodus",
  ];
  return `Die Anlage ist unvollständig. Es fehlt: ${gaps.filter(Boolean).join(", ")}.`;
}

export function addTurbines(bench) {
  const { store, editing, selection } = bench;
  const fromCatalogue = (turbines) =>
    chooseType(bench, {
      title: "Anlagentyp aus dem Katalog",
      use: (type, changes) =>
        editing.replace(
          kind,
          turbines,
          turbines.map((t) => withType(t, type)),
          "geändert: Typ",
          changes,
        ),
    });
  const typeColumn = {
    key: "type",
    label: "Typ",
    type: "choice",
    exact: true,
    width: 100,
    placeholder: "fehlt",
    options: () => [
      ...store.list("turbine_types").map(({ id }) => ({ value: id, label: id })),
      { label: "Aus dem Katalog …", run: fromCatalogue },
    ],
    set: (turbine, id) => (id === turbine.type ? turbine : withType(turbine, store.get("turbine_types", id ?? ""))),
  };

  async function place(options) {
    const turbines = store.list("turbines").filter((turbine) => !isIncomplete(turbine));
    const chosen = turbines.find(({ id }) => selection.has("turbines", id));
    const model = chosen ?? turbines.findLast(({ role }) => role === "planned");
    const [point] =
      (await bench.draw("point", { hint: "Standort der Anlage anklicken oder eingeben.", ...options })) ?? [];
    if (!point) return;
    const placed = () => ({ x: point[0], y: point[1], ground: bench.groundNear(point) });
    if (!model) return askForFirst(placed);
    const { type, role, hub_height, day_mode, night_mode } = model;
    const id = store.nextId("turbines", prefixOf(model.id));
    editing.add(kind, [{ id, type, role, hub_height, day_mode, night_mode, ...placed() }]);
    if (!options?.typing) return;
    bench.tables.goTo("turbines", id, "hub_height");
    bench.tables.grid.element.focus();
  }

  function askForFirst(placed) {
    const height = el("input", { class: "num", inputmode: "decimal", required: true });
    const use = async (type, changes) => {
      const mode = loudestMode(type);
      const turbine = {
        type: type.id,
        role: "planned",
        day_mode: mode,
        night_mode: mode,
        needs_mode: !mode,
        ...placed(),
      };
      return editing.add(kind, [withText(hubHeightColumn, turbine, height.value)], null, changes);
    };
    chooseType(bench, {
      title: "Neue Windenergieanlage",
      own: true,
      more: field("Nabenhöhe über Grund (m)", height),
      use,
    });
  }

  const kind = bench.addKind({
    ...SHAPES.turbines,
    label: "Windenergieanlagen",
    tabLabel: "Anlagen",
    singular: "Anlage",
    prefix: "WEA ",
    geometry: { ...SHAPES.turbines.geometry, set: (turbine, [[x, y]]) => ({ ...turbine, x, y }) },
    ground: { get: (turbine) => turbine.ground, set: (turbine, ground) => ({ ...turbine, ground }) },
    problem,
    columns: [
      ...coordinateColumns(store),
      groundColumn,
      hubHeightColumn,
      typeColumn,
      modeColumn(store, "day_mode", "Tag"),
      modeColumn(store, "night_mode", "Nacht"),
      roleColumn,
      nameColumn,
      { key: "note", label: "Bemerkung", type: "text", width: 240 },
    ],
    bulkKey: "night_mode",
    pastes: ["id", "x", "y", "ground", "hub_height", "type", "day_mode", "night_mode", "role", "name"],
    append: { label: "Neue Anlage – oder hier Zeilen aus Excel einfügen (Strg+V)", run: () => place({ typing: true, takeRows: (text) => pasteRows(bench, kind, text) }) },
  });
  bench.toolbar.addButton({ label: "Anlage", symbol: "turbine role-planned", key: "w", run: place });
}
