import { el, verdictBadge } from "../../web/dom.js";
import { NAMES } from "../columns.js";
import { BADGES, headline, shortLabel } from "./outcome.js";

const STATUS = { good: "ok", info: "ok", warn: "warning", bad: "error" };

export const peakExceeds = (period) => period.ruling.peak === "exceeds";

/** "ok", "warning" or "error" for a receiver's result in one period, its peak level included; null without one. */
export function statusOf(period) {
  if (!period) return null;
  return STATUS[period.ruling.tone];
}

export function verdictCell(period) {
  if (!period) return "";
  const { ruling } = period;
  const hangsOnRounding = ruling.ground !== ruling.other_rounding;
  const title = "Mit der anderen Rundung fällt die Bewertung anders aus.";
  const mark = hangsOnRounding && el("span", { role: "img", title, "aria-label": title }, "*");
  const badge = verdictBadge(BADGES[ruling.tone], shortLabel(ruling));
  return el("span", { title: `${ruling.label} (${ruling.clause})` }, badge, mark);
}

/** One badge for the project: its worst case in any period, not only in the one on view. */
export function summaryBadge({ receivers, judgement }) {
  const { tone, text } = headline(judgement, NAMES.outcomes);
  const onRoads = judgement.outcome === "no_objection" && receivers.filter((r) => r.traffic?.measures_required).length;
  const badge = onRoads
    ? verdictBadge("tolerated", `Anlagenverkehr: Maßnahmen an ${onRoads} IO nötig`)
    : verdictBadge(BADGES[tone], text);
  const attributes = { href: NAMES.open_points, title: judgement.summary, dataset: { outcome: judgement.outcome } };
  return el("a", { ...attributes, class: "outcome-link" }, badge);
}
