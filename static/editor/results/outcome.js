/** The server's judgement in the few words that fit the editor. Nothing is decided here. */

/** @typedef {"good" | "info" | "warn" | "bad"} Tone */
/** @typedef {{ground: string, peak: string | null, reserved: boolean, tone: Tone, label: string}} Ruling */
/** @typedef {{code: string, author_answer: string | null, reviewer_answer: string | null, rejected?: boolean}} Reservation */
/**
 * @typedef {object} Judgement
 * @property {"objection" | "reserved" | "no_objection"} outcome
 * @property {Record<string, Record<string, Ruling>>} rulings
 * @property {Reservation[]} reservations
 */

/** The style of a badge for each tone. */
export const BADGES = { good: "complies", info: "irrelevant", warn: "tolerated", bad: "exceeds" };

/**
 * @param {Ruling} ruling
 * @returns {string} Its label, shortened to the width of a cell.
 */
export function shortLabel({ ground, peak, reserved, tone, label }) {
  if (peak === "exceeds" && ground !== "exceeds") return "Spitzenpegel";
  if (reserved && tone !== "bad") return "Vorbehalt";
  return ground === "outside" ? "außerhalb" : label;
}

/**
 * @param {Judgement} judgement
 * @param {Record<string, string>} names Of the outcomes.
 * @returns {{tone: Tone, text: string}} For the project as a whole, in all periods.
 */
export function headline({ outcome, rulings, reservations }, names) {
  const receivers = Object.values(rulings).map((periods) => Object.values(periods));
  /** @param {(ruling: Ruling) => boolean} test */
  const count = (test) => receivers.filter((own) => own.some(test)).length;
  const name = names[outcome] ?? outcome;
  if (outcome === "objection") {
    const failing = count(({ tone }) => tone === "bad");
    return { tone: "bad", text: failing ? `an ${failing} von ${receivers.length} IO überschritten` : name };
  }
  if (outcome === "reserved") {
    const open = reservations.filter((entry) => entry.rejected || !(entry.author_answer || entry.reviewer_answer)).length;
    return { tone: "warn", text: `${name} (${open})` };
  }
  const above = count(({ ground }) => ground !== "complies");
  if (above) return { tone: "warn", text: `zulässig, ${above} IO über dem Richtwert` };
  if (count(({ peak }) => peak === "existing")) return { tone: "warn", text: "zulässig, Spitze der Vorbelastung zu hoch" };
  return { tone: "good", text: "überall eingehalten" };
}

/**
 * @param {[string, Ruling | undefined][]} periods A receiver's rulings, each with the period's name.
 * @param {Reservation[]} reservations The project's.
 * @returns {{tone: Tone, text: string}}
 */
export function peakHeadline(periods, reservations) {
  /** @param {string} peak */
  const when = (peak) => periods.flatMap(([name, ruling]) => (ruling?.peak === peak ? [name] : [])).join(", ");
  if (when("exceeds")) return { tone: "bad", text: `überschritten: ${when("exceeds")}` };
  if (when("existing")) return { tone: "warn", text: `Vorbelastung zu laut: ${when("existing")}` };
  if (reservations.some(({ code }) => code === "peak-missing")) return { tone: "warn", text: "nicht alle untersucht" };
  return { tone: "good", text: "eingehalten" };
}
