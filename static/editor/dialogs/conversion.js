import { el } from "../../web/dom.js";
import { choices, NAMES } from "../columns.js";
import { field, list, openDialog } from "./dialog.js";

/** Converts the whole project to another coordinate system, as one step that can be undone. */
export function convertProject({ store, server, notify }) {
  const { crs } = store.document;
  const others = choices(NAMES.systems).filter(({ value }) => value !== crs?.toUpperCase());
  const target = el(
    "select",
    {},
    others.map(({ value, label }) => el("option", { value }, `${label} (${value})`)),
  );
  const notes = el("div", { class: "notice", role: "status" });

  const conversion = async () => {
    await store.settled();
    return server.conversion(target.value);
  };
  const dialog = openDialog({
    title: "Koordinatensystem umrechnen",
    content: [el("p", {}, `Bisher: ${systemName(crs)}`), field("Neues System", target), notes],
    submitLabel: "Umrechnen",
    async submit() {
      const converted = await conversion();
      const outcome = await store.apply("Koordinatensystem umgerechnet", converted.changes);
      if (outcome.ok) notify(converted.notes.join(" ") || null, { topic: "conversion" });
      return outcome;
    },
  });

  async function preview() {
    const asked = target.value;
    notes.hidden = true;
    const answer = await conversion().catch((error) => ({ fault: error.message, notes: [] }));
    if (target.value !== asked) return;
    notes.replaceChildren(list(answer.notes));
    notes.hidden = !answer.notes.length;
    dialog.showFault(answer.fault);
  }
  target.addEventListener("change", preview);
  preview();
}

export const systemName = (crs) => (crs ? (NAMES.systems[crs.toUpperCase()] ?? crs) : "lokales System in Metern");
