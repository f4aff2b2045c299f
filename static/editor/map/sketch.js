import { el } from "../../web/dom.js";
import { snapped } from "./gestures.js";
import { distance, pixelsPerMetre, toLatLng, toPoint } from "./plane.js";

const LEAST_POINTS = { point: 1, line: 2, polygon: 3 };
const SAME_SPOT_PIXELS = 6;
const HINTS = {
  point: "Auf die Karte klicken oder Koordinaten eingeben.",
  line: "Punkte anklicken; Doppelklick oder Eingabetaste beendet.",
  polygon: "Ecken anklicken; Doppelklick oder Eingabetaste schließt die Fläche.",
};
const PEN = { color: "#0b57d0", weight: 2, dashArray: "5 4", interactive: false };

/** Drawing a point, line or polygon: with the mouse, with the space bar at the map's centre, or by coordinates. */
export class Sketch {
  #bench;
  #bar;
  #cancel = null;

  constructor(bench, bar) {
    this.#bench = bench;
    this.#bar = bar;
  }

  get active() {
    return this.#cancel !== null;
  }

  /**
   * Resolves with the points, or null. `report` gives a text for the points so far; `typing` starts in the field.
   * `takeRows` gets rows of a spreadsheet that are pasted there.
   */
  draw(shape, { hint = HINTS[shape], report, typing = false, takeRows } = {}) {
    this.#cancel?.();
    const { map, layers } = this.#bench;
    const container = map.getContainer();
    const points = [];
    const outline = (shape === "polygon" ? L.polygon : L.polyline)([], PEN).addTo(map);
    const listening = new AbortController();
    const output = el("output", {});
    let resolve;

    const show = (...pointer) => {
      outline.setLatLngs([...points, ...pointer].map(toLatLng));
      output.textContent = report?.([...points, ...pointer]) ?? "";
      finishButton.disabled = points.length < LEAST_POINTS[shape];
    };
    const end = (drawn) => {
      listening.abort();
      map.off(mouse);
      outline.remove();
      if (this.#bar.contains(document.activeElement)) container.focus();
      this.#bar.replaceChildren();
      container.classList.remove("is-drawing");
      this.#cancel = null;
      resolve(drawn);
    };
    const finish = () => points.length >= LEAST_POINTS[shape] && end(points);
    const add = (...more) => {
      points.push(...more);
      if (shape === "point") end(points.slice(0, 1));
      else show();
    };
    const aimed = (latlng) => (shape === "point" ? this.#rounded(latlng) : snapped(map, layers, toPoint(latlng)));
    const place = (latlng) => {
      const point = aimed(latlng);
      const isAt = (other) => other && distance(other, point) * pixelsPerMetre(map) < SAME_SPOT_PIXELS;
      if (isAt(points.at(-1)) || (shape === "polygon" && isAt(points[0]))) finish();
      else add(point);
    };
    const mouse = {
      click: ({ latlng }) => place(latlng),
      mousemove: ({ latlng }) => points.length && show(aimed(latlng)),
    };
    const keyed = (event) => {
      const onMap = event.target === container;
      if (event.key === "Escape") end(null);
      else if (onMap && (event.key === " " || (event.key === "Enter" && shape === "point"))) place(map.getCenter());
      else if (onMap && event.key === "Enter") finish();
      else if (onMap && ["Backspace", "Delete"].includes(event.key)) points.pop() && show();
      else return;
      event.preventDefault();
      event.stopPropagation();
    };

    const finishButton = el(
      "button",
      { type: "button", class: "small", onclick: finish, hidden: shape === "point" },
      "Fertig",
    );
    const cancelButton = el("button", { type: "button", class: "small", onclick: () => end(null) }, "Abbrechen");
    const form = this.#coordinateForm(listening.signal, add, finish);
    form.append(finishButton, cancelButton);
    form.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!takeRows || !/\n|\t.*\t/.test(text.trim())) return;
      event.preventDefault();
      end(null);
      takeRows(text);
    });
    this.#bar.replaceChildren(el("p", {}, hint, " ", output), form);
    this.#cancel = () => end(null);
    map.on(mouse);
    addEventListener("keydown", keyed, { signal: listening.signal, capture: true });
    container.classList.add("is-drawing");
    (typing ? form.elements[0] : container).focus();
    show();
    return new Promise((settle) => {
      resolve = settle;
    });
  }

  /** To whole metres, unless the map is close enough to aim finer. */
  #rounded(latlng) {
    const perMetre = pixelsPerMetre(this.#bench.map) > 1 ? 100 : 1;
    return toPoint(latlng).map((value) => Math.round(value * perMetre) / perMetre);
  }

  #coordinateForm(signal, add, finish) {
    const { server, notify, map, store } = this.#bench;
    const placeholder = store.document.crs ? "Ostwert Nordwert oder Breite Länge" : "x y";
    const field = el("input", { placeholder, "aria-label": `Koordinaten: ${placeholder}`, autocomplete: "off" });
    const read = async (text) => {
      if (signal.aborted) return;
      try {
        const { points, notes } = await server.places(text);
        if (signal.aborted) return;
        notify(notes.join(" ") || null, { topic: "coordinates" });
        map.panInside(toLatLng(points[0]), { padding: [60, 110], animate: false });
        add(...points);
        return true;
      } catch (error) {
        notify(error.message, { kind: "error", topic: field.value ? `coordinates ${text}` : "coordinates" });
        if (!field.value) Object.assign(field, { value: text }).select();
      }
    };
    // The next corner is typed while the server still reads this one.
    let reading = Promise.resolve(true);
    const onsubmit = (event) => {
      event.preventDefault();
      const text = field.value.trim();
      field.value = "";
      reading = reading.then((wasRead) => (text ? read(text) : (wasRead && finish()) || true));
    };
    return el("form", { onsubmit }, field, el("button", { class: "small" }, "Setzen"));
  }
}
