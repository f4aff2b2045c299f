/** Which of a list's options a typed text means. It never guesses between two. */

/** @param {string} text */
const folded = (text) => text.normalize("NFC").toLowerCase().replace(/\s+/g, "");
/** @param {string} text */
const unhyphenated = (text) => text.replace(/(?<=\p{L})-(?=\d)/gu, "");

/**
 * @param {string} label Such as "WA – Allgemeines Wohngebiet" or "SO3 · 101,0 dB(A)".
 * @returns {string[]} The label, and the parts by which people call it.
 */
export const namesIn = (label) => [label, ...label.split(/ – | · |: | \(/).slice(0, 2)];

/**
 * @param {string[][]} options The names of each option.
 * @param {string} text
 * @param {boolean} completes Whether the beginning of a name will do. "SO1" is never the beginning of "SO10".
 * @returns {number[]} The positions of the options that fit best. The text is understood only if there is one.
 */
export function meant(options, text, completes) {
  const typed = folded(text);
  /** @param {string} name */
  const begins = (name) => name.startsWith(typed) && !/^\d\d$/.test(name.slice(typed.length - 1, typed.length + 1));
  /** @type {((name: string) => boolean)[]} */
  const tests = [
    (name) => name === text.trim(),
    (name) => folded(name) === typed,
    (name) => unhyphenated(folded(name)) === unhyphenated(typed),
    (name) => completes && begins(folded(name)),
  ];
  const found = tests.map((test) => options.flatMap((names, at) => (names.some(test) ? [at] : [])));
  return (typed && found.find((positions) => positions.length)) || [];
}

/**
 * @param {string[]} names
 * @param {string} text
 */
export const mentions = (names, text) => names.some((name) => folded(name).includes(folded(text)));
