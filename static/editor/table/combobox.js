import { meant, mentions, namesIn } from "../../web/choices.js";
import { el } from "../../web/dom.js";

/** @typedef {{value?: unknown, label: string, short?: string, aliases?: string[], run?: Function}} Option */

const STEPS = new Map([
  ["ArrowDown", 1],
  ["ArrowUp", -1],
  ["PageDown", 10],
  ["PageUp", -10],
]);

/** @param {Option} option */
const namesOf = ({ value, label, short, aliases = [], run }) =>
  run ? [] : [...(typeof value === "string" ? [value] : []), ...(short ? [short] : []), ...namesIn(label), ...aliases];

/**
 * @param {Option[]} options
 * @param {string} text
 * @param {boolean} completes Whether the beginning of a name will do.
 * @returns {Option[]} The text is understood only if there is one.
 */
export function optionsMeant(options, text, completes) {
  const own = options.find(({ value }) => value === text.trim());
  return own ? [own] : meant(options.map(namesOf), text, completes).map((at) => options[at]);
}

/**
 * Gives a text field a list that follows what is typed. An entry is marked only if the text means it, or the user has gone to it.
 *
 * @param {HTMLInputElement} field
 * @param {{options: Option[], current?: Option, completes: boolean, typed: boolean, pick: (option: Option) => void}} choice
 * @returns {{list: HTMLElement, marked: () => Option | undefined, isSpelledOut: () => boolean}}
 */
export function attachList(field, { options, current, completes, typed, pick }) {
  const list = el("ul", { id: "cell-options", role: "listbox", "aria-label": "Zur Wahl", tabindex: -1 });
  let shown = options;
  let marked = current;
  let isSpelledOut = false;

  function draw() {
    const items = shown.map((option, at) => {
      const attributes = { id: `cell-option-${at}`, role: "option", "aria-selected": option === marked };
      return el("li", { ...attributes, onclick: () => pick(option) }, option.label || "–");
    });
    list.replaceChildren(...items);
    const item = marked && items[shown.indexOf(marked)];
    if (item) field.setAttribute("aria-activedescendant", item.id);
    else field.removeAttribute("aria-activedescendant");
    item?.scrollIntoView({ block: "nearest" });
  }

  function filter() {
    const best = optionsMeant(options, field.value, completes);
    const others = options.filter((option) => !best.includes(option) && mentions([option.label], field.value));
    const isUnknown = !best.length && !others.length;
    shown = isUnknown ? options : [...new Set([...best, ...others, ...options.filter(({ run }) => run)])];
    marked = best.length === 1 ? best[0] : undefined;
    isSpelledOut = optionsMeant(options, field.value, false).length === 1;
    field.setAttribute("aria-invalid", String(isUnknown));
    draw();
  }

  const roles = { role: "combobox", "aria-expanded": "true", "aria-controls": list.id, "aria-autocomplete": "list" };
  for (const [name, value] of Object.entries(roles)) field.setAttribute(name, value);
  field.addEventListener("input", filter);
  field.addEventListener("keydown", (event) => {
    const step = STEPS.get(event.key);
    if (!step || (isSpelledOut && Math.abs(step) === 1)) return;
    event.preventDefault();
    marked = shown[Math.max(0, Math.min(shown.length - 1, (marked ? shown.indexOf(marked) : -1) + step))];
    draw();
  });
  // The field keeps the focus while the list is clicked or scrolled.
  list.addEventListener("mousedown", (/** @type {Event} */ event) => event.preventDefault());
  if (typed) filter();
  else draw();
  return { list, marked: () => marked, isSpelledOut: () => isSpelledOut };
}
