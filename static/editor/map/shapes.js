// How each collection looks on a map. The workbench and the read-only maps share it.

const ROLE_COLOURS = { planned: "#c2410c", existing: "#1d4f91", dismantled: "#6b5b95", ignored: "#76828c" };
const SOURCE_SHAPES = { point: "point", line: "line", wall: "line", area: "polygon" };

export const isIncomplete = (turbine) => Boolean(turbine.needs_mode) || !turbine.type || !turbine.hub_height;

export const SHAPES = {
  turbines: {
    collection: "turbines",
    geometry: { get: ({ x, y }) => ({ shape: "point", points: [[x, y]] }) },
    symbol: (turbine) => `turbine role-${turbine.role}${isIncomplete(turbine) ? " is-incomplete" : ""}`,
    mapLabel: ({ id }) => id,
  },
  receivers: {
    collection: "receivers",
    geometry: {
      get: ({ x, y, polygon }) =>
        polygon ? { shape: "polygon", points: polygon, anchor: [x, y] } : { shape: "point", points: [[x, y]] },
    },
    style: () => ({ color: "#1b2730", dashArray: "5 4", fillColor: "#e0b040", fillOpacity: 0.2 }),
    symbol: () => "receiver",
    mapLabel: ({ id }) => id,
    labelRank: () => 1,
  },
  sources: {
    collection: "sources",
    geometry: { get: ({ geometry }) => ({ shape: SOURCE_SHAPES[geometry.kind], points: geometry.points }) },
    style: ({ role, geometry }) => ({
      color: ROLE_COLOURS[role],
      weight: SOURCE_SHAPES[geometry.kind] === "line" ? 3 : 1.5,
      fillOpacity: geometry.kind === "point" ? 0.8 : 0.15,
      radius: 4,
    }),
  },
  buildings: {
    collection: "buildings",
    order: 20,
    geometry: { get: ({ footprint, courtyards }) => ({ shape: "polygon", points: footprint, holes: courtyards }) },
    style: () => ({ color: "#55636e", weight: 1, fillColor: "#9aa6b0", fillOpacity: 0.55 }),
  },
  barriers: {
    collection: "barriers",
    order: 30,
    geometry: { get: ({ line }) => ({ shape: "line", points: line }) },
    style: ({ kind, enabled }) => ({
      ...(kind === "berm" ? { color: "#5d6b1f", weight: 7 } : { color: "#1a6b3c", weight: 3.5 }),
      ...(enabled === false && { color: "#76828c", dashArray: "3 8" }),
    }),
  },
};
