import { anchorOf } from "./object_layers.js";
import { distance, pixelsPerMetre, toCentimetres, toLatLng, toPoint } from "./plane.js";

const DRAG_FROM_PIXELS = 4;
const SNAP_PIXELS = 8;
const MOST_HANDLES = 400;

/** Follows the pressed mouse button. `end` is told whether it was a drag, and not cancelled by Escape. */
function track(map, press, { move, end }) {
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  let moved = false;
  const stop = (dropped) => {
    listening.abort();
    map.dragging.enable();
    end(dropped, moved);
  };
  const follow = (event) => {
    moved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= DRAG_FROM_PIXELS;
    if (moved) move(toPoint(map.mouseEventToLatLng(event)));
  };
  const cancel = (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    stop(false);
  };
  map.dragging.disable();
  press.preventDefault();
  map.getContainer().focus({ preventScroll: true });
  addEventListener("mousemove", follow, options);
  addEventListener("mouseup", () => stop(moved), options);
  addEventListener("keydown", cancel, options);
}

/** `point`, or the corner of an outline that is a few pixels from it. */
export function snapped(map, layers, point, except = null) {
  let best = toCentimetres(point);
  let reach = SNAP_PIXELS / pixelsPerMetre(map);
  for (const { object, geometry } of layers.entries()) {
    if (geometry.shape === "point" || object === except) continue;
    for (const corner of geometry.points) {
      const apart = distance(corner, point);
      if (apart < reach) [best, reach] = [corner, apart];
    }
  }
  return best;
}

/** Selecting, dragging and reshaping with the mouse. */
export class Gestures {
  #bench;
  #handles = L.layerGroup();
  #busy = false;

