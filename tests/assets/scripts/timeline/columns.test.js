import assert from "node:assert/strict";
import test from "node:test";

import { indexAt, runsOf } from "../../../../assets/scripts/timeline/columns.js";

const course = { timeS: [1, 3, 5, 7, 51, 53], value: [4, 9, 2, 5, 6, 6], stepS: 2 };

test("a pixel keeps the extremes of its values, and a gap breaks the line", () => {
  const runs = runsOf(course, [0, 60], 6);
  assert.deepEqual(runs.map((run) => run.map(({ low, high, count }) => [low, high, count])), [[[2, 9, 4]], [[6, 6, 2]]]);
});

test("a time in a gap has no value", () => {
  assert.deepEqual([0.1, 6.5, 30, 53.9, 55].map((timeS) => indexAt(course, timeS)), [0, 3, -1, 5, -1]);
});
