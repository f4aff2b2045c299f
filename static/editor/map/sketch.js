import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { rectangle, squared, towards, typedLength } from "./drafting.js";
import { snapped } from "./gestures.js";
import { distance, pixelsPerMetre, toCentimetres, toLatLng, toPoint } from "./plane.js";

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
    const { map, layers, levels, preferences } = this.#bench;
    const scale = levels.result?.scale_factor ?? 1;
    const flag = (label, key) => {
      const onchange = ({ target }) => {
        preferences.set(key, target.checked);
        container.focus();
      };
      const box = el("input", { type: "checkbox", checked: Boolean(preferences.get(key)), onchange });
      return { box, element: el("label", {}, box, ` ${label}`) };
    };
    const [square, box] = [flag("Rechte Winkel", "right angles"), flag("Rechteck", "rectangles")];
    const closesRectangle = () => shape === "polygon" && box.box.checked && points.length === 2;
    let lastAim = null;
    const container = map.getContainer();
    const points = [];
    const outline = (shape === "polygon" ? L.polygon : L.polyline)([], PEN).addTo(map);
    const listening = new AbortController();
    const output = el("output", {});
    let resolve;

    const show = (...pointer) => {
      const isRectangle = pointer.length && closesRectangle();
      const drawn = isRectangle ? rectangle(...points, ...pointer) : [...points, ...pointer];
      const side = (at) => formatNumber(distance(drawn.at(at), drawn.at(at + 1)) / scale, 2);
      const size = () => (isRectangle ? `${side(0)} m × ${side(1)} m` : drawn.length > 1 ? `${side(-2)} m` : "");
      outline.setLatLngs(drawn.map(toLatLng));
      output.textContent = report?.(drawn) ?? size();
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
      if (closesRectangle()) return end(rectangle(...points, more[0]));
      points.push(...more);
      if (shape === "point") end(points.slice(0, 1));
      else show();
    };
    const aimed = (latlng) => {
      if (shape === "point") return this.#rounded(latlng);
      const point = snapped(map, layers, toPoint(latlng));
      const isOnACorner = String(point) !== String(toCentimetres(toPoint(latlng)));
      const isAtAnEnd = [points[0], points.at(-1)].some((own) => own && distance(own, point) * pixelsPerMetre(map) < SAME_SPOT_PIXELS);
      return square.box.checked && !isOnACorner && !isAtAnEnd ? squared(points, point, true) : point;
    };
    const addLength = (metres) => {
      const [from, length] = [points.at(-1), metres * scale];
      const aim = lastAim && distance(lastAim, from) * pixelsPerMetre(map) >= SAME_SPOT_PIXELS ? lastAim : [from[0] + 1, from[1]];
      if (closesRectangle()) end(rectangle(...points, lastAim ?? from, length));
      else add(towards(from, squared(points, aim, square.box.checked), length));
    };
    const place = (latlng) => {
      const point = aimed(latlng);
      const isAt = (other) => other && distance(other, point) * pixelsPerMetre(map) < SAME_SPOT_PIXELS;
      if (isAt(points.at(-1)) || (shape === "polygon" && isAt(points[0]))) finish();
      else add(point);
    };
    const mouse = {
      click: ({ latlng }) => place(latlng),
      mousemove: ({ latlng }) => {
        lastAim = toPoint(latlng);
        if (points.length) show(aimed(latlng));
      },
      moveend: () => document.activeElement === container && !container.matches(":hover") && (lastAim = toPoint(map.getCenter())),
    };
    const keyed = (event) => {
      const onMap = event.target === container;
      if (onMap && points.length && /^\d$/.test(event.key)) return form.elements[0].focus();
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
    const form = this.#coordinateForm(listening.signal, add, finish, (text) => {
      const length = points.length ? typedLength(text) : null;
      if (length) addLength(length);
      return length;
    });
    form.append(finishButton, cancelButton);
    const aids = shape !== "point" && !report && el("p", { class: "toolbar" }, shape === "polygon" && box.element, square.element, "Eine getippte Zahl ist die Länge in m.");
    form.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!takeRows || !/\n|\t.*\t/.test(text.trim())) return;
      event.preventDefault();
      end(null);
      takeRows(text);
    });
    this.#bar.replaceChildren(el("p", {}, hint, " ", output), form, aids || "");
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

  #coordinateForm(signal, add, finish, takeLength) {
    const { server, notify, map, store } = this.#bench;
    const placeholder = store.document.crs ? "Ostwert Nordwert oder Breite Länge" : "x y";
    const field = el("input", { placeholder, "aria-label": `Koordinaten: ${placeholder}`, autocomplete: "off" });
    const read = async (text) => {
      if (signal.aborted || takeLength(text)) return;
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
