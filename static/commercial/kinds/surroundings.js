/** Buildings, barriers, ground zones, foliage and public roads. */

import { choices, groundColumn, heightColumn, nameColumn, NAMES } from "../../editor/columns.js";
import { SHAPES } from "../../editor/map/shapes.js";
import { facadeFollowers } from "../facade_receivers.js";
import { BARRIER_KINDS, BARRIER_ROLES, barrierForm, roadForm } from "../forms/barrier_and_road.js";
import { buildingForm } from "../forms/building.js";
import { facadeForm } from "../forms/facade.js";
import { renumbered } from "../walls.js";
import { beforeTheWindow, roofFollowers, roofUnder } from "../mounting.js";
import { numberColumn, onColumn, outline, ownGround, withKey } from "./shared.js";

const requiredHeight = { ...heightColumn, required: true };
const lossColumn = numberColumn("reflection_loss", "Reflexionsverlust", "dB", 112, {
  get: ({ reflection_loss: loss }) => (Array.isArray(loss) ? "in Oktaven" : loss),
  readOnly: ({ reflection_loss: loss }) => Array.isArray(loss),
});

function reshapeBuilding(building, footprint, edit) {
  const reshaped = { ...building, footprint };
  if (edit?.type !== "shift") return edit?.type === "move" ? reshaped : renumbered(building, reshaped);
  const courtyards = building.courtyards?.map((ring) => ring.map(([x, y]) => [x + edit.dx, y + edit.dy]));
  return withKey(reshaped, "courtyards", courtyards);
}

function reshapeBarrier(barrier, line, { type, index } = {}) {
  const { tops, heights } = barrier;
  if (heights && type === "insert") return { ...barrier, line, heights: heights.toSpliced(index, 0, heights[index - 1]) };
  if (heights && type === "remove") {
    const isInner = index > 0 && index < heights.length;
    const joined = isInner ? heights.toSpliced(index - 1, 2, Math.max(heights[index - 1], heights[index])) : null;
    return { ...barrier, line, heights: joined ?? heights.toSpliced(index ? -1 : 0, 1) };
  }
  if (tops && type === "remove") return { ...barrier, line, tops: tops.toSpliced(index, 1) };
  if (tops && type === "insert")
    return { ...barrier, line, tops: tops.toSpliced(index, 0, (tops[index - 1] + tops[index]) / 2) };
  return { ...barrier, line };
}

