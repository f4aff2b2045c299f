/** The fields of one period's emission. */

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
export const EMISSIONS = {
  power: { name: "Schallleistung", start: { lwa: 90 } },
  interior: { name: "Bauteil mit Innenpegel", start: { level: 80, insulation: 25, diffusivity: -4 } },
  parking: { name: "Parkplatz", start: { units: 20, movements: 0.5, k_pa: 0, k_i: 4 } },
  moving: { name: "Bewegte Quelle", onLines: true, start: { lwa: 93, speed: 10, events: 1 } },
  lorry: { name: "Lkw-Fahrweg", onLines: true, start: { lwa_per_metre: 63, events: 1 } },
  road: { name: "Straße (RLS-19)", onLines: true, start: { cars: 10, speed: 30 } },
};
/** Keys that say how much happens in a period, not how loud it is. */
export const USAGE_KEYS = [
  "hours",
  "rest_hours",
  "events",
  "rest_events",
  "movements",
  "cars",
  "lorries",
  "articulated",
];
export const PER_UNITS = { metre: "dB(A) je m", square_metre: "dB(A) je m²" };
export const VEHICLES = [
  ["cars", "Pkw"],
  ["lorries", "Lkw, Busse"],
  ["articulated", "Lastzüge"],
];
const PER_OF_GEOMETRY = { line: "metre", area: "square_metre", wall: "square_metre" };
const hasNoArea = (draft) => ["point", "line"].includes(draft.get("geometry.kind"));

export function emissionFields(draft, base, presets) {
  const { kind } = draft.get(base);
  const isLine = draft.get("geometry.kind") === "line";
  const kinds = Object.entries(EMISSIONS).filter(([, { onLines }]) => isLine || !onLines);
  const changeKind = (next) => {
    const area = next === "interior" && hasNoArea(draft) ? { area: 1 } : {};
    draft.restructure({ [base]: { kind: next, ...EMISSIONS[next].start, ...area } });
  };
  const form = {
    draft,
    base,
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
    { power, interior, parking, moving, lorry, road }[kind](form),
    timeFields(form, kind),
    row(
      form.number("correction", "Korrektur", { unit: "dB" }),
      textField(draft, `${base}.origin`, "Herkunft eigener Werte"),
    ),
  ];
}

function power({ draft, base, preset, kind }) {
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
      per || !possible ? "Schallleistung" : "Gesamte Schallleistung",
      PER_UNITS[per] ?? "dB(A)",
    ),
  ];
}

function interior({ draft, base, number, preset, kind }) {
  return [
    row(kind, number("area", "Fläche", { unit: "m²", placeholder: !hasNoArea(draft) && "wie gezeichnet" })),
    levelFields(draft, base, "level", "Innenpegel", "dB(A)"),
    spectralFields(draft, `${base}.insulation`, "Schalldämm-Maß"),
    row(preset("diffusivity", "Schallfeld"), number("diffusivity", "Diffusitätsterm", { unit: "dB" })),
  ];
}

function parking({ number, preset, kind }) {
  return [
    row(kind, preset("parking", "Parkplatzart")),
    row(
      number("units", "Bezugsgröße B"),
      number("movements", "Bewegungen N je B und h"),
      number("spaces_per_unit", "Stellplätze f je B", { placeholder: "1" }),
    ),
    row(number("k_pa", "Zuschlag Parkplatzart", { unit: "dB" }), number("k_i", "Zuschlag Impulse", { unit: "dB" })),
    row(preset("surface", "Fahrgassen"), number("k_surface", "Zuschlag Fahrbahn", { unit: "dB" })),
  ];
}

function moving({ draft, base, number, preset, kind }) {
  return [
    row(kind, preset("moving", "Vorlage")),
    levelFields(draft, base, "lwa", "Schallleistung des Fahrzeugs", "dB(A)"),
    row(number("speed", "Geschwindigkeit", { unit: "km/h" })),
  ];
}

function lorry({ draft, base, number, preset, kind }) {
  const path = `${base}.reversing`;
  return [
    row(kind, preset("lorry", "Vorlage")),
    row(
      number("lwa_per_metre", "Ein Lkw je Stunde", { unit: PER_UNITS.metre }),
      flagField(path, "Rangieren", draft.get(path), (on) => draft.restructure({ [path]: on })),
    ),
  ];
}

function road({ number, kind }) {
  return [
    row(kind),
    row(VEHICLES.map(([key, name]) => number(key, `${name} je h`))),
    row(
      number("speed", "Tempo Pkw", { unit: "km/h" }),
      number("lorry_speed", "Tempo Lkw", { unit: "km/h", placeholder: "wie Pkw" }),
    ),
  ];
}

const byEvents = (events) => ({ events: events ?? 1, hours: undefined, rest_hours: undefined });

function timeFields({ draft, base, number }, kind) {
  const isNight = base === "night";
  const countsTrips = kind === "moving" || kind === "lorry";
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
