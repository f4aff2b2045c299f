/** A source's form, with the derivation of its rated sound power beside it. */

import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { PERIODS, symbol } from "../names.js";
import { derivationView } from "./derivation.js";
import { Draft } from "./draft.js";
import { EMISSIONS, emissionFields, USAGE_KEYS } from "./emission.js";
import {
  button,
  flagField,
  group,
  hint,
  numberField,
  partSwitch,
  PERIOD_HINTS,
  periodChoice,
  row,
  textField,
} from "./fields.js";
import { confirmationFields, presetField } from "./presets.js";
import { timesFields, timesFor } from "./times.js";

const PARTS = [...PERIODS.map(({ key, name }) => [key, name]), ["times", "Uhrzeiten"], ["general", "Lage, Zuschläge, Spitze"]];
const TIME_KEYS = ["hours", "rest_hours", "events", "rest_events"];
const without = (emission, keys) => Object.entries(emission ?? {}).filter(([key]) => !keys.includes(key));
const loudness = (emission) =>
  JSON.stringify(without(emission, [...USAGE_KEYS, "correction"]).sort()) + (emission?.correction ?? 0);

export function sourceForm(source, { workbench, server, presets, keepInLibrary }) {
  let part = "day";
  let period = PERIODS[0];
  /** The periods that were as loud as the weekday when it was opened, and so follow its edits. */
  let followers = [];

  function fields(draft) {
    const { value } = draft;
    const follows = ({ key }) => key !== "day" && value[key] && loudness(value[key]) === loudness(value.day);
    followers = part === "day" ? PERIODS.filter(follows) : [];
    const holding = timesFor(workbench.store, value);
    const choose = (key) => {
      part = key;
      period = PERIODS.find((entry) => entry.key === key) ?? period;
      draft.rebuild();
    };
    return [
      partSwitch(PARTS, part, choose),
      {
        general: () => [generalFields(draft, presets), row(button("In die Bibliothek des Büros …", "keep", () => keepInLibrary(draft.value)))],
        times: () => timesFields(draft, "times", holding),
      }[part]?.() ?? [
        holding && hint(`Betriebszeiten (${holding.whose}): ${holding.text}. Sie bestimmen, in welchen Zeiträumen die Quelle läuft.`),
        periodFields(draft, part, presets, followers),
      ],
      part !== "times" && confirmationFields(draft, presets),
    ];
  }

  function echoes(path, value) {
    const [first, key] = path.split(".");
    // A level is an event's in all the periods that share it, or in none.
    if (path === "day.events") {
      const counts = value !== undefined;
      for (const { key: period } of followers) {
        if ((draft.get(`${period}.events`) !== undefined) === counts) continue;
        const rest = Object.fromEntries(without(draft.get(period), TIME_KEYS));
        draft.set(period, counts ? { ...rest, events: 1 } : rest);
      }
    }
    const isShared = first === "day" && (key ? !USAGE_KEYS.includes(key) : value);
    return isShared ? followers.map((follower) => follower.key + path.slice(first.length)) : [];
  }

  function output({ preview }) {
    const derivation = preview.periods[period.period];
    return [
      ratedPowers((name) => preview.periods[name]?.lwa),
      el("h3", {}, `Herleitung: ${period.name}`),
      derivation ? derivationView(derivation, preview.peak) : hint("Die Quelle ist in diesem Zeitraum still."),
    ];
  }

  const ask = (value) => server.preview("source", value);
  const label = `Schallquelle „${source.id}“ geändert`;
  const draft = new Draft({ workbench, collection: "sources", id: source.id, label, ask, fields, echoes, output });
  return draft.element;
}

/** The rated sound power of each period, side by side. */
export function ratedPowers(levelIn) {
  const entry = ({ period, name }) =>
    el(
      "div",
      { dataset: { period } },
      el("dt", {}, symbol(`L_{WA,r} ${name}`)),
      el("dd", {}, levelIn(period) == null ? "still" : `${formatNumber(levelIn(period))} dB(A)`),
    );
  return el("dl", { class: "rated-powers" }, PERIODS.map(entry));
}

