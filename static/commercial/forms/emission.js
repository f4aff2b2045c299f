/** The fields of one period's emission. */

import { NAMES } from "../../editor/columns.js";
import {
  choiceField,
  flagField,
  hint,
  hoursFields,
  levelFields,
  numberField,
  row,
  spectralFields,
  textField,
} from "./fields.js";
import { presetField } from "./presets.js";

/** What each kind is called, where it fits, and what it starts with. */
export const EMISSIONS = NAMES.emissions;
/** Keys that say how much happens in a period, not how loud it is. */
export const USAGE_KEYS = [
  "hours",
  "rest_hours",
  "events",
  "rest_events",
  ...Object.values(EMISSIONS).flatMap(({ inputs }) => Object.keys(inputs).filter((key) => inputs[key].is_usage)),
];
export const PER_UNITS = { metre: "dB(A) je m", square_metre: "dB(A) je m²" };
export const VEHICLES = Object.entries(NAMES.vehicles);
const PER_OF_GEOMETRY = { line: "metre", area: "square_metre", wall: "square_metre" };
const OF_AN_APPROACH = ["day", "sunday", "night", "presets"];
/** By form: an arrow key passes through the list, and must not cost the values that were typed. */
const leftApproaches = new WeakMap();
const hasNoArea = (draft) => ["point", "line"].includes(draft.get("geometry.kind"));

export function emissionFields(draft, base, presets) {
  const { kind } = draft.get(base);
  const isLine = draft.get("geometry.kind") === "line";
  const kinds = Object.entries(EMISSIONS).filter(([, { needs_line }]) => isLine || !needs_line);
  const changeKind = (next) => {
    const left = leftApproaches.get(draft) ?? leftApproaches.set(draft, new Map()).get(draft);
    left.set(`${base} ${kind}`, Object.fromEntries(OF_AN_APPROACH.map((key) => [key, draft.get(key)])));
    if (left.has(`${base} ${next}`)) return draft.restore(left.get(`${base} ${next}`));
    const area = ["interior", "garage"].includes(next) && hasNoArea(draft) ? { area: 1 } : {};
    draft.restructure({ [base]: { kind: next, ...EMISSIONS[next].start, ...area } });
  };
  const { inputs } = EMISSIONS[kind];
  const caption = (key) => inputs[key].caption || inputs[key].label;
  const form = {
    draft,
    base,
    caption,
    input: (key, options) => form.number(key, caption(key), { unit: inputs[key].unit || undefined, ...options }),
    number: (key, label, options) => numberField(draft, `${base}.${key}`, label, options),
    preset: (topic, label, extra) => presetField(draft, presets, { topic, label, base, list: "presets", extra }),
    kind: choiceField(
      `${base}.kind`,
      "Emissionsansatz",
      kinds.map(([key, { name }]) => [key, name]),
      kind,
      changeKind,
    ),
  };
  return [
    ({ power, interior, parking, moving, lorry, road, garage, people }[kind] ?? plainInputs)(form, inputs),
    timeFields(form, kind),
    row(
      form.number("correction", "Korrektur", { unit: "dB" }),
      textField(draft, `${base}.origin`, "Herkunft eigener Werte"),
    ),
  ];
}

/** The form of a kind that has no layout of its own. */
function plainInputs({ input, kind }, inputs) {
  return [row(kind), Object.keys(inputs).map((key) => row(input(key)))];
}

function power({ draft, base, caption, preset, kind }) {
  const per = draft.get(`${base}.per`);
  const possible = PER_OF_GEOMETRY[draft.get("geometry.kind")];
  const references = [
    [undefined, "die ganze Quelle (wird verteilt)"],
    [possible, possible === "metre" ? "jeden einzelnen Meter" : "jeden einzelnen Quadratmeter"],
  ];
  const choose = (value) => draft.restructure({ [`${base}.per`]: value });
  const timing = ({ counts_events }) =>
    counts_events ? byEvents(draft.get(`${base}.events`)) : { events: undefined, rest_events: undefined };
  return [
    row(kind, preset("power", "Vorlage", timing)),
    possible && row(choiceField(`${base}.per`, "Der Pegel gilt für", references, per, choose)),
    levelFields(
      draft,
      base,
      "lwa",
      per || !possible ? caption("lwa") : `Gesamte ${caption("lwa")}`,
      PER_UNITS[per] ?? "dB(A)",
    ),
  ];
}

