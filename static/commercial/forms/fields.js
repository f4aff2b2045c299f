/** Controls bound to a path of a draft. They convert, and leave all judging of values to the server. */

import { el } from "../../web/dom.js";
import { readNumber } from "../../web/number_entry.js";
import { formatPlain, parseNumber } from "../../web/numbers.js";
import { BANDS } from "../names.js";

const COUNTS = ["units", "area", "events", "rest_events", "cars"];
const FACTORS = ["movements", "spaces_per_unit"];

export const row = (...fields) => el("div", { class: "form-row" }, fields);
export const group = (title, ...content) => el("fieldset", { class: "form-group" }, el("legend", {}, title), content);
export const hint = (text) => el("p", { class: "help" }, text);

export function labelled(label, control, { unit, wide } = {}) {
  const caption = el("span", {}, label, unit && el("span", { class: "muted" }, ` in ${unit}`));
  return el("label", { class: wide ? "form-field wide" : "form-field" }, caption, control);
}

export function button(label, path, onclick, attributes = {}) {
  return el("button", { type: "button", class: "small", dataset: { path }, onclick, ...attributes }, label);
}

/** What is no number stays as it was typed, so that the server refuses it too. */
export function typedNumber(text, expected) {
  const number = parseNumber(text, expected);
  return Number.isNaN(number) ? text : (number ?? undefined);
}

/** Why `text` is no number, or "". */
export function faultOf(text, expected) {
  try {
    readNumber(text, expected);
    return "";
  } catch (error) {
    return error.message;
  }
}

/** What decides between the two readings of "1.200" where the unit does not, by the last part of a path. */
function expectedAt(path, unit) {
  const key = path.split(".").at(-1);
  if (COUNTS.includes(key)) return { unit, counts: true };
  if (unit === "m ü. Dach") return { unit: "m ü. Grund" };
  return { unit, plausible: unit === "m" || FACTORS.includes(key) ? [0, 999] : undefined };
}

function input(draft, path, value, oninput, attributes) {
  const listeners = { oninput: ({ target }) => oninput(target.value), onchange: () => draft.save() };
  return el("input", { type: "text", autocomplete: "off", value, dataset: { path }, ...listeners, ...attributes });
}

/** `scale` is what is shown for a stored 1, such as 100 for a share in per cent. */
export function numberInput(draft, path, { placeholder, unit, scale = 1, set, ...attributes } = {}) {
  const expected = expectedAt(path, unit);
  const stored = draft.get(path);
  const shown = typeof stored === "string" ? stored : formatPlain(stored == null ? null : stored * scale);
  const store = (text) => {
    const value = typedNumber(text, expected);
    field.setCustomValidity(faultOf(text, expected));
    (set ?? ((number) => draft.set(path, number)))(typeof value === "number" ? value / scale : value);
  };
  const field = input(draft, path, shown, store, { class: "num", inputmode: "decimal", placeholder, ...attributes });
  field.setCustomValidity(faultOf(shown, expected));
  // A finished entry shows how it was read.
  field.addEventListener("change", () => {
    if (field.validity.valid) field.value = formatPlain(readNumber(field.value, expected));
  });
  return field;
}

export function numberField(draft, path, label, options = {}) {
  return labelled(label, numberInput(draft, path, options), { unit: options.unit });
}

export function textField(draft, path, label, { wide = true, ...attributes } = {}) {
  const store = (text) => draft.set(path, text.trim() || undefined);
  return labelled(label, input(draft, path, draft.get(path) ?? "", store, attributes), { wide });
}

/** `options` are pairs of value and label. */
export function select(path, options, current, choose, attributes) {
  const items = options.map(([value, label]) => el("option", { selected: value === current }, label));
  const onchange = ({ target }) => choose(options[target.selectedIndex][0]);
  return el("select", { dataset: { path }, onchange, ...attributes }, items);
}

export function choiceField(path, label, options, current, choose) {
  return labelled(label, select(path, options, current, choose), { wide: true });
}

export function flagField(path, label, checked, choose) {
  const onchange = ({ target }) => choose(target.checked);
  return el(
    "label",
    { class: "form-flag" },
    el("input", { type: "checkbox", checked, dataset: { path }, onchange }),
    label,
  );
}

