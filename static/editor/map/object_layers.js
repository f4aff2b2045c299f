import { el } from "../../web/dom.js";
import { Emitter } from "../state/emitter.js";
import { centreOf, toLatLng } from "./plane.js";

const DEFAULT_ORDER = 50;
const DEFAULT_STYLE = { color: "#44515e", weight: 1.5, fillOpacity: 0.3, radius: 5 };
const SELECTED_STYLE = { color: "#0b57d0", weight: 3.5 };
const LABEL = { height: 15, gap: 10, padding: 5, size: 11 };

/**
 * The project's objects on a map: outlines on one canvas, symbols and labels as elements.
 * Emits "press", "click" and "open" with {kind, id, event}.
 */
export class ObjectLayers extends Emitter {
  #map;
  #drawn = new Map();
  #isSelected;
  #labelsDue = false;
  #pen = document.createElement("canvas").getContext("2d");

  constructor(map, isSelected) {
    super();
    this.#map = map;
    this.#isSelected = isSelected;
    this.#pen.font = `${LABEL.size}px ${getComputedStyle(map.getContainer()).fontFamily}`;
    map.on("moveend", () => this.#placeLabelsSoon());
  }

  /** Redraws those of `objects` that are not the ones drawn last time. */
  show(kind, objects) {
    const previous = this.#drawn.get(kind) ?? new Map();
    const current = new Map();
    let redrawn = false;
    for (const object of objects) {
      const known = previous.get(object.id);
      const unchanged = known?.object === object;
      if (unchanged) previous.delete(object.id);
      current.set(object.id, unchanged ? known : this.#draw(kind, object));
      redrawn ||= !unchanged && Boolean(current.get(object.id).outline);
    }
    for (const { outline, marker } of previous.values()) [outline, marker].forEach((layer) => layer?.remove());
    this.#drawn.set(kind, current);
    if (redrawn) this.#restack();
    this.#placeLabelsSoon();
  }

  /** Moves an object's drawing while it is dragged; `show` puts it back or keeps it. */
  preview(kind, object) {
    const entry = this.#drawn.get(kind).get(object.id);
    if (!entry) return;
    const geometry = kind.geometry.get(object);
    entry.object = object;
    entry.marker?.setLatLng(toLatLng(anchorOf(geometry)));
    if (geometry.shape === "point") entry.outline?.setLatLng(toLatLng(geometry.points[0]));
    else entry.outline.setLatLngs(ringsOf(geometry));
  }

  /** After the selection, or what the symbols and labels say, has changed. */
  restyle() {
    for (const [kind, entries] of this.#drawn) for (const entry of entries.values()) this.#style(kind, entry);
    this.#placeLabelsSoon();
  }

  *entries() {
    for (const [kind, entries] of this.#drawn) {
      for (const { object } of entries.values()) yield { kind, object, geometry: kind.geometry.get(object) };
    }
  }

  /** The points that a view of the whole site must show: its sources and receivers, or else everything. */
  extent() {
    const all = [...this.entries()];
    const core = all.filter(({ kind }) => ["turbines", "sources", "receivers"].includes(kind.collection));
    return (core.length > 1 ? core : all).flatMap(({ geometry }) => geometry.points);
  }

  #draw(kind, object) {
    const geometry = kind.geometry.get(object);
    const entry = { object, coverage: coverageOf(geometry) };
    if (geometry.shape === "line") entry.outline = L.polyline(ringsOf(geometry));
    else if (geometry.shape === "polygon") entry.outline = L.polygon(ringsOf(geometry));
    else if (!kind.symbol) entry.outline = L.circleMarker(toLatLng(geometry.points[0]));
    this.#style(kind, entry);
    if (entry.outline) this.#attach(kind, object.id, entry.outline);
    return entry;
  }

  #addMarker(kind, entry) {
    const { object } = entry;
    entry.label = el("span", { class: "map-label" });
    entry.symbol = el("span", {});
    const html = el("div", { dataset: { collection: kind.collection, id: object.id } }, entry.symbol, entry.label);
    entry.marker = L.marker(toLatLng(anchorOf(kind.geometry.get(object))), {
      icon: L.divIcon({ html, className: "map-object", iconSize: [16, 16] }),
      interactive: Boolean(kind.symbol),
      keyboard: false,
    });
    this.#attach(kind, object.id, entry.marker);
  }

  #attach(kind, id, layer) {
    const tell = (name) => (event) => this.emit(name, { kind, id, event });
    layer.on({ mousedown: tell("press"), click: tell("click"), dblclick: tell("open") });
    layer.options.bubblingMouseEvents = false;
    layer.addTo(this.#map);
  }

  #style(kind, entry) {
    const { object, outline } = entry;
    const selected = this.#isSelected(kind.collection, object.id);
    const text = kind.mapLabel?.(object) ?? "";
    if (outline && selected !== entry.selected) {
      const own = { ...DEFAULT_STYLE, ...kind.style?.(object) };
      outline.setStyle({ fillColor: own.color, ...own, ...(selected && SELECTED_STYLE) });
    }
    if (!entry.marker && (kind.symbol || text)) this.#addMarker(kind, entry);
    if (entry.marker) {
      const symbol = kind.symbol ? `map-symbol ${kind.symbol(object)}` : "";
      if (entry.symbol.className !== symbol) entry.symbol.className = symbol;
      entry.symbol.parentNode.classList.toggle("is-selected", selected);
      if (entry.label.textContent !== text) entry.label.textContent = text;
      const level = 1000 * (selected ? 10 : (kind.labelRank?.(object) ?? 0));
      if (level !== entry.marker.options.zIndexOffset) entry.marker.setZIndexOffset(level);
    }
    entry.selected = selected;
  }

