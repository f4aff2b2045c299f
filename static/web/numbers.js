/** Numbers as Germans read and type them. */
import { NumberError, readNumber } from "./number_entry.js";

const formats = new Map();

function format(value, least, most, useGrouping) {
  const key = `${least} ${most} ${useGrouping}`;
  if (!formats.has(key)) {
    const digits = { minimumFractionDigits: least, maximumFractionDigits: most };
    formats.set(key, new Intl.NumberFormat("de-DE", { ...digits, useGrouping, signDisplay: "negative" }));
  }
  return formats.get(key).format(value);
}

/** Halves round away from zero. What is missing is a dash. */
export function formatNumber(value, decimals = 1, { grouped = false } = {}) {
  return Number.isFinite(value) ? format(value, decimals, decimals, grouped) : "–";
}

/** With only the digits that it needs, for a field. What is missing is empty. */
export function formatPlain(value) {
  return Number.isFinite(value) ? format(value, 0, 9, false) : "";
}

/** As `readNumber`, but NaN for a text that it refuses. */
export function parseNumber(text, expected) {
  try {
    return readNumber(String(text ?? ""), expected);
  } catch (error) {
    if (error instanceof NumberError) return NaN;
    throw error;
  }
}