/** Eight octaves. A row or column pasted from a spreadsheet fills them from the cell it lands in. */
export function bandsField(draft, path, label) {
  const paste = (first) => (event) => {
    const values = event.clipboardData
      .getData("text")
      .trim()
      .split(/[\s;·]+/)
      .map((text) => typedNumber(text, { unit: "dB" }));
    if (values.length < 2) return;
    event.preventDefault();
    draft.restructure({ [path]: draft.get(path).toSpliced(first, values.length, ...values) });
  };
  const cells = BANDS.map((band, index) =>
    labelled(
      band,
      numberInput(draft, `${path}.${index}`, { "aria-label": `${label}, ${band} Hz`, unit: "dB", onpaste: paste(index) }),
    ),
  );
  return el("fieldset", { class: "form-bands" }, el("legend", {}, label), el("div", {}, cells));
}

/** A total level under `key`, or `octaves` beside it. */
export function levelFields(draft, base, key, label, unit) {
  const inBands = Boolean(draft.get(`${base}.octaves`));
  const toggle = (on) => {
    const total = on ? undefined : draft.get(`${base}.${key}`);
    draft.restructure({ [`${base}.${key}`]: total, [`${base}.octaves`]: on ? BANDS.map(() => null) : undefined });
  };
  return [
    row(
      !inBands && numberField(draft, `${base}.${key}`, label, { unit }),
      flagField(`${base}.octaves`, "in Oktaven", inBands, toggle),
    ),
    inBands && bandsField(draft, `${base}.octaves`, `${label}, A-bewertet, in ${unit}`),
  ];
}

/** One number or eight under the same key. With `empty`, no entry is stored as null and means that. */
export function spectralFields(draft, path, label, { empty } = {}) {
  const value = draft.get(path);
  const inBands = Array.isArray(value);
  const toggle = (on) => draft.restructure({ [path]: on ? BANDS.map(() => value ?? null) : value[3] });
  const set = (number) => draft.set(path, number ?? (empty ? null : undefined));
  return [
    row(
      !inBands && numberField(draft, path, label, { unit: "dB", placeholder: empty, set }),
      flagField(
        `${path}.bands`,
        ["in Oktaven", el("span", { class: "visually-hidden" }, `: ${label}`)],
        inBands,
        toggle,
      ),
    ),
    inBands && bandsField(draft, path, `${label} in dB`),
  ];
}

/** Hours and, by day, those of them in rest periods. */
export function hoursFields(draft, base, isNight, label = "Einwirkzeit") {
  return [
    numberField(draft, `${base}.hours`, label, { unit: "h", placeholder: "durchgehend" }),
    !isNight &&
      numberField(draft, `${base}.rest_hours`, "davon in Ruhezeiten", { unit: "h", placeholder: "das Minimum" }),
  ];
}

export const PERIOD_HINTS = {
  day: "06–22 Uhr; Ruhezeiten 06–07 und 20–22 Uhr.",
  sunday: "06–22 Uhr; Ruhezeiten 06–09, 13–15 und 20–22 Uhr.",
  night: "Die lauteste volle Stunde zwischen 22 und 06 Uhr.",
};

/**
 * Whether a period is off (null), as on weekdays (omitted, Sundays only) or has values of its own.
 * `start` gives those values.
 */
export function periodChoice(draft, path, label, { off, on, isSunday, start }) {
  const value = draft.get(path);
  const current = value ? "on" : isSunday && value === undefined ? "as day" : "off";
  const options = [...(isSunday ? [["as day", "wie am Werktag"]] : []), ["on", on], ["off", off]];
  const choose = (state) => draft.restructure({ [path]: { on: start, off: () => null }[state]?.() });
  return choiceField(path, label, options, current, choose);
}

/** Buttons that switch between the parts of a form. `parts` are pairs of key and label. */
export function partSwitch(parts, current, choose) {
  const buttons = parts.map(([key, label]) =>
    button(label, `part.${key}`, () => choose(key), { "aria-pressed": key === current }),
  );
  return el("div", { class: "form-parts", role: "group", "aria-label": "Teil des Formulars" }, buttons);
}
