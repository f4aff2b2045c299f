import assert from "node:assert/strict";
import { test } from "node:test";

import { remainingText, remainingTime } from "../../static/web/remaining.js";

test("the time in the queue does not count", () => {
  let clock = 0;
  const told = remainingTime(() => clock);
  assert.equal(told(0), "");
  clock = 600_000;
  assert.equal(told(0.1), "");
  clock += 20_000;
  assert.equal(told(0.2), "noch etwa 3 min");
  clock += 130_000;
  assert.equal(told(0.9), "noch etwa 20 s");
  assert.equal(told(0.99), "");
});

test("long times are rounded", () => {
  assert.deepEqual([1, 57, 3590, 8000].map(remainingText), [
    "noch etwa 5 s",
    "noch etwa 1 min",
    "noch etwa 1 h",
    "noch etwa 2 h 15 min",
  ]);
});
