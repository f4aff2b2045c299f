/** The checks fail on a new file's faults, and only on those. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { ESLint } from "eslint";

import { RELEASE_1 } from "./exempt.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const MODULES = join(createRequire(import.meta.url).resolve("typescript/package.json"), "../..");

function checkTypes(source) {
  const folder = mkdtempSync(join(tmpdir(), "noiseapp-types-"));
  try {
    for (const path of ["tsconfig.json", "static/web/dom.js"]) cpSync(join(ROOT, path), join(folder, path));
    symlinkSync(MODULES, join(folder, "node_modules"));
    writeFileSync(join(folder, "static/new.js"), source);
    return spawnSync(process.execPath, [join(ROOT, "scripts/js/check_types.js")], { cwd: folder, encoding: "utf8" });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function brokenRules(filePath, source) {
  const results = await new ESLint({ cwd: ROOT }).lintText(source, { filePath, warnIgnored: false });
  return results.flatMap(({ messages }) => messages.map(({ ruleId }) => ruleId));
}

test("a typed file may import an untyped one of release 1", () => {
  const { status, stdout } = checkTypes(`
    import { el } from "./web/dom.js";
    /** @param {string} text */
    export const label = (text) => L.marker([0, 0]).bindTooltip(el("span", {}, text));`);
  assert.equal(stdout, "Types: 0 problems in 1 files.\n");
  assert.equal(status, 0);
});

test("a missing and a wrong type fail", () => {
  const { status, stdout } = checkTypes(`export const twice = (level) => 2 * level;\nMath.round("40");`);
  assert.match(stdout, /static\/new\.js\(1,\d+\): error TS7006/);
  assert.match(stdout, /static\/new\.js\(2,\d+\): error TS2345/);
  assert.equal(status, 1);
});

test("new source and tests are linted, and release 1 is not", async () => {
  const source = "document.body.innerHTML = unknown;";
  assert.deepEqual(await brokenRules("static/new.js", source), ["no-restricted-properties", "no-undef"]);
  assert.deepEqual(await brokenRules("tests/js/new.test.js", "const unused = 1;"), ["no-unused-vars"]);
  assert.deepEqual(await brokenRules("static/web/dom.js", source), []);
});

test("a removed file leaves no exemption for a new one of its name", () => {
  const removed = RELEASE_1.filter((path) => !existsSync(join(ROOT, path)));
  assert.deepEqual(removed, []);
});
