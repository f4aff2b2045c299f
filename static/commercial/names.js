import { el } from "../web/dom.js";

/** The result's period, the project file's key for it, and its German name. */
export const PERIODS = [
  { period: "weekday", key: "day", name: "Werktag" },
  { period: "sunday", key: "sunday", name: "Sonntag" },
  { period: "night", key: "night", name: "Nacht" },
];
export const BANDS = ["63", "125", "250", "500", "1k", "2k", "4k", "8k"];
export const GEOMETRY_NAMES = { point: "Punkt", line: "Linie", area: "Fläche", wall: "Wand" };

/** A symbol such as `L_{WA}`, with real subscripts. */
export function symbol(text) {
  return text.split(/_\{([^}]*)\}/).map((part, index) => (index % 2 ? el("sub", {}, part) : part));
}

export const headRow = (...cells) =>
  el(
    "thead",
    {},
    el(
      "tr",
      {},
      cells.map(([text, number]) => el("th", { scope: "col", class: number && "num" }, text)),
    ),
  );
