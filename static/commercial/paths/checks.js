/** What is tested at a receiver besides its rating level: peaks, and traffic on public roads. */

import { BADGES, peakHeadline } from "../../editor/results/outcome.js";
import { el, verdictBadge } from "../../web/dom.js";
import { formatNumber, formatPlain } from "../../web/numbers.js";
import { headRow, PERIODS } from "../names.js";

const line = (label, cells) =>
  el(
    "tr",
    {},
    el("th", { scope: "row" }, label),
    cells.map((cell) => el("td", { class: "num" }, cell)),
  );
const badge = (isFine, text) => el("span", { class: `badge verdict-${isFine ? "complies" : "exceeds"}` }, text);
const yesOrNo = (holds) => (holds ? "ja" : "nein");

/** A table with a column for each of `columns` ([name, values]) and a row for each of `rows` ([label, read]). */
function table(caption, columns, rows) {
  return el(
    "table",
    { class: "derivation" },
    el("caption", { class: "help" }, caption),
    headRow(["Größe"], ...columns.map(([name]) => [name, true])),
    el(
      "tbody",
      {},
      rows.map(([label, read]) =>
        line(
          label,
          columns.map(([, values]) => (values ? read(values) : "–")),
        ),
      ),
    ),
  );
}

export const peakPanel = {
  id: "peaks",
  title: "Spitzen",
  scope: "receiver",
  when: ({ receiver }) => PERIODS.some(({ period }) => receiver?.periods[period].peak),
  render(element, { receiver, judgement }) {
    const columns = PERIODS.map(({ period, name }) => [name, receiver.periods[period].peak]);
    const rulings = PERIODS.map(({ period, name }) => [name, judgement?.rulings[receiver.id]?.[period]]);
    const { tone, text } = peakHeadline(rulings, judgement?.reservations ?? []);
    element.append(
      judgement ? verdictBadge(BADGES[tone], text) : "",
      table("Lauteste Geräuschspitze, Pegel in dB(A)", columns, [
        ["Pegel", (peak) => formatNumber(peak.level)],
        ["Zulässig", (peak) => formatPlain(peak.limit)],
        ["Quelle", (peak) => peak.source],
        ["Abstand, m", (peak) => formatNumber(peak.distance, 0)],
      ]),
    );
  },
};

export const trafficPanel = {
  id: "traffic",
  title: "Straße",
  scope: "receiver",
  when: ({ receiver }) => Boolean(receiver?.traffic),
  render(element, { receiver: { traffic } }) {
    const columns = [
      ["Tag", traffic.day],
      ["Nacht", traffic.night],
    ];
    element.append(
      badge(!traffic.measures_required, traffic.measures_required ? "Maßnahmen nötig" : "keine Maßnahmen nötig"),
      table("Nr. 7.4 TA Lärm, Pegel in dB(A)", columns, [
        ["Übriger Verkehr", (period) => formatNumber(period.other)],
        ["Anlagenverkehr", (period) => formatNumber(period.site)],
        ["Zusammen, aufgerundet", (period) => String(period.rated)],
        ["Grenzwert 16. BImSchV", (period) => formatPlain(period.limit)],
        ["Erhöhung in dB", (period) => formatNumber(period.increase)],
        ["1. Erhöht um 3 dB", (period) => yesOrNo(period.adds_3_db)],
        ["2. Nicht vermischt", (period) => yesOrNo(period.unmixed)],
        ["3. Über dem Grenzwert", (period) => yesOrNo(period.exceeds_limit)],
      ]),
      el("p", { class: "help" }, "Emission nach RLS-19, Ausbreitung nach DIN ISO 9613-2."),
    );
  },
};
