// The order of the rows in a list of events.

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {string} unit
 * @property {string[]} cells
 * @property {(number | null)[] | null} keys What a column of numbers is sorted by.
 */

/**
 * Return the rows' numbers in order. Missing values come last either way, and equal ones stay in order of time.
 * @param {Column} column
 * @param {boolean} descending
 * @returns {number[]}
 */
export function ordered({ cells, keys }, descending) {
  const sign = descending ? -1 : 1;
  return [...cells.keys()].sort((one, other) => {
    if (!keys) return sign * cells[one].localeCompare(cells[other]);
    const [first, second] = [keys[one], keys[other]];
    if (first === null || second === null) return Number(first === null) - Number(second === null);
    return sign * (first - second);
  });
}