  constructor(bench) {
    this.#bench = bench;
    const { map, layers, selection, store } = bench;
    this.#handles.addTo(map);
    layers.on("press", (press) => this.#pressed(press));
    layers.on("click", ({ kind, id, event }) => this.#clicked(kind, id, event.originalEvent));
    layers.on("open", ({ kind, id }) => bench.openDetails(kind.collection, id));
    map.on("mousedown", ({ originalEvent }) => originalEvent.shiftKey && this.#frame(originalEvent));
    map.on("click", ({ originalEvent }) => {
      if (!bench.sketch.active && !originalEvent.shiftKey && !this.#busy) selection.set(null, []);
    });
    selection.on("change", () => this.#showHandles());
    store.on("change", () => this.#showHandles());
  }

  #track(press, move, drop) {
    this.#busy = true;
    track(this.#bench.map, press, {
      move,
      end: (dropped, moved) => {
        drop(dropped);
        // The click that follows a drag must not change the selection.
        this.#busy = moved;
        setTimeout(() => {
          this.#busy = false;
          if (moved) this.#showHandles();
        });
      },
    });
  }

  #clicked(kind, id, event) {
    const { selection } = this.#bench;
    if (this.#busy) return;
    if (event.shiftKey || event.ctrlKey || event.metaKey) selection.toggle(kind.collection, id);
    else selection.set(kind.collection, [id]);
  }

  #pressed({ kind, id, event: { originalEvent: press } }) {
    const { map, selection, store, canEdit, editing } = this.#bench;
    if (press.button !== 0 || press.ctrlKey || press.metaKey) return;
    if (press.shiftKey) return this.#frame(press);
    const selected = selection.has(kind.collection, id);
    // Outlines move only once selected, or a map full of buildings could not be panned.
    if (!canEdit || (!selected && kind.geometry.get(store.get(kind.collection, id)).shape !== "point")) return;
    if (!selected) selection.set(kind.collection, [id]);
    const [x, y] = toPoint(map.mouseEventToLatLng(press));
    const originals = editing.selected();
    // Finer than a pixel, a position would only carry digits that nobody chose.
    const perMetre = pixelsPerMetre(map) <= 1 ? 1 : 10 ** Math.ceil(Math.log10(pixelsPerMetre(map)));
    const rounded = (metres) => Math.round(metres * perMetre) / perMetre;
    this.#drag(press, kind, originals, "verschoben", (to) =>
      originals.map((object) => shifted(kind, object, rounded(to[0] - x), rounded(to[1] - y))),
    );
  }

  #drag(press, kind, originals, verb, placedAt) {
    const { layers, levels, editing, store } = this.#bench;
    let placed = null;
    const move = (to) => {
      placed = placedAt(to, placed);
      this.#handles.clearLayers();
      for (const object of placed) layers.preview(kind, object);
      levels.preview({ collection: kind.collection, objects: placed });
    };
    this.#track(press, move, (dropped) => {
      if (dropped) editing.replace(kind, originals, placed, verb);
      if (!placed) return;
      layers.show(kind, store.list(kind.collection));
      levels.preview(null);
    });
  }

  /** Shift and drag selects what lies in a rectangle, of the kind whose table is open. */
  #frame(press) {
    const { map, layers, selection, tables } = this.#bench;
    const start = map.mouseEventToLatLng(press);
    const frame = L.rectangle([start, start], { color: "#0b57d0", weight: 1, interactive: false });
    const move = (to) => frame.setBounds([start, toLatLng(to)]).addTo(map);
    this.#track(press, move, (dropped) => {
      frame.remove();
      if (!dropped) return;
      const bounds = frame.getBounds();
      const inside = [...layers.entries()].filter(({ geometry }) => bounds.contains(toLatLng(anchorOf(geometry))));
      const { kind } = inside.find((entry) => entry.kind === tables.current) ?? inside[0] ?? {};
      const ids = inside.filter((entry) => entry.kind === kind).map(({ object }) => object.id);
      selection.set(kind?.collection ?? null, ids);
    });
  }

  #showHandles() {
    const { editing, canEdit, kinds, selection } = this.#bench;
    this.#handles.clearLayers();
    const [object, ...others] = editing.selected();
    const kind = kinds.get(selection.collection);
    if (!canEdit || !object || others.length || !kind.geometry) return;
    const { shape, points } = kind.geometry.get(object);
    if (shape === "point" || points.length > MOST_HANDLES) return;
    points.forEach((point, index) => {
      const next = points[(index + 1) % points.length];
      if (shape === "polygon" || index + 1 < points.length) {
        const middle = [(point[0] + next[0]) / 2, (point[1] + next[1]) / 2];
        this.#addHandle(kind, object, middle, { type: "insert", index: index + 1 });
      }
      const corner = this.#addHandle(kind, object, point, { type: "move", index });
      corner.on("dblclick contextmenu", ({ originalEvent }) => {
        originalEvent.preventDefault();
        if (points.length <= (shape === "polygon" ? 3 : 2)) return;
        const reshaped = kind.geometry.set(object, points.toSpliced(index, 1), { type: "remove", index });
        editing.replace(kind, [object], [reshaped], "umgeformt");
      });
    });
  }

  #addHandle(kind, object, point, edit) {
    const { map, layers } = this.#bench;
    const { points } = kind.geometry.get(object);
    const inserts = edit.type === "insert";
    const handle = L.marker(toLatLng(point), {
      icon: L.divIcon({ className: `map-handle map-handle-${edit.type}`, iconSize: [11, 11] }),
      title: inserts ? "Ziehen fügt einen Eckpunkt ein" : "Ziehen verschiebt, Doppelklick löscht den Eckpunkt",
      keyboard: false,
      pane: "sketch",
    });
    handle.on("click", L.DomEvent.stop).on("mousedown", ({ originalEvent: press }) => {
      if (press.button !== 0) return;
      this.#drag(press, kind, [object], "umgeformt", (to, placed) => {
        const corner = snapped(map, layers, to, placed?.[0] ?? object);
        return [kind.geometry.set(object, points.toSpliced(edit.index, inserts ? 0 : 1, corner), edit)];
      });
    });
    return handle.addTo(this.#handles);
  }
}

export function shifted(kind, object, dx, dy) {
  // Rounding to a micrometre removes what binary floats add, and keeps every digit that was typed.
  const tidy = (value) => Math.round(value * 1e6) / 1e6;
  const points = kind.geometry.get(object).points.map(([x, y]) => [tidy(x + dx), tidy(y + dy)]);
  return kind.geometry.set(object, points, { type: "shift", dx, dy });
}
