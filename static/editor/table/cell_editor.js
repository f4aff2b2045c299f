import { el } from "../../web/dom.js";
import { guardUnsaved } from "../../web/unsaved.js";
import { headingOf, isChoice, optionsOf, textOf, valueOf } from "./cells.js";
import { attachList } from "./combobox.js";

const MOVES = { Enter: [1, 0], Tab: [0, 1] };
const ARROW_MOVES = { ArrowDown: [1, 0], ArrowUp: [-1, 0] };

/**
 * A field laid over a cell. It is not part of the table, which may be redrawn beneath it.
 * `done` gets {text} or {option}, or neither when nothing was changed, and the `move` that the key asks for.
 */
export function openCellEditor(host, cell, { column, object, typed, many }, done) {
  const options = isChoice(column) ? optionsOf(column, object) : null;
  const initial = textOf(column, object, true);
  const field = el("input", {
    class: column.type === "number" && "num",
    value: typed ?? initial,
    autocomplete: "off",
    spellcheck: "false",
    "aria-label": `${headingOf(column)} von ${many ? "allen gewählten Zeilen" : object.id}`,
  });
  const current = options?.find((option) => option.value === (valueOf(column, object) ?? null));
  const pick = (option) => close({ option });
  const choice = options && attachList(field, { options, current, completes: !column.exact, typed: Boolean(typed), pick });
  const editor = el("div", { class: "cell-editor" }, field, choice?.list);
  const listening = new AbortController();
  const on = (target, name, listener) => target.addEventListener(name, listener, { signal: listening.signal });
  const isChanged = () => field.value !== initial;
  const unguard = guardUnsaved(isChanged);

  const close = (outcome) => {
    listening.abort();
    unguard();
    if (document.activeElement === field) host.focus({ preventScroll: true });
    editor.remove();
    done(outcome);
  };
  const entered = () => {
    if (choice?.marked()) return { option: choice.marked() };
    return isChanged() || many ? { text: field.value } : {};
  };
  const moveOf = ({ key, shiftKey }) => {
    if (MOVES[key]) return MOVES[key].map((step) => (shiftKey ? -step : step));
    // As in a spreadsheet; otherwise "5", arrow, "6" would become 56.
    if (key === "ArrowRight" && typed && field.selectionStart === field.value.length) return MOVES.Tab;
    return options && !choice.isSpelledOut() ? undefined : ARROW_MOVES[key];
  };
  on(field, "keydown", (event) => {
    event.stopPropagation();
    const move = moveOf(event);
    if (event.isComposing || (!move && event.key !== "Escape")) return;
    event.preventDefault();
    close(move ? { ...entered(), move } : {});
  });
  on(field, "blur", () => document.hasFocus() && close(isChanged() ? entered() : {}));
  const { scrollTop, scrollLeft } = host;
  on(host, "scroll", () => (host.scrollTop !== scrollTop || host.scrollLeft !== scrollLeft) && field.blur());

  host.after(editor);
  const box = cell.getBoundingClientRect();
  Object.assign(field.style, { width: `${Math.max(box.width, 100)}px`, height: `${box.height}px` });
  editor.style.left = `${Math.min(box.left, innerWidth - editor.offsetWidth - 4)}px`;
  editor.style.top = `${Math.min(box.top, innerHeight - editor.offsetHeight - 4)}px`;
  field.focus();
  if (typed === undefined) field.select();
  editor.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
}
