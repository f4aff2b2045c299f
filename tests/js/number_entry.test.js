import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { meant, namesIn } from "../../static/web/choices.js";
import { NumberError, readNumber } from "../../static/web/number_entry.js";
import { formatNumber, formatPlain } from "../../static/web/numbers.js";

// tests/noiseapp/fileio/test_numbers.py reads the same table.
const CASES = JSON.parse(readFileSync(new URL("../data/typed_numbers.json", import.meta.url), "utf8"));

test("typed numbers are read as on the server", () => {
  for (const { text, value, refused, ...expected } of CASES) {
    const isThatRefusal = (error) => error instanceof NumberError && error.message.includes(refused);
    if (refused) assert.throws(() => readNumber(text, expected), isThatRefusal, text);
    else assert.equal(readNumber(text, expected), value, text);
  }
});

test("what a page prints is read back", () => {
  for (const value of [0, -0.92, 1.125, 12.345, -999.999, 4200, 412345.678, -5712345.5]) {
    assert.equal(readNumber(formatPlain(value)), value);
    assert.equal(readNumber(`${formatNumber(value, 4, { grouped: true })} m`, { unit: "m" }), value);
  }
});

test("a typed text means one option, or is not understood", () => {
  const options = ["SO10 · 98,0 dB(A)", "so3", "SO3 · 101,0 dB(A)", "WA – Allgemeines Wohngebiet", "WR – Reines"].map(namesIn);
  const answers = { SO3: [2], So3: [1, 2], "so 10": [0], SO1: [], wa: [3], W: [3, 4], allg: [3], WAX: [], "": [] };
  for (const [text, positions] of Object.entries(answers)) assert.deepEqual(meant(options, text, true), positions, text);
  assert.deepEqual(meant(options, "allg", false), []);
});
