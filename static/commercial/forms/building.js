/** A building's interior level and insulation, with the elements that radiate because of them. */

import { toLatLng } from "../../editor/map/plane.js";
import { NAMES } from "../../editor/columns.js";
import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { headRow, PERIODS } from "../names.js";
import { derivationView } from "./derivation.js";
import { Draft } from "./draft.js";
import {
  choiceField,
  flagField,
  hint,
  hoursFields,
  levelFields,
  numberField,
  partSwitch,
  PERIOD_HINTS,
  periodChoice,
  row,
  spectralFields,
  textField,
} from "./fields.js";
import { openingFields, wallName } from "./openings.js";
import { presetField } from "./presets.js";
import { ratedPowers } from "./source.js";
import { timesFields, timesFor } from "./times.js";

const PARTS = [
  ["general", "Gebäude"],
  ["interior", "Innenpegel"],
  ["times", "Uhrzeiten"],
  ["insulation", "Wände und Dach"],
  ["openings", "Öffnungen"],
];
const START = {
  day: { level: 80 },
  night: null,
  diffusivity: -4,
  wall_insulation: 25,
  roof_insulation: 25,
  presets: ["room-vdi"],
};
const SILENT = "strahlt nicht";

export function buildingForm(building, { workbench, server, presets }) {
  const marks = L.layerGroup();
  let part = "interior";
  let explained = null;

  function fields(draft) {
    const radiates = Boolean(draft.get("radiation"));
    const show = (key) => {
      part = key;
      draft.rebuild();
    };
    const toggle = (on) => draft.restructure({ radiation: on ? START : undefined });
    const parts = {
      general: generalFields,
      interior: interiorFields,
      times: () => {
        const { radiation, name, id } = draft.value;
        return timesFields(draft, "radiation.times", timesFor(workbench.store, { group: name ?? id, ...radiation }));
      },
      insulation: insulationFields,
      openings: openingFields,
    };
    return [
      row(flagField("radiation", "Das Gebäude strahlt Schall ab", radiates, toggle)),
      radiates && partSwitch(PARTS, part, show),
      parts[radiates ? part : "general"](draft, presets),
    ];
  }

  function output(draft) {
    const { preview } = draft;
    markOnMap(marks, preview, draft.get("radiation"));
    if (!draft.get("radiation"))
      return hint("Das Gebäude schirmt ab und reflektiert. Mit einem Innenpegel wird es selbst zur Quelle.");
    const explain = (id, period) => {
      explained = explained?.id === id && explained.period === period ? null : { id, period };
      draft.rebuild();
      draft.element.querySelector(`[data-explains="${CSS.escape(`${period} ${id}`)}"]`).focus();
    };
    return [
      ratedPowers((period) => preview.lwa[period]),
      elementTable(preview.elements, building.id, explained, explain),
    ];
  }

  const { element } = new Draft({
    workbench,
    collection: "buildings",
    id: building.id,
    label: `Gebäude „${building.id}“ geändert`,
    ask: (value) => server.preview("building", value),
    layout: (preview) => preview?.walls.map(wallName).join(),
    fields,
    output,
  });
  element.addEventListener("shown", () => marks.addTo(workbench.map));
  element.addEventListener("gone", () => marks.remove());
  return element;
}

function generalFields(draft) {
  const role = draft.get("radiation.role") ?? "planned";
  const chooseRole = (value) => draft.restructure({ "radiation.role": value });
  return [
    row(textField(draft, "name", "Bezeichnung"), numberField(draft, "height", "Höhe", { unit: "m ü. Grund" })),
    spectralFields(draft, "reflection_loss", "Reflexionsverlust"),
    draft.get("radiation") && [
      row(
        choiceField("radiation.role", "Rolle", Object.entries(NAMES.roles), role, chooseRole),
        textField(draft, "radiation.group", "Gruppe"),
      ),
      row(
        numberField(draft, "radiation.k_t", "Tonzuschlag", { unit: "dB" }),
        numberField(draft, "radiation.k_i", "Impulszuschlag", { unit: "dB" }),
        numberField(draft, "radiation.d_omega", "Raumwinkelmaß der Wände", { unit: "dB", placeholder: "3" }),
      ),
      row(textField(draft, "radiation.origin", "Herkunft der Werte")),
    ],
  ];
}

