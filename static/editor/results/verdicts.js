import { el, verdictBadge } from "../../web/dom.js";
import { NAMES } from "../columns.js";

const STATUS = { complies: "ok", irrelevant: "ok", tolerated: "warning", exceeds: "error" };

export const peakExceeds = (period) => period.peak?.complies === false;

/** "ok", "warning" or "error" for a receiver's result in one period, its peak level included; null without one. */
export function statusOf(period) {
  if (!period) return null;
  return peakExceeds(period) ? "error" : STATUS[period.verdict];
}

export function verdictCell(period) {
  if (!period) return "";
  if (peakExceeds(period) && period.verdict !== "exceeds") return verdictBadge("exceeds", "Spitzenpegel");
  const hangsOnRounding = period.verdict !== period.other_rounding_verdict;
  const title = "Mit der anderen Rundung fällt die Bewertung anders aus.";
  const mark = hangsOnRounding && el("span", { role: "img", title, "aria-label": title }, "*");
  return el("span", {}, verdictBadge(period.verdict, NAMES.verdicts[period.verdict]), mark);
}

/** One badge for the project: its worst case in any period, not only in the one on view. */
export function summaryBadge({ receivers }) {
  const found = (test) => receivers.filter(({ periods }) => Object.values(periods).some(test)).length;
  const exceeding = found((period) => statusOf(period) === "error");
  if (exceeding) return verdictBadge("exceeds", `an ${exceeding} von ${receivers.length} IO überschritten`);
  const onRoads = receivers.filter(({ traffic }) => traffic?.measures_required).length;
  if (onRoads) return verdictBadge("tolerated", `Anlagenverkehr: Maßnahmen an ${onRoads} IO nötig`);
  const above = found((period) => period.verdict !== "complies");
  if (above) return verdictBadge("tolerated", `zulässig, ${above} IO über dem Richtwert`);
  return verdictBadge("complies", "überall eingehalten");
}
