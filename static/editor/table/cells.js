// What a typed column shows of an object, and how a text becomes its value.
import { formatNumber, formatPlain, parseNumber } from "../../web/numbers.js";

const FLAG_OPTIONS = [
  { value: true, label: "ja" },
  { value: false, label: "nein" },
  { value: null, label: "" },
];
// "255.339" may be a thousands dot or a decimal point; the server decides by what the column can hold.
const AMBIGUOUS = /^[+-]?\d{1,3}\.\d{3}$/;
const LEVELS_AND_HEIGHTS = [-500, 3000];

/** Input that a cell cannot take. Its message is for the user. */
export class CellError extends Error {}

export const resolved = (option, object) => (typeof option === "function" ? option(object) : option);
export const valueOf = (column, object) => (column.get ? column.get(object) : object[column.key]);
export const isChoice = (column) => column.type === "choice" || column.type === "flag";
export const isEditable = (column, object) => !resolved(column.readOnly, object);
export const headingOf = (column) => (column.unit ? `${column.label} (${column.unit})` : column.label);

export function optionsOf(column, object) {
  return column.type === "flag" ? FLAG_OPTIONS : resolved(column.options, object);
}

/** With `exact`, a number keeps all its digits. */
export function textOf(column, object, exact = false) {
  const value = valueOf(column, object);
  if (isChoice(column)) {
    const option = optionsOf(column, object).find((entry) => entry.value === (value ?? null));
    return option?.short ?? option?.label ?? String(value ?? "");
  }
  if (typeof value !== "number") return value ?? "";
  if (exact) return formatPlain(value);
  if (column.leastDecimals && Number.isInteger(value)) return formatNumber(value, column.leastDecimals);
  return formatPlain(column.decimals === undefined ? value : Number(value.toFixed(column.decimals)));
}

export function withValue(column, object, value) {
  if (isChoice(column) && value !== null && !optionsOf(column, object).some((option) => option.value === value)) {
    throw new CellError(`${object.id}: „${value}“ steht unter ${column.label} nicht zur Wahl.`);
  }
  if (column.set) return column.set(object, value);
  const changed = { ...object, [column.key]: value };
  if (value === null && !column.nullable) delete changed[column.key];
  return changed;
}

export function withText(column, object, text, numbers) {
  const tidy = text.trim();
  if (tidy === "" && column.required) throw new CellError(`${object.id}: ${column.label} darf nicht leer sein.`);
  if (tidy === "") return withValue(column, object, null);
  if (column.type === "number") return withValue(column, object, numbers.get(column).get(tidy));
  if (!isChoice(column)) return withValue(column, object, tidy);
  const options = optionsOf(column, object).filter((option) => !option.run);
  const names = (option) => [option.value, option.label, option.short].map((name) => String(name ?? "").toLowerCase());
  const match =
    options.find((option) => option.value === tidy) ?? options.find((o) => names(o).includes(tidy.toLowerCase()));
  return withValue(column, object, match ? match.value : tidy);
}

/** For `withText`: the numbers among `cells` ({column, text}), by column and text. */
export async function readNumbers(server, cells) {
  const numbers = new Map(cells.map(({ column }) => [column, new Map()]));
  const unclear = [];
  for (const { column, text } of cells.filter((cell) => cell.column.type === "number")) {
    const tidy = text.trim();
    const value = AMBIGUOUS.test(tidy) ? NaN : parseNumber(tidy);
    numbers.get(column).set(tidy, value);
    if (Number.isNaN(value)) unclear.push({ column, text: tidy });
  }
  if (unclear.length) {
    const range = (column) => resolved(column.plausible) ?? LEVELS_AND_HEIGHTS;
    const asked = unclear.map(({ column, text }) => ({ text, label: column.label, plausible: range(column) }));
    const { values } = await server.numbers(asked).catch((error) => Promise.reject(new CellError(error.message)));
    unclear.forEach(({ column, text }, index) => numbers.get(column).set(text, values[index]));
  }
  return numbers;
}
