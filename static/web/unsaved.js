/**
 * Warns before typed input is lost. It watches every form that posts, and those in dialogs and the editor's panel.
 * `data-disposable` exempts a form, and `data-unsaved` marks one that holds input from the start.
 */
import { toast } from "./dom.js";

const WATCHED = "form[method=post i], dialog form, .side-panel form";
const EXEMPT = "[data-disposable], [data-needs-saved], :has(input[type=password])";
const REFUSED = "[data-posted] form:has([aria-invalid=true], .field-error, .notice.error)";
const OTHERS_LOST =
  "An anderer Stelle auf dieser Seite stehen Eingaben, die noch nicht gespeichert sind. Sie gehen dabei verloren. " +
  "Trotzdem fortfahren?";

/** @param {Element} form */
const isWatched = (form) => form.matches(WATCHED) && !form.matches(EXEMPT);
const edited = new Set([...document.querySelectorAll(`${REFUSED}, form[data-unsaved]`)].filter(isWatched));
/** @type {Set<() => boolean>} */
const guards = new Set();
let mayLeave = false;

/** @param {Element} form */
export const isEdited = (form) => edited.has(form) && form.isConnected;

/** @param {Element} [except] */
export function hasUnsaved(except) {
  return [...edited].some((form) => form !== except && isEdited(form)) || [...guards].some((holds) => holds());
}

/**
 * For input that is in no form.
 * @param {() => boolean} holdsInput
 * @returns {() => void} Ends the watch.
 */
export function guardUnsaved(holdsInput) {
  guards.add(holdsInput);
  return () => guards.delete(holdsInput);
}

addEventListener("input", ({ target }) => {
  const { form } = /** @type {HTMLInputElement} */ (target);
  if (form && isWatched(form)) edited.add(form);
  mayLeave = false;
});
addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (event.defaultPrevented || form.method === "dialog" || form.target === "_blank") return;
  if (form.matches("[data-needs-saved]") && hasUnsaved(form)) {
    event.preventDefault();
    toast("Ihre Änderungen auf dieser Seite sind noch nicht gespeichert. Bitte speichern Sie sie zuerst.", "error");
  } else if (hasUnsaved(form) && !confirm(OTHERS_LOST)) event.preventDefault();
  else {
    edited.delete(form);
    mayLeave = hasUnsaved();
  }
});
addEventListener("beforeunload", (event) => {
  if (hasUnsaved() && !mayLeave) event.preventDefault();
  // A download leaves the page as it is.
  mayLeave = false;
});
