// Columns that several kinds of object share.
import { readJson } from "../web/dom.js";

export const NAMES = readJson("workbench-names");
export const choices = (names) => Object.entries(names).map(([value, label]) => ({ value, label }));

const ROLE_ALIASES = { planned: ["Zusatzbelastung"], existing: ["Vorbelastung"] };

export const idColumn = { key: "id", label: "Kennung", type: "text", width: 76, required: true, single: true };

/** Wide enough for imported ids, which often differ only at their end. */
export function idColumnFor(objects) {
  const longest = objects.reduce((most, { id }) => Math.max(most, id.length), 0);
  return { ...idColumn, width: Math.min(Math.max(idColumn.width, 12 + 8 * longest), 160) };
}

export const nameColumn = { key: "name", label: "Bezeichnung", type: "text", width: 170 };
export const roleColumn = {
  key: "role",
  label: "Rolle",
  title: "geplant: Zusatzbelastung; Bestand: Vorbelastung; Rückbau: wird beim Repowering ersetzt",
  type: "choice",
  width: 74,
  required: true,
  options: choices(NAMES.roles).map((option) => ({ ...option, aliases: ROLE_ALIASES[option.value] })),
};
export const groundColumn = {
  key: "ground",
  label: "Gelände",
  unit: "m ü. NHN",
  title: "Höhe des Geländes über dem Meeresspiegel. Leer: aus dem Geländemodell",
  type: "number",
  decimals: 2,
  leastDecimals: 1,
  width: 70,
};
export const heightColumn = {
  key: "height",
  label: "Höhe",
  unit: "m ü. Grund",
  title: "Höhe über dem Gelände",
  type: "number",
  decimals: 2,
  width: 72,
};

/** The easting and the northing. */
export function coordinateColumns(store) {
  const plausible = () => (store.document.crs ? [1e5, 1e8] : [-1e8, 1e8]);
  const shared = { unit: "m", type: "number", decimals: 2, required: true, single: true, plausible };
  return [
    { ...shared, key: "x", label: "Ostwert", width: 86 },
    { ...shared, key: "y", label: "Nordwert", width: 92 },
  ];
}
