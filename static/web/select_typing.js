/**
 * Typing into a closed `<select>`. Browsers choose after every letter, forget the letters after a second, and keep the
 * last partial match. Here the whole text chooses, and a text that names no option changes nothing.
 */
import { meant, namesIn } from "./choices.js";
import { toast } from "./dom.js";

const PAUSE_MS = 700;

/** @typedef {{select: HTMLSelectElement, text: string, before: number, taken: boolean}} Entry */
/** @type {Entry | null} */
let entry = null;
let timer = 0;
let clickIsRefused = false;
/** @type {HTMLElement | undefined} */
let refusal;

/**
 * The same for a field that its form has drawn anew.
 * @param {HTMLSelectElement} select
 */
const identity = (select) => select.dataset.path || select.id || select;

/**
 * @param {HTMLSelectElement} select
 * @param {string} text
 */
function fitting(select, text) {
  const options = [...select.options].map((option) => (option.disabled ? [] : namesIn(option.text)));
  const positions = meant(options, text, true);
  // "B" means "Bestand", and not the empty entry "bitte wählen".
  const filled = positions.filter((at) => select.options[at].value !== "");
  return filled.length ? filled : positions;
}

/** @param {Entry} typed */
function take(typed) {
  const { select, before } = typed;
  Object.assign(typed, { before: select.selectedIndex, taken: true });
  if (select.selectedIndex === before) return;
  for (const name of ["input", "change"]) select.dispatchEvent(new Event(name, { bubbles: true }));
}

/** @returns {boolean} False if what was typed is refused. */
function finish() {
  const typed = entry;
  entry = null;
  clearTimeout(timer);
  if (!typed?.text || typed.taken) return true;
  const { length } = fitting(typed.select, typed.text);
  if (length === 1) take(typed);
  else {
    typed.select.selectedIndex = typed.before;
    const cause = length ? "passt zu mehreren Einträgen" : "steht nicht zur Wahl";
    const name = typed.select.labels[0]?.firstChild?.textContent?.trim();
    refusal = toast(`Nicht übernommen. ${name ? `${name}: ` : ""}„${typed.text}“ ${cause}.`, "error");
  }
  return length === 1;
}

/**
 * @param {HTMLSelectElement} select
 * @param {string} key
 */
function type(select, key) {
  const earlier = entry && identity(entry.select) === identity(select) ? entry : null;
  const longer = key === "Backspace" ? (earlier?.text.slice(0, -1) ?? "") : (earlier?.text ?? "") + key;
  const startsAnew = earlier?.taken && key !== "Backspace" && !fitting(select, longer).length;
  const typed = { select, text: startsAnew ? key : longer, before: earlier?.before ?? select.selectedIndex, taken: false };
  const positions = fitting(select, typed.text);
  entry = typed;
  select.selectedIndex = positions[0] ?? typed.before;
  refusal?.remove();
  clearTimeout(timer);
  if (positions.length === 1) timer = setTimeout(() => take(typed), PAUSE_MS);
  else if (!positions.length) timer = setTimeout(finish, 2 * PAUSE_MS);
}

/** @param {number} step */
function focusNext(step) {
  const controls = [...document.querySelectorAll("a[href], button, input, select, textarea, summary, [tabindex]")];
  const reachable = controls.filter((control) => !control.matches(":disabled, [tabindex='-1']") && control.checkVisibility());
  const next = reachable[reachable.findIndex((control) => control === document.activeElement) + step];
  if (next instanceof HTMLElement) next.focus();
  if (next instanceof HTMLInputElement) next.select();
}

/** @param {KeyboardEvent} event */
function keyed(event) {
  const { target, key } = event;
  if (!(target instanceof HTMLSelectElement) || target.multiple || ["Shift", "AltGraph", "CapsLock"].includes(key)) return;
  const isPlain = event.getModifierState("AltGraph") || !(event.ctrlKey || event.metaKey || event.altKey);
  const isText = [" ", "Backspace"].includes(key) ? Boolean(entry) : key.length === 1;
  if (isPlain && isText) type(target, key);
  else if (key === "Escape" && entry && !entry.taken) {
    target.selectedIndex = entry.before;
    entry.text = "";
    finish();
  } else if (key === "Tab") {
    finish();
    if (target.isConnected) return;
    // The form has drawn the list anew, and browsers do not move on from an element that is gone.
    focusNext(event.shiftKey ? -1 : 1);
  } else if (finish() || key !== "Enter") return;
  event.preventDefault();
  event.stopPropagation();
}

addEventListener("keydown", keyed, true);
addEventListener("pointerdown", () => (clickIsRefused = !finish()), true);
// Otherwise the form would be sent with the old choice before the refusal can be read.
addEventListener("click", (event) => {
  if (clickIsRefused) event.preventDefault();
  clickIsRefused = false;
});
addEventListener("focusin", ({ target }) => {
  if (entry && !(target instanceof HTMLSelectElement && identity(target) === identity(entry.select))) finish();
});
