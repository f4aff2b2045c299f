import assert from "node:assert/strict";
import { test } from "node:test";
import { headline, peakHeadline, shortLabel } from "../../static/editor/results/outcome.js";

const NAMES = { objection: "Anforderungen nicht erfüllt", reserved: "unter Vorbehalt", no_objection: "keine Bedenken" };
const FINE = { ground: "complies", peak: null, reserved: false, tone: "good", label: "eingehalten" };
const LOUD = { ...FINE, ground: "exceeds", tone: "bad", label: "überschritten" };
const OPEN = { code: "peak-missing", author_answer: null, reviewer_answer: null };
const judged = (outcome, night, reservations = []) => ({
  outcome,
  rulings: { A: { weekday: FINE, night }, B: { weekday: FINE, night: FINE } },
  reservations,
});

test("the headline follows the outcome, even where every receiver complies", () => {
  assert.deepEqual(headline(judged("no_objection", FINE), NAMES), { tone: "good", text: "überall eingehalten" });
  assert.deepEqual(headline(judged("objection", FINE), NAMES), { tone: "bad", text: NAMES.objection });
  const reservations = [OPEN, OPEN, { ...OPEN, author_answer: "Belegt." }];
  assert.deepEqual(headline(judged("reserved", FINE, reservations), NAMES), { tone: "warn", text: "unter Vorbehalt (2)" });
});

test("the headline counts receivers above their limit", () => {
  assert.equal(headline(judged("objection", LOUD), NAMES).text, "an 1 von 2 IO überschritten");
  const excused = headline(judged("no_objection", { ...FINE, ground: "irrelevant", tone: "info" }), NAMES);
  assert.deepEqual(excused, { tone: "warn", text: "zulässig, 1 IO über dem Richtwert" });
});

test("a short label never turns a failure into a reservation", () => {
  assert.equal(shortLabel({ ...FINE, reserved: true, tone: "warn" }), "Vorbehalt");
  assert.equal(shortLabel({ ...LOUD, reserved: true }), "überschritten");
  assert.equal(shortLabel({ ...FINE, reserved: true, peak: "exceeds", tone: "bad" }), "Spitzenpegel");
});

test("peaks are kept only if none is missing", () => {
  const night = (peak) => [["Nacht", { ...FINE, peak }]];
  assert.equal(peakHeadline(night("complies"), []).tone, "good");
  assert.equal(peakHeadline(night("complies"), [OPEN]).text, "nicht alle untersucht");
  assert.deepEqual(peakHeadline(night("existing"), []), { tone: "warn", text: "Vorbelastung zu laut: Nacht" });
  assert.deepEqual(peakHeadline(night("exceeds"), [OPEN]), { tone: "bad", text: "überschritten: Nacht" });
});
