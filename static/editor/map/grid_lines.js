import { formatNumber } from "../../web/numbers.js";
import { pixelsPerMetre } from "./plane.js";

const LEAST_PIXELS_APART = 100;

function spacingFor(scale) {
  const least = LEAST_PIXELS_APART / scale;
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= least);
}

function* multiples(spacing, from, to) {
  for (let step = Math.ceil(from / spacing); step * spacing <= to; step += 1) yield step * spacing;
}

/** The coordinate grid, labelled along the map's upper and left edges. It needs no network. */
export const GridLines = L.Layer.extend({
  onAdd(map) {
    this.canvas = L.DomUtil.create("canvas", "map-grid", map.getPane("grid"));
    this.draw();
  },

  onRemove() {
    this.canvas.remove();
  },

  getEvents() {
    return { move: this.draw, resize: this.draw, viewreset: this.draw };
  },

  draw() {
    const { canvas, _map: map } = this;
    const size = map.getSize();
    const bounds = map.getBounds();
    const scale = pixelsPerMetre(map);
    const spacing = spacingFor(scale);
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(canvas, { width: size.x * devicePixelRatio, height: size.y * devicePixelRatio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: "10px system-ui, sans-serif", strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });

    const rule = (value, line, [left, top]) => {
      pen.fillStyle = "rgb(60 80 100 / 16%)";
      pen.fillRect(...line);
      if (top < 10) return;
      const text = formatNumber(value, 0, { grouped: true });
      pen.fillStyle = "#4d5a66";
      pen.strokeText(text, left, top);
      pen.fillText(text, left, top);
    };
    for (const x of multiples(spacing, bounds.getWest(), bounds.getEast())) {
      const left = Math.round((x - bounds.getWest()) * scale);
      rule(x, [left, 0, 1, size.y], [left + 3, 11]);
    }
    for (const y of multiples(spacing, bounds.getSouth(), bounds.getNorth())) {
      const top = Math.round((bounds.getNorth() - y) * scale);
      // Close to an edge the label would run into those of the eastings, or into the scale bar.
      rule(y, [0, top, size.x, 1], [3, top < 26 || top > size.y - 42 ? 0 : top - 3]);
    }
  },
});
