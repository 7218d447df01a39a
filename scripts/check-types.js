// Checks the JSDoc of the browser scripts. `tsc` itself cannot skip a file that a checked one imports.

import path from "node:path";

import ts from "typescript";

import { UNCHECKED } from "./unchecked-scripts.js";

const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
const skipped = new Set(UNCHECKED.map((name) => path.resolve(name)));
const program = ts.createProgram(fileNames, options);
const faults = fileNames
  .filter((name) => !skipped.has(path.resolve(name)))
  .flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(name)))
  .concat(errors);

const host = { getCanonicalFileName: String, getCurrentDirectory: process.cwd, getNewLine: () => "\n" };
process.stdout.write(ts.formatDiagnostics(faults, host));
process.exitCode = faults.length ? 1 : 0;
