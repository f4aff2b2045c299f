import { readJson } from "../web/dom.js";
import { profileElements } from "./profile.js";
import { svg } from "./svg.js";

const SIZE = { width: 420, height: 280 };
const PADDING = 10;
const SYMBOLS = { turbines: "▲", sources: "■", receivers: "●" };

/** The terrain's picture with the objects on it, or beside it. */
function showCoverage(element) {
  const { bounds, marks } = readJson("overview");
  const points = [bounds.slice(0, 2), bounds.slice(2), ...marks.map((mark) => mark.point)];
  const [[west, east], [south, north]] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const scale = Math.min((SIZE.width - 2 * PADDING) / (east - west), (SIZE.height - 2 * PADDING) / (north - south));
  const at = (x, y) => ({ x: SIZE.width / 2 + (x - (west + east) / 2) * scale, y: SIZE.height / 2 - (y - (south + north) / 2) * scale });
  const extent = { width: (bounds[2] - bounds[0]) * scale, height: (bounds[3] - bounds[1]) * scale };
  const symbol = ({ kind, id, point, covered }) =>
    svg("text", { ...at(...point), class: covered ? "" : "uncovered" }, covered ? SYMBOLS[kind] : "✕", svg("title", {}, id));
  element.append(
    svg(
      "svg",
      { class: "coverage", viewBox: `0 0 ${SIZE.width} ${SIZE.height}`, role: "img", "aria-label": "Geländemodell mit der Lage der Objekte" },
      svg("image", { href: element.dataset.picture, ...at(bounds[0], bounds[3]), ...extent, preserveAspectRatio: "none" }),
      marks.map(symbol),
    ),
  );
}

function showProfiles(form, element) {
  const choice = () => new URLSearchParams(new FormData(form)).toString();
  async function show() {
    const asked = choice();
    const elements = await profileElements(form.dataset.project, asked, { width: element.clientWidth, height: 190 });
    if (asked === choice()) element.replaceChildren(...elements);
  }
  form.addEventListener("change", show);
  show();
}

const [coverage, form, profile] = ["coverage", "profile-choice", "profile"].map((id) => document.getElementById(id));
if (coverage) showCoverage(coverage);
if (form) showProfiles(form, profile);
