/** Numbers as Germans read and type them. */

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

/** Null for an empty text, NaN for one that is no number. A single dot with no comma is a decimal point. */
export function parseNumber(text) {
  let digits = String(text ?? "").replace(/\s/g, "").replace("−", "-");
  if (digits === "") return null;
  if (/^[+-]?\d{1,3}((\.\d{3})+,\d*|(\.\d{3}){2,})$/.test(digits)) digits = digits.replaceAll(".", "");
  digits = digits.replace(",", ".");
  return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(digits) ? Number(digits) : NaN;
}
