import { formatNumber } from "../../web/numbers.js";
import { choices, coordinateColumns, groundColumn, heightColumn, NAMES, nameColumn } from "../columns.js";
import { pasteRows } from "../dialogs/paste_rows.js";
import { prefixOf } from "../state/store.js";
import { centreOf, toCentimetres } from "../map/plane.js";
import { SHAPES } from "../map/shapes.js";
import { floorsAt, worstOf } from "./floors.js";
import { statusOf } from "../results/verdicts.js";

const STATUS_RANKS = { error: 3, warning: 2 };
const AREA_OPTIONS = choices(NAMES.areas).map(({ value, label }) => ({
  value,
  short: value,
  label: `${value} – ${label}`,
  aliases: [...label.split(", "), label.replace("Allgemeines", "allg."), ...(value === "GE" ? ["GEe"] : [])],
}));

function placed(receiver, points) {
  const isArea = Boolean(receiver.polygon);
  const [x, y] = isArea ? toCentimetres(centreOf(points)) : points[0];
  return { ...receiver, x, y, ...(isArea && { polygon: points }) };
}

export function addReceivers(bench) {
  const { store, levels, selection, editing } = bench;
  const limitColumn = (key, label) => ({
    key,
    label,
    unit: "dB(A)",
    title: "Immissionsrichtwert. Leer: der des Gebiets",
    type: "number",
    width: 76,
    // One that only repeats the area's must follow the area.
    set({ [key]: _, ...receiver }, limit) {
      const usual = NAMES.area_limits[store.document.settings.limit_basis][receiver.area]?.[key === "limit_night" ? 1 : 0];
      return limit === null || limit === usual ? receiver : { ...receiver, [key]: limit };
    },
  });
  const isArea = (receiver) => Boolean(receiver.polygon);
  const isShown = (receiver) => worstOf(floorsAt(store.list("receivers"), receiver), levels).id === receiver.id;

  function add(points) {
    const receivers = store.list("receivers");
    const model = receivers.find(({ id }) => selection.has("receivers", id)) ?? receivers.at(-1);
    const id = store.nextId("receivers", model && /\d$/.test(model.id) ? prefixOf(model.id) : kind.prefix);
    const area = model?.area ?? "MI";
    const clicked = placed({ id, area, ...(points.length > 1 && { polygon: points }) }, points);
    const receiver = kind.dropped?.(clicked) ?? clicked;
    editing.add(kind, [{ ...receiver, ground: bench.groundNear([receiver.x, receiver.y]) }]);
    bench.tables.goTo("receivers", id, "area");
    bench.notify(`„${id}“ gilt als ${NAMES.areas[area]}. Das ändern Sie in der Spalte „Gebiet“.`, { topic: "area" });
  }

  async function place(options) {
    const points = await bench.draw("point", { hint: "Immissionsort anklicken oder eingeben.", ...options });
    if (!points) return;
    add(points);
    if (options?.typing) bench.tables.grid.element.focus();
  }

  const kind = bench.addKind({
    ...SHAPES.receivers,
    label: "Immissionsorte",
    singular: "Immissionsort",
    prefix: "IO ",
    geometry: { ...SHAPES.receivers.geometry, set: placed },
    ground: { get: (receiver) => receiver.ground, set: (receiver, ground) => ({ ...receiver, ground }) },
    symbol: (receiver) => {
      const stack = floorsAt(store.list("receivers"), receiver).length > 1 ? " has-floors" : "";
      return `receiver status-${statusOf(levels.of(receiver.id))}${isShown(receiver) ? stack : " is-lesser-floor"}`;
    },
    mapLabel: (receiver) => {
      const { id } = receiver;
      if (!isShown(receiver)) return "";
      return levels.of(id) ? `${id}: ${formatNumber(levels.of(id)[levels.load])}` : id;
    },
    followers: (originals, changed) =>
      originals.flatMap((moved, at) => {
        const { x, y } = changed[at];
        if (moved.polygon || (x === moved.x && y === moved.y)) return [];
        const others = floorsAt(store.list("receivers"), moved).filter((floor) => floor.height !== moved.height);
        const isFirst = originals.find((other) => other.x === moved.x && other.y === moved.y) === moved;
        return others
          .filter((floor) => isFirst && !originals.some(({ id }) => id === floor.id))
          .map((before) => ({ collection: "receivers", id: before.id, before, after: { ...before, x, y } }));
      }),
    labelRank: ({ id }) => STATUS_RANKS[statusOf(levels.of(id))] ?? 1,
    columns: [
      { ...nameColumn, width: 140, placeholder: (receiver) => (isArea(receiver) ? "Fläche" : "") },
      ...coordinateColumns(store).map((column) => ({ ...column, readOnly: isArea })),
      groundColumn,
      heightColumn,
      { key: "area", label: "Gebiet", type: "choice", width: 98, required: true, options: AREA_OPTIONS },
      limitColumn("limit_day", "IRW Tag"),
      limitColumn("limit_night", "IRW Nacht"),
      { key: "area_reason", label: "Begründung des Gebiets", type: "text", width: 220 },
      {
        key: "limit_kind",
        label: "Art abweichender Richtwerte",
        type: "choice",
        width: 200,
        options: [...choices(NAMES.limit_kinds), { value: null, label: "" }],
      },
      { key: "limit_reason", label: "Begründung abweichender Richtwerte", type: "text", width: 260 },
    ],
    bulkKey: "area",
    pastes: ["id", "name", "x", "y", "ground", "height", "area", "limit_day", "limit_night"],
    append: {
      label: "Neuer Immissionsort – oder hier Zeilen aus Excel einfügen (Strg+V)",
      run: () => place({ typing: true, takeRows: (text) => pasteRows(bench, kind, text) }),
    },
  });
  bench.toolbar.addButton({ label: "Immissionsort", symbol: "receiver", key: "i", run: place });
  bench.addTool({ label: "Fläche (Bauland)", group: "Immissionsorte", shape: "polygon", done: add });
}
