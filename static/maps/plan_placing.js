/** Placing a plan by two points: where they belong, or how far apart they are. */

import { field, openDialog } from "../editor/dialogs/dialog.js";
import { towards } from "../editor/map/drafting.js";
import { toLatLng } from "../editor/map/plane.js";
import { el } from "../web/dom.js";
import { readNumber } from "../web/number_entry.js";

/** @typedef {(placement: {shown: number[][], true: number[][]}) => Promise<unknown>} Place */

/** @param {any} workbench @param {Place} place */
export async function placeByTwoPoints(workbench, place) {
  const marks = L.layerGroup().addTo(workbench.map);
  /** @type {number[][]} */
  const shown = [];
  for (const name of ["A", "B"]) {
    const points = await workbench.draw("point", { hint: `Klicken Sie im Plan auf einen bekannten Punkt ${name}. A und B sollten weit auseinander liegen.` });
    if (!points) return void marks.remove();
    shown.push(points[0]);
    L.circleMarker(toLatLng(points[0]), { radius: 5, color: "#b3380a" }).bindTooltip(name, { permanent: true }).addTo(marks);
  }
  const [first, second, apart] = [0, 1, 2].map(() => el("input", { autocomplete: "off" }));
  const coordinates = async (/** @type {HTMLInputElement} */ { value }) => (await workbench.server.places(value)).points[0];

  async function submit() {
    const length = readNumber(apart.value, { unit: "m", plausible: [1, 999] });
    const typed = [first, second].filter(({ value }) => value.trim());
    if (length ? second.value.trim() : typed.length < 2) throw new Error("Geben Sie entweder beide Punkte an oder den Abstand.");
    if (!length) return place({ shown, true: await Promise.all(typed.map(coordinates)) });
    const start = typed.length ? await coordinates(first) : shown[0];
    const aim = shown[1].map((value, axis) => value - shown[0][axis] + start[axis]);
    return place({ shown, true: [start, towards(start, aim, length)] });
  }

  async function onTheMap() {
    dialog.close();
    const targets = [];
    for (const name of ["A", "B"]) {
      const points = await workbench.draw("point", { hint: `Klicken Sie in der Karte auf die Stelle, an die ${name} gehört.` });
      if (!points) return;
      targets.push(points[0]);
    }
    await place({ shown, true: targets }).catch((error) => workbench.notify(error.message, { kind: "error" }));
  }

  const content = [
    field("Koordinaten von A", first, "Ostwert und Nordwert"),
    field("Koordinaten von B", second),
    field("Oder Abstand von A nach B in m", apart, "Das legt nur den Maßstab fest; Norden bleibt oben."),
    el("button", { type: "button", onclick: onTheMap }, "Stattdessen in der Karte zeigen"),
  ];
  const dialog = openDialog({ title: "Plan einpassen", content, submitLabel: "Einpassen", submit });
  first.closest("dialog").addEventListener("close", () => marks.remove());
}
