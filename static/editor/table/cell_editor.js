import { el } from "../../web/dom.js";
import { headingOf, isChoice, optionsOf, textOf, valueOf } from "./cells.js";

const MOST_OPTIONS_SHOWN = 12;
const MOVES = { Enter: [1, 0], Tab: [0, 1] };

/**
 * A field laid over a cell. It is not part of the table, which may be redrawn beneath it.
 * `done` gets {text} or {option}, or neither when nothing was changed, and the `move` that the key asks for.
 */
export function openCellEditor(host, cell, { column, object, typed, many }, done) {
  const options = isChoice(column) ? optionsOf(column, object) : null;
  const initial = textOf(column, object, true);
  const field = options ? choiceField(options, valueOf(column, object), typed) : textField(column, typed ?? initial);
  field.setAttribute("aria-label", `${headingOf(column)} von ${many ? "allen gewählten Zeilen" : object.id}`);
  const listening = new AbortController();
  const on = (target, name, listener) => target.addEventListener(name, listener, { signal: listening.signal });

  const close = (outcome) => {
    listening.abort();
    if (document.activeElement === field) host.focus({ preventScroll: true });
    field.remove();
    done(outcome);
  };
  const entered = () => {
    if (options) return { option: options[field.selectedIndex] };
    return field.value === initial && !many ? {} : { text: field.value };
  };
  on(field, "keydown", (event) => {
    event.stopPropagation();
    const move = MOVES[event.key]?.map((step) => (event.shiftKey ? -step : step));
    if (!move && event.key !== "Escape") return;
    event.preventDefault();
    close(move ? { ...entered(), move } : {});
  });
  on(field, "blur", () => document.hasFocus() && close(options || field.value === initial ? {} : entered()));
  on(field, "click", ({ target }) => options && target.matches("option") && close(entered()));
  const { scrollTop, scrollLeft } = host;
  on(host, "scroll", () => (host.scrollTop !== scrollTop || host.scrollLeft !== scrollLeft) && field.blur());

  host.after(field);
  const box = cell.getBoundingClientRect();
  field.style.minWidth = `${box.width}px`;
  if (!options) Object.assign(field.style, { width: `${Math.max(box.width, 100)}px`, height: `${box.height}px` });
  field.style.left = `${Math.min(box.left, innerWidth - field.offsetWidth - 4)}px`;
  field.style.top = `${Math.min(box.top, innerHeight - field.offsetHeight - 4)}px`;
  field.focus();
  if (!options && typed === undefined) field.select();
}

function textField(column, value) {
  const numeric = column.type === "number";
  return el("input", { class: `cell-editor${numeric ? " num" : ""}`, value, autocomplete: "off", spellcheck: "false" });
}

function choiceField(options, value, typed) {
  const size = Math.max(2, Math.min(options.length, MOST_OPTIONS_SHOWN));
  const field = el(
    "select",
    { class: "cell-editor", size },
    options.map(({ label }) => el("option", {}, label || "–")),
  );
  const byLetter = typed ? options.findIndex(({ label }) => label.toLowerCase().startsWith(typed.toLowerCase())) : -1;
  field.selectedIndex = byLetter >= 0 ? byLetter : options.findIndex((option) => option.value === (value ?? null));
  return field;
}
