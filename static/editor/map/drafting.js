/** Right angles, rectangles and typed lengths. Points are in the project's coordinates. */

/** @typedef {number[]} Point */

const SQUARE_WITHIN = Math.sin((4 * Math.PI) / 180);

/** @param {number} value */
const toMillimetres = (value) => Math.round(value * 1000) / 1000;

/** @param {Point} from @param {Point} to @returns {Point} */
function direction(from, to) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  return length ? [(to[0] - from[0]) / length, (to[1] - from[1]) / length] : [1, 0];
}

/** @param {Point} from @param {Point} unit @param {number} length */
const along = (from, unit, length) => from.map((value, axis) => toMillimetres(value + length * unit[axis]));

/**
 * `aim`, turned onto a right angle to the last side if it is near one. If `forced`, it always goes square or straight on.
 * @param {Point[]} points @param {Point} aim @param {boolean} forced
 */
export function squared(points, aim, forced) {
  if (points.length < (forced ? 1 : 2)) return aim;
  const last = points[points.length - 1];
  const [ux, uy] = points.length > 1 ? direction(points[points.length - 2], last) : [1, 0];
  const [dx, dy] = [aim[0] - last[0], aim[1] - last[1]];
  const [ahead, aside] = [dx * ux + dy * uy, dy * ux - dx * uy];
  if (!forced && Math.abs(ahead) > SQUARE_WITHIN * Math.hypot(dx, dy)) return aim;
  return Math.abs(ahead) > Math.abs(aside) ? along(last, [ux, uy], ahead) : along(last, [-uy, ux], aside);
}

/** The point `length` from `from` towards `aim`. @param {Point} from @param {Point} aim @param {number} length */
export const towards = (from, aim, length) => along(from, direction(from, aim), length);

/**
 * The rectangle on the side from `first` to `second` that reaches to `aim`, or is `depth` deep on its side.
 * @param {Point} first @param {Point} second @param {Point} aim @param {number} [depth]
 */
export function rectangle(first, second, aim, depth) {
  const [ux, uy] = direction(first, second);
  const aside = (aim[1] - first[1]) * ux - (aim[0] - first[0]) * uy;
  const reach = depth === undefined ? aside : depth * (aside < -0.01 ? -1 : 1);
  return [first, second, along(second, [-uy, ux], reach), along(first, [-uy, ux], reach)];
}

/** A length such as "12,5" or "12,5 m"; null for anything else, which may be coordinates. @param {string} text */
export function typedLength(text) {
  const found = /^\s*(\d{1,4}(?:,\d{1,3}|\.\d{1,2})?)\s*m?\s*$/.exec(text);
  return found ? Number(found[1].replace(",", ".")) || null : null;
}
