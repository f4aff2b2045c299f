import { el } from "../../web/dom.js";
import { headingOf, isChoice, optionsOf } from "./cells.js";

/** The bar that sets one column of all selected rows. */
export function bulkBar(grid, preferredKey) {
  const count = el("strong", {});
  const columnField = el("select", { "aria-label": "Spalte", onchange: () => showValueField() });
  const slot = el("span", {});
  const form = el("form", { class: "bulk-bar", "aria-label": "Gewählte Zeilen ändern", hidden: true });
  form.append(count, columnField, "auf", slot, el("button", { class: "small" }, "Setzen"));
  const selected = () => grid.rows.filter((object) => grid.isSelected(object));
  const column = () => grid.columns.find(({ key }) => key === columnField.value);
  let entered;
  let shownOptions;

  /** What every selected row can take. */
  function commonOptions() {
    const [first, ...others] = selected().map((object) => optionsOf(column(), object));
    return first.filter((option) => others.every((options) => options.some(({ value }) => value === option.value)));
  }

  function showValueField() {
    const options = isChoice(column()) ? commonOptions() : null;
    const signature = JSON.stringify([columnField.value, options]);
    if (signature === shownOptions) return;
    shownOptions = signature;
    const choices = options?.map(({ label }) => el("option", {}, label || "–"));
    const field = el(options ? "select" : "input", { "aria-label": "Wert" }, choices);
    entered = () => (options ? { option: options[field.selectedIndex] } : { text: field.value });
    slot.replaceChildren(field);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (entered().option || !isChoice(column())) grid.fill(column(), selected(), entered());
  });

  function update() {
    const rows = selected().length;
    form.hidden = rows < 2;
    if (form.hidden) return;
    count.textContent = `${rows} gewählt:`;
    if (!columnField.options.length) {
      const settable = grid.columns.filter(({ single, readOnly }) => !single && readOnly !== true);
      columnField.append(
        ...settable.map((entry) =>
          el("option", { value: entry.key, selected: entry.key === preferredKey }, headingOf(entry)),
        ),
      );
    }
    showValueField();
  }

  return { element: form, update };
}
