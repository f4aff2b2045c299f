/** The gates, windows and vents of a radiating building. */

import { formatNumber } from "../../web/numbers.js";
import { PERIODS } from "../names.js";
import {
  button,
  choiceField,
  flagField,
  group,
  hint,
  hoursFields,
  numberField,
  periodChoice,
  row,
  spectralFields,
  textField,
} from "./fields.js";

const LIST = "radiation.openings";
const STARTS = {
  Tor: { width: 4, height: 4, insulation: 15 },
  Fenster: { width: 2, height: 1, bottom: 1, insulation: 28 },
  Lüftung: { width: 1, height: 1, bottom: 1, insulation: 0 },
  Dachöffnung: { width: 1.5, height: 1, insulation: 20, wall: null },
};
const PER_CENT = { unit: "%", scale: 100 };

export const wallName = ({ number, facing, length }) => `Wand ${number} (${facing}, ${formatNumber(length)} m)`;

export function openingFields(draft) {
  const openings = () => draft.get(LIST) ?? [];
  const walls = draft.preview?.walls ?? [];
  const add = (name) => () => {
    let count = 1;
    while (openings().some(({ id }) => id === `${name} ${count}`)) count += 1;
    const { wall = emptiest(walls, openings()), ...start } = STARTS[name];
    const opening = { id: `${name} ${count}`, ...start, ...(wall && { wall }) };
    draft.restructure({ [LIST]: [...openings(), opening] });
    draft.element.querySelector(`[data-path="${LIST}.${openings().length - 1}.id"]`).focus();
  };
  const remove = (index) => () => draft.restructure({ [LIST]: openings().toSpliced(index, 1) });
  return [
    row(Object.keys(STARTS).map((name) => button(`+ ${name}`, `add.${name}`, add(name)))),
    !openings().length && hint("Die Fläche einer Öffnung wird von ihrer Wand oder vom Dach abgezogen."),
    openings().map((_, index) =>
      group(`Öffnung ${index + 1}`, oneOpening(draft, `${LIST}.${index}`, walls, remove(index))),
    ),
  ];
}

/** The longest of the walls with the fewest openings, so that a new one is unlikely to overlap another. */
function emptiest(walls, openings) {
  const count = ({ number }) => openings.filter(({ wall }) => wall === number).length;
  return walls.toSorted((a, b) => count(a) - count(b) || b.length - a.length)[0]?.number ?? 1;
}

function oneOpening(draft, base, walls, remove) {
  const { wall, roof_position: onRoof } = draft.get(base);
  const number = (key, label, options) => numberField(draft, `${base}.${key}`, label, options);
  const places = [...walls.map((entry) => [entry.number, wallName(entry)]), [undefined, "Dach"]];
  const move = (value) => draft.restructure({ [`${base}.wall`]: value, [`${base}.roof_position`]: undefined });
  const fix = (on) => draft.restructure({ [`${base}.roof_position`]: on ? [0.5, 0.5] : undefined });
  const opens = PERIODS.some(({ key }) => draft.get(`${base}.open_${key}`));
  return [
    row(textField(draft, `${base}.id`, "Kennung"), choiceField(`${base}.wall`, "Bauteil", places, wall, move)),
    row(
      number("width", "Breite", { unit: "m" }),
      number("height", wall ? "Höhe" : "Länge", { unit: "m" }),
      wall && number("bottom", "Unterkante", { unit: "m", placeholder: "0" }),
      wall && number("position", "Lage", { ...PER_CENT, placeholder: "50" }),
    ),
    !wall &&
      row(
        flagField(`${base}.roof_position`, "an einer Stelle statt verteilt", Boolean(onRoof), fix),
        onRoof && [
          number("roof_position.0", "Längs Wand 1", PER_CENT),
          number("roof_position.1", "Quer dazu", PER_CENT),
        ],
      ),
    spectralFields(draft, `${base}.insulation`, "Dämmung geschlossen"),
    PERIODS.map(({ key, name }) => {
      const path = `${base}.open_${key}`;
      const states = { on: "offen", off: "geschlossen", isSunday: key === "sunday", start: () => ({}) };
      return row(
        periodChoice(draft, path, name, states),
        draft.get(path) && hoursFields(draft, path, key === "night", "Offen"),
      );
    }),
    opens && spectralFields(draft, `${base}.open_insulation`, "Dämmung offen"),
    row(number("lwa_max", "Spitzen-Schallleistung", { unit: "dB(A)", placeholder: "keine" })),
    row(button("Öffnung entfernen", `${base}.remove`, remove, { class: "small danger" })),
  ];
}