  #restack() {
    const order = ([kind]) => kind.order ?? DEFAULT_ORDER;
    for (const [, entries] of [...this.#drawn].sort((a, b) => order(a) - order(b))) {
      const outlined = [...entries.values()].filter(({ outline }) => outline);
      for (const { outline } of outlined.sort((a, b) => b.coverage - a.coverage)) outline.bringToFront();
    }
  }

  #placeLabelsSoon() {
    if (this.#labelsDue) return;
    this.#labelsDue = true;
    requestAnimationFrame(() => {
      this.#labelsDue = false;
      this.#placeLabels();
    });
  }

  /** Each label takes the first free side of its symbol, or hides until the map is closer. */
  #placeLabels() {
    const inView = this.#map.getBounds().pad(0.2);
    const labelled = [...this.#drawn].flatMap(([kind, entries]) =>
      [...entries.values()]
        .filter((entry) => entry.label?.textContent && inView.contains(entry.marker.getLatLng()))
        .map((entry) => ({
          entry,
          at: this.#map.project(entry.marker.getLatLng()),
          rank: entry.selected ? Infinity : (kind.labelRank?.(entry.object) ?? 0),
        })),
    );
    const taken = labelled.map(({ at }) => [at.x - 7, at.y - 7, at.x + 7, at.y + 7]);
    const isFree = (box) => !taken.some((t) => box[0] < t[2] && t[0] < box[2] && box[1] < t[3] && t[1] < box[3]);
    for (const { entry, at } of labelled.sort((a, b) => b.rank - a.rank || 0)) {
      const boxes = labelBoxes(at, this.#pen.measureText(entry.label.textContent).width + LABEL.padding);
      const side = Object.keys(boxes).find((name) => isFree(boxes[name])) ?? (entry.selected ? "right" : "none");
      if (boxes[side]) taken.push(boxes[side]);
      if (entry.label.dataset.side !== side) entry.label.dataset.side = side;
    }
  }
}

/** What covers more is drawn lower, so that a vent on a roof can still be clicked. */
function coverageOf({ shape, points }) {
  const size = L.bounds(points).getSize();
  return { point: -2, line: -1, polygon: size.x * size.y }[shape];
}

function labelBoxes({ x, y }, width) {
  const { height, gap } = LABEL;
  const box = (left, top) => [left, top, left + width, top + height];
  return {
    right: box(x + gap, y - height / 2),
    left: box(x - gap - width, y - height / 2),
    above: box(x - width / 2, y - gap - height),
    below: box(x - width / 2, y + gap),
  };
}

export const anchorOf = (geometry) => geometry.anchor ?? centreOf(geometry.points);

function ringsOf({ shape, points, holes }) {
  const rings = [points, ...(holes ?? [])].map((ring) => ring.map(toLatLng));
  return shape === "line" ? rings[0] : rings;
}
