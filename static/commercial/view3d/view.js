/** The dialog with the 3D view. Mouse and keys turn, shift and zoom it. */

import { openDialog } from "../../editor/dialogs/dialog.js";
import { el } from "../../web/dom.js";
import { getJson } from "../../web/http.js";
import { colourOf } from "../facade_levels.js";
import { hint } from "../forms/fields.js";
import { paint } from "./painter.js";

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };
const HELP = "Ziehen oder Pfeiltasten drehen, mit Umschalt verschieben sie. Mausrad, Plus und Minus zoomen. Die Zahlen sind Höhen über Grund; ein hohler Punkt ist verdeckt.";
/** @param {number} value @param {number} low @param {number} high */
const within = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {any} workbench @param {import("../facade_levels.js").Spot[]} spots */
export async function openView(workbench, spots) {
  await workbench.store.settled();
  const scene = await getJson(`/api/v1/projects/${workbench.projectId}/scene/`).catch((/** @type {Error} */ error) => void workbench.notify(error.message, { kind: "error" }));
  if (!scene) return;
  if (!scene.solids.length) return void workbench.notify("Das Projekt ist noch leer.");
  const camera = { turn: 35, tilt: 28, zoom: 1.25, stretch: 1, shift: [0, 0] };
  const dots = spots.map(({ x, y, z, levels }) => ({ point: [x, y, z], colour: colourOf(levels[workbench.levels.period]) }));
  let isDue = false;

  function redraw() {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      if (!canvas.clientWidth) return;
      Object.assign(canvas, { width: canvas.clientWidth, height: canvas.clientHeight });
      paint(canvas, scene, camera, dots);
      canvas.dataset.turn = camera.turn;
    });
  }
  /** @param {number[]} step @param {boolean} shifts */
  function move([dx, dy], shifts) {
    if (shifts) camera.shift = [camera.shift[0] + dx, camera.shift[1] + dy];
    else Object.assign(camera, { turn: camera.turn + dx / 2, tilt: within(camera.tilt + dy / 4, 0, 90) });
    redraw();
  }
  /** @param {number} factor */
  function zoom(factor) {
    const next = within(camera.zoom * factor, 0.3, 60);
    Object.assign(camera, { shift: camera.shift.map((part) => (part * next) / camera.zoom), zoom: next });
    redraw();
  }

  const canvas = el("canvas", {
    class: "view-3d",
    tabindex: 0,
    autofocus: true,
    role: "application",
    "aria-label": `3D-Ansicht. ${HELP} Alle Höhen stehen auch in den Tabellen.`,
    onpointerdown: (/** @type {PointerEvent} */ event) => canvas.setPointerCapture(event.pointerId),
    onpointermove: (/** @type {PointerEvent} */ event) => event.buttons && move([event.movementX, event.movementY], event.shiftKey),
    onwheel(/** @type {WheelEvent} */ event) {
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2);
    },
    onkeydown(/** @type {KeyboardEvent} */ event) {
      if (event.key in ARROWS) move(ARROWS[event.key], event.shiftKey);
      else if (["+", "-"].includes(event.key)) zoom(event.key === "+" ? 1.2 : 1 / 1.2);
      else return;
      event.preventDefault();
      event.stopPropagation();
    },
  });
  const onclick = () => {
    camera.stretch = camera.stretch === 1 ? 3 : 1;
    stretch.setAttribute("aria-pressed", camera.stretch > 1);
    redraw();
  };
  const stretch = el("button", { type: "button", class: "small", "aria-pressed": false, onclick }, "Höhen dreifach");
  const more = scene.left_out ? ` ${scene.left_out} entfernte Gebäude sind nicht gezeichnet.` : "";
  openDialog(/** @type {any} */ ({ title: "3D-Ansicht", wide: true, content: [canvas, el("div", { class: "toolbar" }, stretch, hint(HELP + more))] }));
  new ResizeObserver(redraw).observe(canvas);
}
