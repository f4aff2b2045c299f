/** Levels all round the houses, as dots on the map and as a table by floor. */

import { NAMES } from "../editor/columns.js";
import { toLatLng } from "../editor/map/plane.js";
import { el } from "../web/dom.js";
import { formatNumber } from "../web/numbers.js";
import { choiceField, hint, row } from "./forms/fields.js";
import { headRow } from "./names.js";
import { answerTo } from "./questions.js";

/** @typedef {{building: string, x: number, y: number, z: number, floor: number, levels: Record<string, number | null>, exceeds: Record<string, boolean>}} Spot */

/** @param {number} floor */
const floorName = (floor) => (floor ? `${floor}. OG` : "EG");

/** That of the noise maps' class. @param {number | null} level */
export const colourOf = (level) => NAMES.fills[Math.min(5 * Math.floor((level ?? 0) / 5), 80)] ?? "#ffffff";

/** The loudest spot for each key. @param {Spot[]} spots @param {string} period @param {(spot: Spot) => string} keyOf */
function loudest(spots, period, keyOf) {
  const rising = spots.filter(({ levels }) => levels[period] !== null).sort((a, b) => Number(a.levels[period]) - Number(b.levels[period]));
  return new Map(rising.map((spot) => [keyOf(spot), spot]));
}

export class FacadeLevels {
  /** @type {Spot[]} */
  spots = [];
  /** @type {number | null} */
  #floor = null;
  #bench;
  #layer = L.layerGroup();
  #table = el("div", {});
  #control;

  /** @param {any} workbench */
  constructor(workbench) {
    this.#bench = workbench;
    this.#control = workbench.addLayer({ id: "facade-levels", label: "Fassadenpegel", layer: this.#layer });
    workbench.levels.on("change", () => this.spots.length && this.#draw());
    workbench.store.on("change", () => {
      if (!this.spots.length) return;
      this.spots = [];
      this.#layer.clearLayers();
      this.#table.replaceChildren(el("p", { class: "notice warning" }, "Das Projekt wurde geändert. Berechnen Sie die Fassadenpegel neu."));
    });
  }

  async open() {
    const status = el("div", { role: "status" });
    this.#table.replaceChildren();
    this.#bench.openPanel({ title: "Pegel an den Fassaden", content: el("div", { class: "object-fields" }, status, this.#table) });
    const answered = await answerTo(this.#bench, { kind: "facades" }, status);
    if (!answered) return;
    if (answered.revision !== this.#bench.store.revision) return void status.append("Das Projekt wurde inzwischen geändert. Bitte berechnen Sie neu.");
    this.spots = answered.answer.points;
    const floors = [...new Set(this.spots.map(({ floor }) => floor))].map((floor) => [floor, floorName(floor)]);
    const choose = (/** @type {number | null} */ floor) => {
      this.#floor = floor;
      this.#draw();
    };
    status.append(row(choiceField("floor", "In der Karte", [[null, "das lauteste Geschoss"], ...floors], null, choose)));
    if (answered.answer.left_out) status.append(hint(`${answered.answer.left_out} weiter entfernte Häuser sind nicht berechnet.`));
    this.#control.show();
    choose(null);
  }

  #draw() {
    const { period } = this.#bench.levels;
    const text = (/** @type {Spot} */ spot) => `${formatNumber(spot.levels[period])}${spot.exceeds[period] ? " ✕" : ""}`;
    this.#layer.clearLayers();
    const shown = this.spots.filter(({ floor }) => this.#floor === null || floor === this.#floor);
    for (const spot of loudest(shown, period, ({ x, y }) => `${x} ${y}`).values()) {
      const look = { radius: 6, color: "#1b2730", weight: spot.exceeds[period] ? 3 : 1, fillColor: colourOf(spot.levels[period]), fillOpacity: 1 };
      const label = el("span", {}, `${spot.building}, ${floorName(spot.floor)}: ${text(spot)} dB(A)`);
      L.circleMarker(toLatLng([spot.x, spot.y]), look).bindTooltip(label).addTo(this.#layer);
    }
    const worst = loudest(this.spots, period, ({ building, floor }) => `${floor} ${building}`);
    const floors = [...new Set(this.spots.map(({ floor }) => floor))];
    const rows = [...new Set(this.spots.map(({ building }) => building))].map((building) => {
      const cells = floors.map((floor) => worst.get(`${floor} ${building}`)).map((spot) => el("td", { class: "num" }, spot ? text(spot) : "–"));
      return el("tr", {}, el("th", { scope: "row" }, building), cells);
    });
    const caption = el("caption", {}, `Lautester Punkt je Geschoss in dB(A), Gesamtbelastung, ${NAMES.periods[period]}`);
    this.#table.replaceChildren(
      el("table", { class: "data" }, caption, headRow(["Gebäude"], ...floors.map((floor) => [floorName(floor), true])), el("tbody", {}, rows)),
      hint("✕ und ein dicker Rand in der Karte: über dem Richtwert des nächsten Immissionsorts. Den Zeitraum wählen Sie über den Ergebnissen."),
    );
  }
}
