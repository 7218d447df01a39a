import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import * as wording from "../../../../assets/scripts/shared/wording.js";

const CASES = JSON.parse(readFileSync(new URL("../../../wording_cases.json", import.meta.url), "utf8"));

for (const [rule, cases] of Object.entries(CASES)) {
  for (const { given, reads } of cases) {
    test(`${rule}(${given}) reads "${reads}", as in Python`, () => assert.equal(wording[rule](...given), reads));
  }
}

test("a missing number reads as a dash", () => {
  for (const value of [NaN, Infinity]) assert.equal(wording.signed(value, 2), "–");
});

test("a size reads in MB, and from a thousand of them in GB", () => {
  assert.deepEqual([0, 2.54e8, 1e9].map(wording.size), ["0.0 MB", "254.0 MB", "1.00 GB"]);
});
