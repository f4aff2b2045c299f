/** Receivers above one another are the floors of one house. Its marker is that of the worst. */

/** @typedef {{id: string, x: number, y: number}} Receiver */

const TONES = ["good", "info", "warn", "bad"];
/** @type {WeakMap<Receiver[], Map<string, Receiver[]>>} */
const stacks = new WeakMap();
/** @param {Receiver} receiver */
const placeOf = ({ x, y }) => `${x} ${y}`;

/** All at the place of `receiver`. @param {Receiver[]} receivers @param {Receiver} receiver */
export function floorsAt(receivers, receiver) {
  let byPlace = stacks.get(receivers);
  if (!byPlace) {
    byPlace = new Map();
    for (const each of receivers) byPlace.set(placeOf(each), [...(byPlace.get(placeOf(each)) ?? []), each]);
    stacks.set(receivers, byPlace);
  }
  const floors = byPlace.get(placeOf(receiver)) ?? [];
  return floors.some(({ id }) => id === receiver.id) ? floors : [receiver];
}

/** By its ruling, then by its level. @param {Receiver[]} floors @param {any} levels */
export function worstOf(floors, levels) {
  /** @param {Receiver} floor */
  const badness = ({ id }) => {
    const found = levels.of(id);
    return found ? 1000 * TONES.indexOf(found.ruling.tone) + (found[levels.load] ?? -100) : -Infinity;
  };
  return floors.reduce((worst, floor) => (badness(floor) > badness(worst) ? floor : worst));
}