function interiorFields(draft, presets) {
  const start = () => {
    const { level, octaves } = draft.get("radiation.day") ?? START.day;
    return octaves ? { octaves } : { level };
  };
  const period = ({ key, name }) => {
    const base = `radiation.${key}`;
    return el(
      "fieldset",
      { class: "form-group", "aria-label": name },
      row(
        periodChoice(draft, base, name, { on: "Betrieb", off: "still", isSunday: key === "sunday", start }),
        hint(PERIOD_HINTS[key]),
      ),
      draft.get(base) && [
        levelFields(draft, base, "level", "Innenpegel", "dB(A)"),
        row(hoursFields(draft, base, key === "night")),
      ],
    );
  };
  return [
    PERIODS.map(period),
    row(
      presetField(draft, presets, {
        topic: "diffusivity",
        label: "Schallfeld",
        base: "radiation",
        list: "radiation.presets",
      }),
      numberField(draft, "radiation.diffusivity", "Diffusitätsterm", { unit: "dB", placeholder: "−4" }),
    ),
  ];
}

function insulationFields(draft) {
  const ownValues = () => draft.get("radiation.walls") ?? [];
  const wall = (preview) => {
    const index = ownValues().findIndex((entry) => entry.wall === preview.number);
    const added = () => ({ wall: preview.number, insulation: draft.get("radiation.wall_insulation") });
    const toggle = (on) =>
      draft.restructure({ "radiation.walls": on ? [...ownValues(), added()] : ownValues().toSpliced(index, 1) });
    return [
      row(flagField(`wall.${preview.number}`, `${wallName(preview)} weicht ab`, index >= 0, toggle)),
      index >= 0 &&
        spectralFields(draft, `radiation.walls.${index}.insulation`, `Dämmung der Wand ${preview.number}`, {
          empty: SILENT,
        }),
    ];
  };
  return [
    spectralFields(draft, "radiation.wall_insulation", "Dämmung der Wände", { empty: SILENT }),
    spectralFields(draft, "radiation.roof_insulation", "Dämmung des Dachs", { empty: SILENT }),
    hint(
      "Bau-Schalldämm-Maß R′. Leer gelassen strahlt das Bauteil nicht ab. Was ein angrenzendes Gebäude verdeckt, entfällt von selbst.",
    ),
    draft.preview?.walls.map(wall),
  ];
}

function elementTable(elements, buildingId, explained, explain) {
  const cell = ({ id, periods }, { period, name }) => {
    if (!periods[period]) return el("td", { class: "num" }, "–");
    const level = formatNumber(periods[period].lwa);
    const attributes = {
      type: "button",
      class: "quiet small",
      dataset: { explains: `${period} ${id}` },
      "aria-expanded": explained?.id === id && explained.period === period,
      "aria-label": `${level} dB(A): Herleitung für ${id}, ${name}`,
      onclick: () => explain(id, period),
    };
    return el("td", { class: "num" }, el("button", attributes, level));
  };
  const rows = (element) => {
    const derivation = explained?.id === element.id && element.periods[explained.period];
    const name = el("th", { scope: "row", title: element.name }, element.id.slice(buildingId.length + 1));
    return [
      el(
        "tr",
        {},
        name,
        PERIODS.map((period) => cell(element, period)),
      ),
      derivation && el("tr", {}, el("td", { colspan: 4, class: "explained" }, derivationView(derivation))),
    ];
  };
  return el(
    "table",
    { class: "derivation" },
    el("caption", { class: "help" }, "Abstrahlende Bauteile in dB(A). Ein Klick zeigt die Herleitung."),
    headRow(["Bauteil"], ...PERIODS.map(({ name }) => [name, true])),
    el("tbody", {}, elements.map(rows)),
  );
}

/** Numbers the walls, and draws what radiates from them. */
function markOnMap(marks, { walls, elements }, radiation) {
  marks.clearLayers();
  if (!radiation) return;
  for (const { geometry } of elements.filter(({ opening }) => opening)) {
    const [points, style] = [geometry.points.map(toLatLng), { color: "#1b2730", lineCap: "butt", interactive: false }];
    if (geometry.kind === "wall") marks.addLayer(L.polyline(points, { ...style, weight: 9 }));
    if (geometry.kind === "point") marks.addLayer(L.circleMarker(points[0], { ...style, radius: 3 }));
  }
  for (const { number, middle } of walls) {
    const icon = L.divIcon({
      html: el("span", {}, `W${number}`),
      className: "wall-number",
      iconSize: [30, 16],
      iconAnchor: [15, -6],
    });
    marks.addLayer(L.marker(toLatLng(middle), { icon, interactive: false, keyboard: false }));
  }
}
