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

test("the axis counts the days of a recording that is longer than one", () => {
  const hour = 3600;
  const labels = (/** @type {number} */ hours) => [24, 36, 48].map((at) => wording.tick(at * hour, false, hours * hour));
  assert.deepEqual(labels(80), ["Day 2", "12:00", "Day 3"]);
  assert.equal(labels(8)[0], "00:00");
});

test("a missing number reads as a dash", () => {
  for (const value of [NaN, Infinity]) assert.equal(wording.signed(value, 2), "–");
});

test("a size reads in MB, and from a thousand of them in GB", () => {
  assert.deepEqual([0, 2.54e8, 1e9].map(wording.size), ["0.0 MB", "254.0 MB", "1.00 GB"]);
});
