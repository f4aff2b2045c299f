/** The forms of barriers and public roads, which need no preview. */

import { Draft } from "./draft.js";
import { EMISSIONS, VEHICLES } from "./emission.js";
import { choiceField, flagField, group, hint, numberField, row, spectralFields, textField } from "./fields.js";

export const BARRIER_KINDS = { wall: "Wand", berm: "Wall" };
export const BARRIER_ROLES = { planned: "geplant", existing: "Bestand" };
const FLOWS = [
  ["site_day", "Anlagenverkehr am Tag"],
  ["site_night", "Anlagenverkehr in der Nacht"],
  ["other_day", "Übriger Verkehr am Tag"],
  ["other_night", "Übriger Verkehr in der Nacht"],
];

function plainForm(workbench, collection, { id }, name, fields, notes) {
  const output = () => notes.map(hint);
  const label = `${name} „${id}“ geändert`;
  return new Draft({ workbench, collection, id, label, ask: async () => ({}), fields, output }).element;
}

export function barrierForm(barrier, { workbench }) {
  const fields = (draft) => {
    const { tops, heights, height, ground, line, kind, role, on, enabled } = draft.value;
    const highest = height ?? (heights && Math.max(...heights));
    const starts = {
      height: highest,
      heights: line.slice(1).map(() => highest ?? null),
      tops: line.map(() => (ground == null || !highest ? null : ground + highest)),
    };
    const choose = (way) => draft.restructure({ height: undefined, heights: undefined, tops: undefined, [way]: starts[way] });
    const ways = [
      ["height", "überall gleich hoch über Grund"],
      ["heights", "je Abschnitt über Grund"],
      ["tops", "je Eckpunkt über NHN"],
    ];
    const unit = on ? "m ü. Dach" : "m ü. Grund";
    const choice = (key, label, names, value) => choiceField(key, label, Object.entries(names), value, (next) => draft.restructure({ [key]: next }));
    return [
      row(
        textField(draft, "name", "Bezeichnung"),
        choiceField("upper-edge", "Oberkante", ways, tops ? "tops" : heights ? "heights" : "height", choose),
      ),
      row(
        tops?.map((_, index) => numberField(draft, `tops.${index}`, `Punkt ${index + 1}`, { unit: "m ü. NHN" })) ??
          heights?.map((_, index) => numberField(draft, `heights.${index}`, `Abschnitt ${index + 1}`, { unit: "m" })) ??
          numberField(draft, "height", "Höhe", { unit }),
      ),
      row(
        choice("kind", "Art", BARRIER_KINDS, kind ?? "wall"),
        choice("role", "Rolle", BARRIER_ROLES, role ?? "planned"),
        kind !== "berm" && numberField(draft, "mass", "Masse", { unit: "kg/m²", placeholder: "10" }),
        flagField("enabled", "Wirkt", enabled !== false, (works) => draft.restructure({ enabled: works })),
      ),
      kind !== "berm" &&
      spectralFields(draft, "reflection_loss", "Reflexionsverlust"),
    ];
  };
  return plainForm(workbench, "barriers", barrier, "Schirm", fields, [
    "Eine Höhe über Grund folgt dem Gelände. Höhen über NHN beschreiben eine Oberkante, die das nicht tut.",
    "Der Reflexionsverlust gilt für beide Seiten: 1 dB für eine glatte, harte Wand, mehr für eine absorbierende.",
  ]);
}

export function roadForm(road, { workbench }) {
  const fields = (draft) => [
    row(
      numberField(draft, "speed", EMISSIONS.road.inputs.speed.caption, { unit: "km/h", placeholder: "50" }),
      numberField(draft, "lorry_speed", EMISSIONS.road.inputs.lorry_speed.caption, { unit: "km/h", placeholder: "wie Pkw" }),
      numberField(draft, "correction", "Korrektur", { unit: "dB" }),
    ),
    FLOWS.map(([flow, title]) =>
      group(
        title,
        row(VEHICLES.map(([key, name]) => numberField(draft, `${flow}.${key}`, name, { placeholder: "0" }))),
      ),
    ),
    row(
      flagField("mixed", "Der Anlagenverkehr hat sich hier mit dem übrigen vermischt", draft.get("mixed"), (on) =>
        draft.restructure({ mixed: on }),
      ),
    ),
    row(textField(draft, "origin", "Herkunft der Zahlen")),
  ];
  return plainForm(workbench, "public_roads", road, "Öffentliche Straße", fields, [
    "Öffentliche Straßen zählen nicht zur Vor- oder Zusatzbelastung. Sie dienen nur der Prüfung nach Nr. 7.4 TA Lärm.",
    "Verkehrsstärken sind Fahrzeuge je Stunde in beiden Richtungen zusammen: am Tag das Mittel von 06 bis 22 Uhr, in der Nacht das Mittel von 22 bis 06 Uhr. 80 Lkw mit An- und Abfahrt am Tag sind 10 je Stunde.",
    "Die Korrektur nimmt Fahrbahnbelag, Steigung und Knotenpunkte auf.",
    "Das Ergebnis steht beim gewählten Immissionsort unter „Straße“.",
  ]);
}
