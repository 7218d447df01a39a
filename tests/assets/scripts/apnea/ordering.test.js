import assert from "node:assert/strict";
import { test } from "node:test";

import { ordered } from "../../../../assets/scripts/apnea/ordering.js";

const numbers = { title: "Fall", unit: "", cells: ["9", "–", "10", "9"], keys: [9, null, 10, 9] };

test("numbers sort by size, with missing values last either way", () => {
  assert.deepEqual(ordered(numbers, true), [2, 0, 3, 1]);
  assert.deepEqual(ordered(numbers, false), [0, 3, 2, 1]);
});

test("words sort by the alphabet", () => {
  assert.deepEqual(ordered({ title: "Event", unit: "", cells: ["Hypopnea", "Arousal"], keys: null }, false), [1, 0]);
});
