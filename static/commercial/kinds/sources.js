import { coordinateColumns, groundColumn, heightColumn, nameColumn, roleColumn } from "../../editor/columns.js";
import { SHAPES } from "../../editor/map/shapes.js";
import { formatNumber, formatPlain } from "../../web/numbers.js";
import { EMISSIONS, PER_UNITS } from "../forms/emission.js";
import { sourceForm } from "../forms/source.js";
import { GEOMETRY_NAMES, PERIODS } from "../names.js";
import { numberColumn, withKey } from "./shared.js";

const inGeometry = (key) => ({
  get: (source) => source.geometry[key],
  set: (source, value) => ({ ...source, geometry: withKey(source.geometry, key, value) }),
});
const emission = (kind, more) => ({ kind, ...EMISSIONS[kind].start, ...more });
const EMISSION_HINT = "Die Eingabetaste öffnet die Emission.";
const steady = { day: emission("power"), night: emission("power") };

/** Each tool's label, the geometry that it starts with, and the rest of the new source. */
const TOOLS = [
  ["Punktquelle", { kind: "point", height: 2 }, steady],
  ["Linienquelle", { kind: "line", height: 1 }, steady],
  ["Flächenquelle", { kind: "area", height: 1 }, steady],
  ["Wandquelle", { kind: "wall", height: 0, top: 5 }, { ...steady, d_omega: 3 }],
  [
    "Parkplatz",
    { kind: "area", height: 0.5 },
    { day: emission("parking"), lwa_max: 97.5, presets: ["parking-staff", "surface-asphalt", "peak-car-door"] },
  ],
  ["Lkw-Fahrweg", { kind: "line", height: 1 }, { day: emission("lorry"), presets: ["lorry"] }],
  ["Betriebsstraße", { kind: "line", height: 0.5 }, { day: emission("road") }],
];

function summary(source) {
  const { kind, lwa, octaves, per, level, insulation } = source.day ?? source.night ?? source.sunday ?? {};
  if (kind === "interior")
    return octaves ? "innen in Oktaven" : `innen ${formatPlain(level)}, R′ ${formatPlain(insulation)}`;
  if (kind !== "power") return EMISSIONS[kind]?.name ?? "still";
  return `${octaves ? "Oktaven in" : formatPlain(lwa)} ${PER_UNITS[per] ?? "dB(A)"}`;
}

function ratedColumn({ period, name }, levels) {
  const get = ({ id }) => {
    const rated = levels.result?.sources.find((source) => source.id === id);
    return rated && (rated.lwa[period] === null ? "still" : formatNumber(rated.lwa[period]));
  };
  const title = "Beurteilte Schallleistung der ganzen Quelle, ohne Ruhezeitenzuschlag";
  return numberColumn(`rated_${period}`, name, "dB(A)", 62, { title, get, readOnly: true, derived: true, locked: EMISSION_HINT });
}

function positionColumns(store) {
  return coordinateColumns(store).map((column, axis) => ({
    ...column,
    readOnly: (source) => source.geometry.kind !== "point",
    get: ({ geometry }) => (geometry.kind === "point" ? geometry.points[0][axis] : null),
    set: (source, value) => inGeometry("points").set(source, [source.geometry.points[0].with(axis, value)]),
  }));
}

export function installSources(context) {
  const { workbench } = context;
  workbench.addKind({
    ...SHAPES.sources,
    label: "Schallquellen",
    singular: "Schallquelle",
    prefix: "Q",
    optional: true,
    followsStore: true,
    geometry: { ...SHAPES.sources.geometry, set: inGeometry("points").set },
    ground: inGeometry("ground"),
    mapLabel: ({ id, geometry }) => (geometry.kind === "point" ? id : null),
    detailsLabel: "Emission …",
    details: (source) => sourceForm(source, context),
    columns: [
      nameColumn,
      { key: "group", label: "Gruppe", type: "text", width: 76 },
      {
        key: "shape",
        label: "Art",
        type: "text",
        width: 54,
        readOnly: true,
        get: (s) => GEOMETRY_NAMES[s.geometry.kind],
      },
      { key: "emission", label: "Emission", type: "text", width: 138, readOnly: true, locked: EMISSION_HINT, get: summary },
      ...PERIODS.map((period) => ratedColumn(period, workbench.levels)),
      roleColumn,
      {
        ...heightColumn,
        ...inGeometry("height"),
        required: true,
        title: "Höhe über dem Gelände; bei einer Wand die Unterkante",
      },
      numberColumn("top", "Oberkante", "m ü. Grund", 76, {
        ...inGeometry("top"),
        readOnly: (s) => s.geometry.kind !== "wall",
      }),
      { ...groundColumn, ...inGeometry("ground") },
      ...positionColumns(workbench.store),
      numberColumn("k_t", "Ton", "dB", 46, { title: "Tonzuschlag" }),
      numberColumn("k_i", "Impuls", "dB", 54, { title: "Impulszuschlag" }),
      numberColumn("d_omega", "Raumwinkel", "dB", 84, { title: "3 dB vor einer Wand, 6 dB in einer Ecke" }),
      numberColumn("lwa_max", "Spitze", "dB(A)", 54, { title: "Spitzen-Schallleistung" }),
    ],
  });

  for (const [label, start, fields] of TOOLS) {
    const done = async (points) => {
      const id = workbench.store.nextId("sources", "Q");
      const geometry = withKey({ ...start, points }, "ground", workbench.groundNear(points[0]));
      const { ok } = await workbench.add("sources", { id, role: "planned", geometry, night: null, ...fields });
      if (ok) workbench.openDetails("sources", id);
    };
    workbench.addTool({
      label,
      group: "Schallquellen",
      shape: SHAPES.sources.geometry.get({ geometry: start }).shape,
      done,
    });
  }
}
