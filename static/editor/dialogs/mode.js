import { el } from "../../web/dom.js";
import { openDialog } from "./dialog.js";

/** The catalogue's form for an operating mode. `use` saves the mode that the server makes of it.
 * `takeTable` gets a whole table that is pasted into the first field. */
export function editMode({ server }, title, stored, use, takeTable) {
  const fields = el("div", { class: "stack" });
  // The server's own template, in which all data is escaped.
  const show = ({ form }) => {
    fields.replaceChildren(...new DOMParser().parseFromString(form, "text/html").body.children);
    (fields.querySelector("[aria-invalid]") ?? fields.querySelector("input")).focus();
  };
  async function submit() {
    const answer = await server.mode(stored, Object.fromEntries(new FormData(fields.closest("form"))));
    if (answer.mode) return use(answer.mode);
    show(answer);
    return { ok: false };
  }
  const dialog = openDialog({ title, content: fields, submitLabel: "Übernehmen", submit, wide: true });
  fields.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!takeTable || event.target.name !== "id" || !/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    dialog.close();
    takeTable(text);
  });
  server.mode(stored).then(show, (error) => dialog.showFault(error.message));
}