function periodFields(draft, key, presets, followers) {
  const start = () => {
    const model = draft.get("day") ?? draft.get("night") ?? { kind: "power", ...EMISSIONS.power.start };
    return { ...Object.fromEntries(without(model, TIME_KEYS)), ...(model.events !== undefined && { events: 1 }) };
  };
  const names = followers.map(({ name }) => name).join(" und ");
  return [
    row(
      periodChoice(draft, key, "Betrieb", { on: "in Betrieb", off: "still", isSunday: key === "sunday", start }),
      hint([PERIOD_HINTS[key], names && ` Die Emission gilt auch für ${names}.`]),
    ),
    draft.get(key) && emissionFields(draft, key, presets),
  ];
}

const unitOf = (draft) => (draft.get("on") ? "m ü. Dach" : "m ü. Grund");

function generalFields(draft, presets) {
  const isWall = draft.get("geometry.kind") === "wall";
  const unit = unitOf(draft);
  return [
    row(textField(draft, "name", "Bezeichnung"), textField(draft, "group", "Gruppe")),
    row(
      numberField(draft, "geometry.height", isWall ? "Unterkante" : "Höhe", { unit }),
      isWall && numberField(draft, "geometry.top", "Oberkante", { unit }),
      textField(draft, "on", "Steht auf dem Gebäude", { onblur: () => unit !== unitOf(draft) && setTimeout(() => draft.rebuild()) }),
    ),
    row(
      numberField(draft, "k_t", "Tonzuschlag", { unit: "dB" }),
      numberField(draft, "k_i", "Impulszuschlag", { unit: "dB" }),
      numberField(draft, "d_omega", "Raumwinkelmaß", { unit: "dB" }),
    ),
    hint("Raumwinkelmaß: 3 dB vor einer Wand, 6 dB in einer Ecke. Der Boden ist schon berücksichtigt."),
    row(
      presetField(draft, presets, { topic: "peak", label: "Geräuschspitze", base: "", list: "presets" }),
      numberField(draft, "lwa_max", "Spitzen-Schallleistung", { unit: "dB(A)", placeholder: "keine" }),
    ),
    directivityFields(draft),
    row(textField(draft, "note", "Anmerkung")),
  ];
}

function directivityFields(draft) {
  const gains = draft.get("directivity.gains");
  const even = { azimuth: 0, gains: [0, 45, 90, 135, 180].map((angle) => [angle, 0]) };
  const toggle = flagField("directivity", "Richtwirkung", Boolean(gains), (on) =>
    draft.restructure({ directivity: on ? even : undefined }),
  );
  if (!gains) return row(toggle);
  const change = (edit) => () => draft.restructure({ "directivity.gains": edit(draft.get("directivity.gains")) });
  const pair = (_, index) =>
    row(
      numberField(draft, `directivity.gains.${index}.0`, `${index + 1}. Winkel`, { unit: "°" }),
      numberField(draft, `directivity.gains.${index}.1`, `${index + 1}. Richtwirkungsmaß`, { unit: "dB" }),
      button(
        "Entfernen",
        `directivity.remove.${index}`,
        change((pairs) => pairs.toSpliced(index, 1)),
        { disabled: gains.length < 2 },
      ),
      index < gains.length - 1 &&
        button(
          "Zwischenwert",
          `directivity.add.${index}`,
          change((pairs) => withMiddle(pairs, index)),
        ),
    );
  return [
    row(toggle),
    group(
      "Richtwirkung in der Ebene",
      row(
        numberField(draft, "directivity.azimuth", "Hauptrichtung", { unit: "°" }),
        hint("0° ist Nord, 90° Ost. Die Winkel zählen von dort nach beiden Seiten."),
      ),
      gains.map(pair),
    ),
  ];
}

function withMiddle(pairs, index) {
  const middle = pairs[index].map((value, part) => (value + pairs[index + 1][part]) / 2);
  return pairs.toSpliced(index + 1, 0, middle);
}