/** Each kind, with the `shape` in which a new object is drawn and the values that it starts with. */
const kinds = (context) => [
  {
    ...SHAPES.buildings,
    label: "Gebäude",
    singular: "Gebäude",
    prefix: "G",
    geometry: { ...SHAPES.buildings.geometry, set: reshapeBuilding },
    style: (building) => ({
      ...SHAPES.buildings.style(building),
      ...(building.radiation && { color: "#c2410c", weight: 2.5 }),
    }),
    ground: ownGround,
    followers: (...edit) => [facadeFollowers, roofFollowers].flatMap((find) => find(context.workbench.store, ...edit)),
    inUse: ({ id }) => {
      const carried = ["sources", "barriers"].flatMap((list) => context.workbench.store.list(list)).find(({ on }) => on === id);
      return carried && `„${carried.id}“ steht auf dem Gebäude „${id}“.`;
    },
    detailsLabel: "Abstrahlung …",
    details: (building) => buildingForm(building, context),
    columns: [
      nameColumn,
      requiredHeight,
      groundColumn,
      lossColumn,
      { key: "residential", label: "Wohnhaus", type: "flag", width: 76 },
      {
        key: "radiates",
        label: "Strahlt ab",
        type: "text",
        width: 76,
        readOnly: true,
        get: (b) => (b.radiation ? "ja" : ""),
      },
    ],
    shape: "polygon",
    start: (footprint) => ({ footprint, height: 8 }),
  },
  {
    ...SHAPES.barriers,
    label: "Schirme",
    singular: "Schirm",
    prefix: "S",
    geometry: { ...SHAPES.barriers.geometry, set: reshapeBarrier },
    ground: ownGround,
    details: (barrier) => barrierForm(barrier, context),
    columns: [
      nameColumn,
      {
        ...requiredHeight,
        readOnly: ({ tops, heights }) => Boolean(tops ?? heights),
        get: ({ tops, heights, height }) => (tops ? "je Punkt" : heights ? "gestuft" : height),
      },
      { key: "enabled", label: "Wirkt", title: "Ausgeschaltet zählt er in keiner Berechnung", type: "flag", width: 52, get: ({ enabled }) => enabled !== false },
      { key: "role", label: "Rolle", type: "choice", width: 74, required: true, options: choices(BARRIER_ROLES), get: ({ role }) => role ?? "planned" },
      { key: "kind", label: "Art", type: "choice", width: 60, required: true, options: choices(BARRIER_KINDS), get: ({ kind }) => kind ?? "wall" },
      onColumn,
      groundColumn,
      lossColumn,
    ],
    shape: "line",
    start: (line) => {
      const roof = roofUnder(context.workbench.store.list("buildings"), line);
      if (roof) context.workbench.notify(`Der Schirm steht auf „${roof.id}“; seine Höhe zählt ab dem Dach.`, { topic: "mounting" });
      return roof ? { line, height: 2, on: roof.id } : { line, height: 4 };
    },
  },
  {
    collection: "canopies",
    label: "Vordächer",
    singular: "Vordach",
    prefix: "V",
    order: 22,
    geometry: outline("polygon", "polygon"),
    style: () => ({ color: "#44608a", weight: 1.5, dashArray: "3 3", fillOpacity: 0.2 }),
    mapLabel: (canopy) => canopy.id,
    ground: ownGround,
    columns: [nameColumn, { ...requiredHeight, title: "Höhe der Unterseite" }, groundColumn, lossColumn],
    shape: "polygon",
    start: (polygon) => ({ polygon, height: 4.5 }),
  },
  {
    collection: "ground_zones",
    label: "Boden",
    singular: "Bodenfläche",
    prefix: "B",
    order: 10,
    geometry: outline("polygon", "polygon"),
    style: (zone) => ({
      color: zone.ground_factor < 0.5 ? "#6b7280" : "#8a7a2e",
      weight: 1,
      dashArray: "2 4",
      fillOpacity: 0.12,
    }),
    mapLabel: (zone) => zone.id,
    columns: [nameColumn, numberColumn("ground_factor", "Bodenfaktor G", "0 hart, 1 porös", 110, { required: true, plausible: [0, 1] })],
    shape: "polygon",
    start: (polygon) => ({ polygon, ground_factor: 0 }),
  },
  {
    collection: "foliage",
    label: "Bewuchs",
    singular: "Bewuchs",
    prefix: "Bw",
    order: 15,
    geometry: outline("polygon", "polygon"),
    style: () => ({ color: "#2f7d3b", weight: 1.5, dashArray: "6 3", fillOpacity: 0.25 }),
    mapLabel: (foliage) => foliage.id,
    ground: ownGround,
    columns: [nameColumn, requiredHeight, groundColumn],
    shape: "polygon",
    start: (polygon) => ({ polygon, height: 10 }),
  },
  {
    collection: "public_roads",
    label: "Straßen",
    singular: "Öffentliche Straße",
    prefix: "Str",
    order: 18,
    geometry: outline("line", "line"),
    style: () => ({ color: "#7a6a53", weight: 5 }),
    mapLabel: (road) => road.id,
    ground: ownGround,
    problem: (road) =>
      road.site_day || road.site_night || road.other_day || road.other_night ? null : "Die Verkehrsstärken fehlen.",
    detailsLabel: "Verkehr …",
    details: (road) => roadForm(road, context),
    columns: [
      nameColumn,
      numberColumn("speed", "Tempo", "km/h", 60, { required: true }),
      {
        key: "mixed",
        label: "Vermischt",
        title: "Der Anlagenverkehr hat sich mit dem übrigen vermischt",
        type: "flag",
        width: 76,
      },
      groundColumn,
    ],
    shape: "line",
    start: (line) => ({ line }),
  },
];

export function installSurroundings(context) {
  const { workbench } = context;
  for (const { shape, start, ...kind } of kinds(context)) {
    workbench.addKind({ ...kind, optional: true, followsStore: true });
    const done = (points) => {
      const ground = kind.ground && workbench.groundNear(points[0]);
      workbench.add(kind.collection, withKey(start(points), "ground", ground));
      if (kind.collection === "ground_zones") mentionGroundMethod(workbench);
    };
    workbench.addTool({ label: kind.singular, group: "Umgebung", shape, done });
  }
  workbench.addTool({
    label: "Wall",
    group: "Umgebung",
    hint: "Zeichnen Sie die Krone des Walls; Doppelklick oder Eingabetaste beendet.",
    shape: "line",
    done: (line) => workbench.add("barriers", withKey({ kind: "berm", line, height: 3 }, "ground", workbench.groundNear(line[0]))),
  });
  workbench.kinds.get("receivers").dropped = (receiver, before) => {
    const reach = before && beforeTheWindow(workbench.store.list("buildings"), [before.x, before.y], 0.51) ? 0.9 : 1.5;
    const place = !receiver.polygon && beforeTheWindow(workbench.store.list("buildings"), [receiver.x, receiver.y], reach);
    if (!place) return receiver;
    workbench.notify(`„${receiver.id}“ liegt 0,5 m vor der Fassade, wie vor dem geöffneten Fenster.`, { topic: "mounting" });
    return { ...receiver, x: place[0], y: place[1] };
  };
  workbench.addTool({
    label: "Immissionsorte an Fassade",
    group: "Immissionsorte",
    hint: "Klicken Sie vor die Wand, an der das Fenster liegt.",
    shape: "point",
    done: ([point]) => facadeForm(point, context),
  });
}

function mentionGroundMethod({ store, notify }) {
  const { source_method, turbine_method } = store.document.settings;
  if ([source_method, turbine_method].includes("general")) return;
  const { label, choices } = NAMES.settings.source_method;
  const way = `Wählen Sie unter „Einstellungen“ als ${label} „${choices.general}“.`;
  notify(`Bodenflächen wirken nur im Allgemeinen Verfahren. ${way}`, { kind: "warning" });
}
