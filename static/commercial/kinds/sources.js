import { coordinateColumns, groundColumn, heightColumn, nameColumn, roleColumn } from "../../editor/columns.js";
import { pixelsPerMetre } from "../../editor/map/plane.js";
import { SHAPES } from "../../editor/map/shapes.js";
import { formatNumber, formatPlain } from "../../web/numbers.js";
import { EMISSIONS, PER_UNITS } from "../forms/emission.js";
import { timesFor } from "../forms/times.js";
import { sourceForm } from "../forms/source.js";
import { GEOMETRY_NAMES, PERIODS } from "../names.js";
import { mounted } from "../mounting.js";
import { numberColumn, onColumn, withKey } from "./shared.js";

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

export function emissionSummary(source) {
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

/** A click counts as one on a wall within a few pixels. A move counts only where the wall stops reflecting. */
function attached({ store, map, notify }, placed, before) {
  const reach = before ? 0.5 : Math.min(Math.max(4 / pixelsPerMetre(map), 0.5), 1.5);
  const { source, note } = mounted(placed, store.list("buildings"), reach, before);
  if (note) notify(`„${source.id}“ ${note}.`, { topic: "mounting" });
  return source;
}

async function addSource(workbench, template, points) {
  const id = workbench.store.nextId("sources", "Q");
  const geometry = withKey({ ...template.geometry, points }, "ground", workbench.groundNear(points[0]));
  const own = geometry.kind === "wall" ? { d_omega: 3 } : {};
  const source = attached(workbench, { id, role: "planned", night: null, ...own, ...template, geometry });
  const { ok } = await workbench.add("sources", source);
  if (ok) workbench.openDetails("sources", id);
}

/** `template` is a source without its id and points. */
export async function drawSource(workbench, template) {
  const points = await workbench.draw(SHAPES.sources.geometry.get(template).shape);
  if (points) await addSource(workbench, template, points);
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
    dropped: (source, before) => attached(workbench, source, before),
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
      { key: "emission", label: "Emission", type: "text", width: 138, readOnly: true, locked: EMISSION_HINT, get: emissionSummary },
      ...PERIODS.map((period) => ratedColumn(period, workbench.levels)),
      { key: "clock", label: "Betriebszeit", type: "text", width: 150, readOnly: true, locked: EMISSION_HINT, get: (s) => timesFor(workbench.store, s)?.text },
      roleColumn,
      onColumn,
      {
        ...heightColumn,
        ...inGeometry("height"),
        required: true,
        title: "Höhe über dem Gelände oder über dem Dach, auf dem sie steht; bei einer Wand die Unterkante",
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
    workbench.addTool({ label, group: "Schallquellen", run: () => drawSource(workbench, { ...fields, geometry: start }) });
  }
}
