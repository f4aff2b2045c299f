/** How long a job will still take, judged from how it has advanced while it was watched. */

const LEAST_WATCHED_MS = 2000;
const LEAST_ADVANCE = 0.002;

/**
 * @param {number} seconds
 * @returns {string}
 */
export function remainingText(seconds) {
  if (seconds < 55) return `noch etwa ${Math.max(5, 5 * Math.ceil(seconds / 5))} s`;
  const minutes = Math.max(1, Math.round(seconds / 60));
  if (minutes < 60) return `noch etwa ${minutes} min`;
  const rounded = 5 * Math.round(minutes / 5);
  return `noch etwa ${Math.floor(rounded / 60)} h${rounded % 60 ? ` ${rounded % 60} min` : ""}`;
}

/**
 * The clock starts at the first advance, so that waiting in the queue and loading do not count.
 * @param {() => number} now In milliseconds.
 * @returns {(share: number) => string} Told each share that is done. Empty until it can say.
 */
export function remainingTime(now = () => performance.now()) {
  /** @type {{share: number, time: number} | null} */
  let first = null;
  return (share) => {
    if (share <= 0 || share >= 0.99) return "";
    if (!first || share < first.share) first = { share, time: now() };
    const [watched, advance] = [now() - first.time, share - first.share];
    if (watched < LEAST_WATCHED_MS || (advance < LEAST_ADVANCE && watched < 10 * LEAST_WATCHED_MS) || !advance) return "";
    return remainingText(((1 - share) * watched) / advance / 1000);
  };
}
