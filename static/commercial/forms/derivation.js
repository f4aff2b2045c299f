import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";
import { BANDS, headRow, symbol } from "../names.js";

/** The steps from input to rated sound power, with their origins as numbered notes. */
export function derivationView({ title, formula, steps, warnings }, ...furtherSteps) {
  const shown = [...steps, ...furtherSteps.filter(Boolean)];
  const origins = [...new Set(shown.map((step) => step.origin).filter(Boolean))];
  const line = (step) =>
    el(
      "tr",
      { class: `step-${step.kind}` },
      el("th", { scope: "row" }, step.label, step.origin && el("sup", {}, `\u00a0${origins.indexOf(step.origin) + 1}`)),
      el("td", { class: "nowrap" }, symbol(step.symbol)),
      el("td", { class: "num" }, step.unverified && "† ", step.text),
      el("td", {}, step.unit),
    );
  const rated = steps.findLast((step) => step.kind === "total" && step.symbol === "L_{WA,r}");
  return [
    warnings.map((text) => el("p", { class: "notice warning" }, text)),
    el(
      "table",
      { class: "derivation" },
      el("caption", { class: "visually-hidden" }, title),
      el("tbody", {}, shown.map(line)),
    ),
    rated.octaves && spectrum(rated),
    el("p", { class: "help" }, symbol(formula)),
    origins.length > 0 &&
      el(
        "ol",
        { class: "help origins" },
        origins.map((origin) => el("li", {}, origin)),
      ),
    shown.some((step) => step.unverified) &&
      el("p", { class: "help" }, "† Nicht an der Originalquelle geprüft. Bitte vor der Verwendung nachschlagen."),
  ];
}

function spectrum({ label, octaves }) {
  return el(
    "table",
    { class: "derivation" },
    el("caption", { class: "help" }, `${label} je Oktave (Hz) in dB(A)`),
    headRow(...BANDS.map((band) => [band, true])),
    el(
      "tbody",
      {},
      el(
        "tr",
        {},
        octaves.map((level) => el("td", { class: "num" }, formatNumber(level))),
      ),
    ),
  );
}
