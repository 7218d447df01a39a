// Times and amounts as a physician reads them. tests/wording_cases.json holds them to analysis/core/wording.py.

const DAY_S = 86400;
const MISSING = "–";
const CLOCK_SLACK_S = 1e-3; // A sum of floats can fall just short of the second that it means.

/**
 * Format a time of day. A second that has only begun does not count.
 * @param {number} clockS Seconds after midnight.
 * @param {boolean} [withSeconds]
 */
export function clock(clockS, withSeconds = false) {
  const s = ((Math.floor(clockS + CLOCK_SLACK_S) % DAY_S) + DAY_S) % DAY_S;
  const parts = [Math.floor(s / 3600), Math.floor(s / 60) % 60, ...(withSeconds ? [s % 60] : [])];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/**
 * Label a tick of the time axis. In a recording of more than a day, midnight names the day that it begins.
 * @param {number} clockS Seconds after the midnight before the recording.
 * @param {boolean} withSeconds
 * @param {number} durationS
 */
export function tick(clockS, withSeconds, durationS) {
  const isMidnight = clock(clockS, true) === clock(0, true);
  return isMidnight && durationS > DAY_S ? `Day ${Math.round(clockS / DAY_S) + 1}` : clock(clockS, withSeconds);
}

/**
 * Format a length of time to the nearest second, and from an hour on to the nearest minute.
 * @param {number} seconds
 */
export function duration(seconds) {
  const s = Math.round(seconds) < 3600 ? Math.round(seconds) : Math.round(seconds / 60) * 60;
  const parts = [[Math.floor(s / 3600), "h"], [Math.floor(s / 60) % 60, "min"], [s % 60, "s"]];
  return parts.filter(([amount]) => amount).map((part) => part.join(" ")).join(" ") || "0 s";
}

/**
 * Format a number with its sign. One that rounds to zero has none.
 * @param {number} value
 * @param {number} [decimals]
 */
export function signed(value, decimals = 0) {
  if (!Number.isFinite(value)) return MISSING;
  const digits = Math.abs(value).toFixed(decimals);
  const sign = Number(digits) === 0 ? "" : value < 0 ? "−" : "+";
  return sign + digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/**
 * @param {number} number
 * @param {string} noun In the singular.
 */
export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} bytes */
export const size = (bytes) => (bytes >= 1e9 ? `${(bytes / 1e9).toFixed(2)} GB` : `${(bytes / 1e6).toFixed(1)} MB`);
