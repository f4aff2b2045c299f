/** The author's texts: inserting placeholders, seeing their values, and going back to the standard text. */
import { announce, el, toast } from "../web/dom.js";

const PLACEHOLDER = /(\{[^{}\n]+\})/;
const chooser = document.getElementById("placeholder");
const values = new Map([...chooser.options].map((option) => [option.value, option.dataset.live]));
let lastField = null;

function withValues(text) {
  return text.split(PLACEHOLDER).map((piece, index) => {
    if (index % 2 === 0) return piece;
    return values.has(piece) ? el("mark", {}, values.get(piece)) : el("mark", { class: "unknown" }, `${piece} (unbekannt)`);
  });
}

function edit(field, change) {
  field.focus();
  change();
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

for (const field of document.querySelectorAll("#texts textarea")) {
  const standard = field.dataset.default ?? "";
  const live = el("div", { class: "live-text" });
  const reset = el(
    "button",
    { type: "button", class: "small", onclick: () => edit(field, () => (field.value = standard)) },
    "Standardtext wiederherstellen",
  );
  const refresh = () => {
    live.replaceChildren(...withValues(field.value));
    live.hidden = !PLACEHOLDER.test(field.value);
    reset.hidden = standard === "" || field.value.trim() === standard.trim();
  };
  field.parentElement.append(live, reset);
  field.addEventListener("input", refresh);
  field.addEventListener("focus", () => (lastField = field));
  refresh();
}

document.getElementById("insert-placeholder")?.addEventListener("click", () => {
  if (lastField === null) {
    toast("Setzen Sie zuerst die Schreibmarke in einen Text.", "warning");
    return;
  }
  edit(lastField, () => lastField.setRangeText(chooser.value, lastField.selectionStart, lastField.selectionEnd, "end"));
  announce(`${chooser.value} eingefügt`);
});
