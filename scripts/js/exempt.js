import { readFileSync } from "node:fs";

/** Release 1's files, which are neither linted nor typed. The list only shrinks: every other file is checked. */
export const RELEASE_1 = JSON.parse(readFileSync(new URL("release-1.json", import.meta.url), "utf8"));