function interior({ draft, base, caption, input, preset, kind }) {
  return [
    row(kind, input("area", { placeholder: !hasNoArea(draft) && "wie gezeichnet" })),
    levelFields(draft, base, "level", caption("level"), "dB(A)"),
    spectralFields(draft, `${base}.insulation`, caption("insulation")),
    row(preset("diffusivity", "Schallfeld"), input("diffusivity")),
  ];
}

function garage({ draft, input, preset, kind }) {
  return [
    row(kind, preset("garage", "Vorlage")),
    row(input("units"), input("movements")),
    row(input("base"), input("area", { placeholder: !hasNoArea(draft) && "wie gezeichnet" })),
  ];
}

function people({ input, preset, kind }) {
  return [row(kind, preset("people", "Sprechweise")), row(input("people"), input("voice"), input("speaking"))];
}

function parking({ draft, base, number, input, preset, kind }) {
  const isShop = draft.get(`${base}.daily_mean`);
  const isMean = (on) => draft.restructure({ [`${base}.daily_mean`]: on });
  return [
    row(kind, preset("parking", "Parkplatzart")),
    base !== "night" &&
      row(preset("shop", "Markt nach Verkaufsfläche"), flagField(`${base}.daily_mean`, "N ist das Mittel über 16 h", isShop, isMean)),
    row(
      isShop ? number("units", "Netto-Verkaufsfläche B", { unit: "m²" }) : input("units"),
      input("movements"),
      input("spaces_per_unit", { placeholder: "1" }),
    ),
    row(input("k_pa"), input("k_i")),
    row(preset("surface", "Fahrgassen"), input("k_surface")),
  ];
}

function moving({ draft, base, caption, input, preset, kind }) {
  return [
    row(kind, preset("moving", "Vorlage")),
    levelFields(draft, base, "lwa", caption("lwa"), "dB(A)"),
    row(input("speed")),
  ];
}

function lorry({ draft, base, caption, input, preset, kind }) {
  const path = `${base}.reversing`;
  return [
    row(kind, preset("lorry", "Vorlage")),
    row(
      input("lwa_per_metre"),
      flagField(path, caption("reversing"), draft.get(path), (on) => draft.restructure({ [path]: on })),
    ),
  ];
}

function road({ input, kind }) {
  return [
    row(kind),
    row(VEHICLES.map(([key]) => input(key))),
    row(
      input("speed"),
      input("lorry_speed", { placeholder: "wie Pkw" }),
    ),
  ];
}

const byEvents = (events) => ({ events: events ?? 1, hours: undefined, rest_hours: undefined });

function timeFields({ draft, base, number }, kind) {
  const isNight = base === "night";
  const countsTrips = EMISSIONS[kind].counts_trips;
  const countsEvents = countsTrips || draft.get(`${base}.events`) !== undefined;
  const choose = (events) => {
    const values = events ? byEvents() : { events: undefined, rest_events: undefined };
    draft.restructure(Object.fromEntries(Object.entries(values).map(([key, value]) => [`${base}.${key}`, value])));
  };
  const modes = [
    [false, "Stunden"],
    [true, "Ereignissen"],
  ];
  // An emptied count must not fall back to running all day.
  const set = (value) => draft.set(`${base}.events`, value ?? "");
  const counts = [
    number("events", countsTrips ? "Fahrten" : "Ereignisse", { set }),
    !isNight && number("rest_events", "davon in Ruhezeiten", { placeholder: "0" }),
  ];
  return [
    row(
      !countsTrips && choiceField(`${base}.timing`, "Betrieb in", modes, countsEvents, choose),
      countsEvents ? counts : hoursFields(draft, base, isNight),
    ),
    countsEvents && !countsTrips && hint("Der Pegel oben gilt für ein Ereignis, gemittelt über eine Stunde."),
  ];
}
