import { el } from "../../web/dom.js";
import { formatNumber } from "../../web/numbers.js";

const TERMS = [
  ["lwa", "L", "WA", "Schallleistungspegel mit Zuschlägen und Einwirkzeit"],
  ["dc", "+ D", "C", "Richtwirkungskorrektur mit Reflexionen"],
  ["a_div", "− A", "div", "geometrische Ausbreitung"],
  ["a_atm", "− A", "atm", "Luftabsorption"],
  ["a_gr", "− A", "gr", "Bodeneffekt"],
  ["a_bar", "− A", "bar", "Abschirmung"],
  ["a_misc", "− A", "misc", "sonstige Dämpfung"],
  ["c_met", "− C", "met", "meteorologische Korrektur"],
  ["level", "= L", "", "Teilpegel ohne Ruhezeitenzuschlag"],
];

function render(element, { path }) {
  const heading = ([, symbol, index, title]) =>
    el("th", { scope: "col", class: "num", title }, symbol, el("sub", {}, index));
  const value = ([key]) => el("td", { class: "num" }, formatNumber(path[key], 2));
  const metres = (length) => `${formatNumber(length, 1, { grouped: true })} m`;
  const facts = [
    `Abstand ${metres(path.distance)}`,
    `Schallweg ${metres(path.path_length)}`,
    path.mean_height !== null && `mittlere Höhe ${metres(path.mean_height)} über Grund`,
    path.rest_surcharge > 0 && `dazu ${formatNumber(path.rest_surcharge, 2)} dB für Ruhezeiten`,
  ];
  element.append(
    el(
      "table",
      { class: "data" },
      el("thead", {}, el("tr", {}, TERMS.map(heading))),
      el("tbody", {}, el("tr", {}, TERMS.map(value))),
    ),
    el("p", { class: "help" }, `Werte in dB · ${facts.filter(Boolean).join(" · ")}`),
  );
}

export function addPathTerms(bench) {
  bench.addResultPanel({ id: "terms", title: "Terme", scope: "path", when: ({ path }) => path !== null, render });
}
