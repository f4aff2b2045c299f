import { el } from "../../web/dom.js";
import { isEdited } from "../../web/unsaved.js";

const DOUBLE_CLICK_MS = 1000;
let fields = 0;

/** A labelled form control. */
export function field(label, control, help) {
  control.id = `dialog-field-${(fields += 1)}`;
  return el(
    "div",
    { class: "field" },
    el("label", { for: control.id }, label),
    control,
    help && el("div", { class: "help" }, help),
  );
}

export const list = (texts) =>
  el(
    "ul",
    {},
    texts.map((text) => el("li", {}, text)),
  );

/**
 * A modal form. It closes once `submit` has run, unless that throws or resolves with a refusal ({ok: false}):
 * then it says why, and what was typed stays.
 */
export function openDialog({ title, content, submitLabel, submit, wide = false }) {
  const fault = el("div", { class: "notice error", role: "alert", hidden: true });
  const submitButton = submit && el("button", { class: "primary" }, submitLabel);
  const cancel = el("button", { type: "button", onclick: () => dialog.close() }, submit ? "Abbrechen" : "Schließen");
  const buttons = el("div", { class: "toolbar" }, el("span", { class: "spacer" }), cancel, submitButton);
  const form = el("form", {}, el("h2", {}, title), content, el("footer", {}, fault, buttons));
  const dialog = el("dialog", { class: `workbench-dialog${wide ? " is-wide" : ""}`, "aria-label": title }, form);
  const showFault = (message) => Object.assign(fault, { textContent: message ?? "", hidden: !message });
  let submitting = false;

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (submitting) return;
    submitting = true;
    try {
      const outcome = await submit();
      outcome?.dismiss?.();
      if (outcome?.ok === false) showFault(outcome.message);
      else dialog.close();
    } catch (error) {
      showFault(error.message);
    } finally {
      submitting = false;
    }
  });
  // The second half of the double click that has opened the dialog must not press one of its buttons.
  const opened = performance.now();
  const ignoreEcho = (event) => {
    if (event.detail < 2 || event.timeStamp > opened + DOUBLE_CLICK_MS) return;
    event.preventDefault();
    event.stopPropagation();
  };
  for (const name of ["mousedown", "click"]) dialog.addEventListener(name, ignoreEcho, true);
  // Wide dialogs hold a lot of typing, and Escape is soon pressed.
  dialog.addEventListener("cancel", (event) => {
    if (wide && isEdited(form) && !confirm("Ihre Eingaben sind noch nicht übernommen. Verwerfen?")) event.preventDefault();
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return { showFault, submitButton, close: () => dialog.close() };
}
