// What a typed column shows of an object, and how a text becomes its value.
import { NumberError, readNumber } from "../../web/number_entry.js";
import { formatNumber, formatPlain } from "../../web/numbers.js";
import { optionsMeant } from "./combobox.js";

const FLAG_OPTIONS = [
  { value: true, label: "ja" },
  { value: false, label: "nein" },
  { value: null, label: "" },
];
const MOST_OPTIONS_NAMED = 12;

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

export function withText(column, object, text) {
  const tidy = text.trim();
  if (tidy === "" && column.required) throw new CellError(`${object.id}: ${column.label} darf nicht leer sein.`);
  if (tidy === "") return withValue(column, object, null);
  if (column.type === "number") return withValue(column, object, numberIn(column, object, tidy));
  return withValue(column, object, isChoice(column) ? choiceIn(column, object, tidy) : tidy);
}

function numberIn(column, object, text) {
  try {
    return readNumber(text, { unit: column.unit, plausible: resolved(column.plausible), hub: column.hub });
  } catch (error) {
    if (!(error instanceof NumberError)) throw error;
    throw new CellError(`${object.id ? `${object.id}, ` : ""}${column.label}: ${error.message}`);
  }
}

function choiceIn(column, object, text) {
  const options = optionsOf(column, object).filter(({ run, label }) => !run && label);
  const meant = optionsMeant(options, text, !column.exact);
  if (meant.length === 1) return meant[0].value;
  const names = (meant.length ? meant : options).map(({ short, label }) => short ?? label);
  const cause = meant.length ? `ist unter ${column.label} nicht eindeutig` : `steht unter ${column.label} nicht zur Wahl`;
  const offer = names.length && names.length <= MOST_OPTIONS_NAMED ? ` Möglich: ${names.join(", ")}.` : "";
  throw new CellError(`${object.id}: „${text}“ ${cause}.${offer}`);
}
