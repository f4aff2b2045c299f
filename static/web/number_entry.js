/**
 * Reads a number that someone has typed. `parse_entry` in noiseapp/fileio/numbers.py does the same on the server,
 * and tests/data/typed_numbers.json holds both to the same answers.
 */

/**
 * @typedef {object} Expected What a field holds.
 * @property {string} [unit] As the field shows it.
 * @property {number[]} [plausible] The least and the most; it decides what "4.200" means. By default the unit's.
 * @property {boolean} [counts] Where both readings are plausible, a dot groups thousands.
 * @property {boolean} [hub] A hub height, which may be written "NH 166" or, with its raised foundation, "166+3".
 */

/** Text that is no number, or may be two. Its message is for the user. */
export class NumberError extends Error {}

const LONGEST = 60;
const ANY = [-Infinity, Infinity];
/** @type {Record<string, number[]>} */
const PLAUSIBLE = {
  mügrund: [0, 400],
  münhn: [-500, 3000],
  kw: [20, 50_000],
  db: [-200, 200],
  dbjem: [-200, 200],
  "dbjem²": [-200, 200],
  "km/h": [0, 300],
  "m/s": [0, 100],
  h: [0, 24],
  "%": [0, 100],
  "°": [-360, 360],
  "°c": [-100, 100],
};
/** @type {Record<string, string>} */
const SPELLINGS = { meter: "m", mnhn: "münhn", münn: "münhn", mnn: "münhn", m2: "m²", qm: "m²", std: "h", sekunden: "s" };
/** By the written unit and the field's. @type {Record<string, number>} */
const FACTORS = { "mw kw": 1000, "km m": 1000, "min h": 1 / 60, "m mügrund": 1, "m münhn": 1, "mügrund m": 1, "db dbjem": 1, "db dbjem²": 1 };
const UNITS_OF_ANY_FIELD = ["m", "m²", "db", "kw"];
const DECORATION = /^(?:'|† ?|ca\.? ?)|(?: ?(?:\*+\)?|†|[¹²³]\)))$/gi;
const HUB_WORDS = /^(?:nh|nabenhöhe|nabe) ?[:=]? ?| ?fundament(?:erhöhung)?$/gi;
const FIGURE_AND_UNIT = /^([+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d+)?) ?(.*)$/i;
const FORMS = [",.", ".,"].map(([mark, group]) => ({
  mark,
  form: new RegExp(
    `^[+-]?((\\d+|[1-9]\\d{0,2}([${group} '])\\d{3}(\\3\\d{3})*)([${mark}]\\d*)?|[${mark}]\\d+)(e[+-]?\\d{1,2})?$`,
    "i",
  ),
}));

/** @param {number} value */
const rounded = (value) => Number(value.toPrecision(15));
/** @param {number} value */
const plain = (value) => String(value).replace(".", ",");
/** @param {string} text */
const quoted = (text) => `„${text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text}“`;

/** @param {string} unit */
function unitKey(unit) {
  const key = unit.toLowerCase().replace("über", "ü").replace(/[ .()]/g, "").replace("dba", "db");
  return Object.hasOwn(SPELLINGS, key) ? SPELLINGS[key] : key;
}

/**
 * @param {string} written
 * @param {string} wanted
 * @returns {number | undefined} What turns the written unit into the field's.
 */
function factorOf(written, wanted) {
  if (!written || written === wanted || (!wanted && UNITS_OF_ANY_FIELD.includes(written))) return 1;
  return FACTORS[`${written} ${wanted}`];
}

/**
 * @param {string} text
 * @param {Expected} expected
 */
function readTerm(text, { unit = "", plausible, counts }) {
  const [, figure = "", written = ""] = text.match(FIGURE_AND_UNIT) ?? [];
  const factor = factorOf(unitKey(written), unitKey(unit));
  const forms = FORMS.filter(({ form }) => form.test(figure));
  if (!forms.length || factor === undefined) {
    throw new NumberError(`${quoted(text)} ist keine Zahl${forms.length && unit ? ` in ${unit}` : ""}.`);
  }
  const values = forms.map(({ mark }) =>
    rounded(factor * Number(figure.replace(new RegExp(`[^0-9eE+${mark}-]`, "g"), "").replace(",", "."))),
  );
  if (new Set(values).size === 1) return values[0];
  const [least, most] = plausible ?? PLAUSIBLE[unitKey(unit)] ?? ANY;
  const likely = values.filter((value) => least <= value && value <= most);
  if (likely.length === 1) return likely[0];
  if (counts || figure.includes(",")) return values[0];
  const [low, high] = values.toSorted((a, b) => a - b).map(plain);
  throw new NumberError(`${quoted(text)} kann ${low} oder ${high} bedeuten. Bitte schreiben Sie ${low} oder ${high}.`);
}

/**
 * @param {string} text
 * @param {Expected} [expected]
 * @returns {number | null} Null for an empty text.
 * @throws {NumberError}
 */
export function readNumber(text, expected = {}) {
  const tidy = text
    .normalize("NFC")
    .replace(/[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad]/g, "")
    .replace(/\s+/g, " ")
    .trim();
  if (tidy === "") return null;
  if (tidy.length > LONGEST) throw new NumberError(`${quoted(tidy)} ist keine Zahl.`);
  const bare = tidy.replace(/[−–‐‑]/g, "-").replace(/[’´]/g, "'").replace(DECORATION, "");
  const terms = expected.hub ? bare.replace(HUB_WORDS, "").split(/(?<=[\dm]) ?\+ ?/) : [bare];
  if (terms.length > 2 || terms.includes("")) throw new NumberError(`${quoted(tidy)} ist keine Zahl.`);
  return rounded(terms.reduce((sum, term) => sum + readTerm(term, expected), 0));
}
