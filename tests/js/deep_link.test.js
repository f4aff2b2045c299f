import assert from "node:assert/strict";
import { test } from "node:test";
import { followLink } from "../../static/editor/deep_link.js";

function callsFor(search) {
  const calls = [];
  const record =
    (name) =>
    (...values) =>
      calls.push([name, ...values]);
  const bench = {
    kinds: new Map([["sources", { columns: [{ key: "role" }], details: () => null }]]),
    store: { get: (_, id) => id === "Tor 1 & 2" },
    tables: { goTo: record("table") },
    reveal: record("reveal"),
    openDetails: record("details"),
  };
  followLink(bench, search);
  return calls;
}

test("a key with a column leads to its cell, any other to the form", () => {
  const link = "?liste=sources&objekt=Tor+1+%26+2&feld=";
  assert.deepEqual(callsFor(`${link}role`), [["reveal", "sources", "Tor 1 & 2", "role"]]);
  assert.deepEqual(callsFor(`${link}lwa_max`).at(-1), ["details", "sources", "Tor 1 & 2"]);
});

test("a deleted object leads to its table, and an unknown list nowhere", () => {
  assert.deepEqual(callsFor("?liste=sources&objekt=weg"), [["table", "sources"]]);
  assert.deepEqual(callsFor("?liste=anderes"), []);
  assert.deepEqual(callsFor(""), []);
});
