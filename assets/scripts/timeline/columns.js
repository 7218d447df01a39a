// Reduces values at uneven times to the pixels of a lane.

/**
 * Return the first index whose time is not before `timeS`.
 * @param {ArrayLike<number>} timesS In order.
 * @param {number} timeS
 */
export function firstFrom(timesS, timeS) {
  let [low, high] = [0, timesS.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timesS[middle] < timeS) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Return the index of the value whose step holds a time, or -1.
 * @param {{ timeS: ArrayLike<number>, stepS: number }} course Each time is the middle of its step.
 * @param {number} timeS
 */
export function indexAt({ timeS: timesS, stepS }, timeS) {
  const index = firstFrom(timesS, timeS - stepS / 2);
  return timesS[index] <= timeS + stepS / 2 ? index : -1;
}

/** @typedef {{ x: number, low: number, high: number, sum: number, count: number }} Column */

/**
 * Return the unbroken runs of a course in a range, with at most one column for each pixel.
 * @param {{ timeS: ArrayLike<number>, value: ArrayLike<number>, stepS: number }} course
 * @param {number[]} range
 * @param {number} width
 * @returns {Column[][]}
 */
export function runsOf({ timeS, value, stepS }, [fromS, toS], width) {
  const pixelS = (toS - fromS) / width;
  /** @type {Column[][]} */
  const runs = [];
  const [first, stop] = [firstFrom(timeS, fromS - stepS), firstFrom(timeS, toS + stepS)];
  for (let i = first; i < stop; i++) {
    if (i === first || timeS[i] - timeS[i - 1] > Math.max(1.5 * stepS, pixelS)) runs.push([]);
    const [run, x] = [runs[runs.length - 1], (timeS[i] - fromS) / pixelS];
    const last = run.at(-1);
    if (!last || Math.floor(last.x) !== Math.floor(x)) {
      run.push({ x, low: value[i], high: value[i], sum: value[i], count: 1 });
      continue;
    }
    last.low = Math.min(last.low, value[i]);
    last.high = Math.max(last.high, value[i]);
    last.sum += value[i];
    last.count++;
  }
  return runs;
}
