import { announce } from "../web/dom.js";

/** Undo and redo, whether everything is saved, and what became of edits that were not. */
export function showSaveStatus({ store, notify, canEdit }, { status, undo, redo }) {
  let hadOutage = false;

  function update() {
    const { outage, unsavedCount } = store;
    const waiting = unsavedCount === 1 ? "1 Änderung" : `${unsavedCount} Änderungen`;
    status.dataset.state = outage ? "outage" : unsavedCount ? "saving" : "saved";
    if (outage) status.textContent = unsavedCount ? `${waiting} nicht gespeichert` : "Keine Verbindung";
    else status.textContent = unsavedCount ? "Wird gespeichert …" : canEdit ? "Gespeichert" : "";
    const warns = Boolean(outage) && unsavedCount > 0;
    if (warns !== hadOutage) {
      const text = `${outage} Lassen Sie diese Seite offen: Ihre Änderungen werden gespeichert, sobald es wieder geht.`;
      notify(warns ? text : null, { kind: "error", topic: "outage" });
    }
    hadOutage = warns;
    for (const [button, steps, verb] of [
      [undo, store.undoable, "Rückgängig (Strg+Z)"],
      [redo, store.redoable, "Wiederholen (Strg+Y)"],
    ]) {
      button.disabled = !steps.length;
      button.title = [verb, steps.at(-1)?.label].filter(Boolean).join(": ");
    }
  }

  undo.addEventListener("click", () => store.undo());
  redo.addEventListener("click", () => store.redo());
  store.on("status", update);
  store.on("change", ({ origin }) => {
    if (origin === "local") {
      const { label } = store.undoable.at(-1);
      notify(null, { topic: `refused ${label}` });
      announce(label);
    }
  });
  store.on("foreign", ({ editor }) => {
    notify(`Das Projekt wurde ${editor ? `von ${editor}` : "an anderer Stelle"} geändert. Sie sehen den neuen Stand.`, {
      topic: "foreign",
    });
  });
  store.on("refused", (refusal) => {
    const { edit, message, conflict } = refusal;
    const topic = `refused ${edit.label}`;
    const action = conflict && { label: "Meine Änderung trotzdem übernehmen", run: () => store.insist(edit) };
    notify(`Nicht gespeichert: ${edit.label}.\n${message}`, { kind: "error", action, topic });
    // For a dialog that shows the cause itself, beside what was typed.
    if (!conflict) refusal.dismiss = () => notify(null, { topic });
  });
  addEventListener("beforeunload", (event) => store.unsavedCount && event.preventDefault());
  update();
}
