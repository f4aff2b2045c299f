/**
 * `tsc --checkJs` with the working folder's tsconfig.json, for all but release 1's files.
 * The `tsc` command cannot do that: it reports on every file that a checked one imports.
 */
import { relative } from "node:path";
import process from "node:process";

import ts from "typescript";

import { RELEASE_1 } from "./exempt.js";

const isChecked = (path) => !RELEASE_1.includes(relative(".", path));

const { config, error } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const { options, fileNames, errors } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
const checked = fileNames.filter(isChecked);
const program = ts.createProgram(checked, options);
const problems = ts.sortAndDeduplicateDiagnostics([
  ...(error ? [error] : errors),
  ...program.getOptionsDiagnostics(),
  ...checked.flatMap((path) => ts.getPreEmitDiagnostics(program, program.getSourceFile(path))),
]);

const host = { getCanonicalFileName: (path) => path, getCurrentDirectory: process.cwd, getNewLine: () => "\n" };
process.stdout.write(ts.formatDiagnostics(problems, host));
console.log(`Types: ${problems.length} problems in ${checked.length} files.`);
process.exitCode = problems.length > 0 ? 1 : 0;
