/** The panel that designs a wall, sound powers or numbers of events. */

import { el } from "../web/dom.js";
import { readNumber } from "../web/number_entry.js";
import { group, hint, labelled, partSwitch, row } from "./forms/fields.js";
import { answerTo } from "./questions.js";

const PARTS = [
  ["wall", "Schirmhöhe"],
  ["power", "Höchste Schallleistung"],
  ["events", "Meiste Vorgänge"],
];
/** @type {Record<string, string>} */
const HINTS = {
  wall: "Sucht die geringste Höhe, mit der alle Richtwerte und Spitzenpegel eingehalten sind, und senkt dann jeden Abschnitt, so weit es geht.",
  power: "Alle gewählten Quellen werden um gleich viel lauter oder leiser, für Tag und Nacht getrennt.",
  events: "Die Zahlen der gewählten Quellen wachsen oder sinken im gleichen Verhältnis, für Tag und Nacht getrennt.",
};

/** @param {{id: string, name?: string}} object */
const titleOf = ({ id, name }) => (name ? `${id}: ${name}` : id);

/** @param {any} source @param {string} kind */
function canBeDesigned(source, kind) {
  const emissions = [source.day, source.sunday, source.night].filter(Boolean);
  const fits = (/** @type {any} */ emission) => (kind === "events" ? emission.events > 0 : ["power", "moving"].includes(emission.kind));
  return source.role === "planned" && emissions.some(fits);
}

/** @param {string} name @param {string} label @param {string} unit @param {string} value @param {string} [placeholder] */
const numberField = (name, label, unit, value, placeholder) =>
  labelled(label, el("input", { name, value, placeholder, class: "num", inputmode: "decimal", autocomplete: "off", dataset: { unit } }), /** @type {any} */ ({ unit }));

/** Null where there is nothing to design. @param {any} workbench @param {string} kind */
function subjectFields({ store, selection }, kind) {
  if (kind === "wall") {
    const options = store.list("barriers").map((/** @type {any} */ b) => el("option", { value: b.id, selected: selection.has("barriers", b.id) }, titleOf(b)));
    if (!options.length) return null;
    return row(
      labelled("Schirm", el("select", { name: "barrier" }, options), /** @type {any} */ ({ wide: true })),
      numberField("most_height", "Größte Höhe", "m", "8"),
      numberField("segment_length", "Abschnitte bis", "m", "", "wie gezeichnet"),
    );
  }
  const boxes = store
    .list("sources")
    .filter((/** @type {any} */ source) => canBeDesigned(source, kind))
    .map((/** @type {any} */ s) => el("label", { class: "form-flag" }, el("input", { type: "checkbox", name: "sources", value: s.id, checked: selection.has("sources", s.id) }), titleOf(s)));
  return boxes.length ? group("Quellen", boxes) : null;
}

/** @param {HTMLFormElement} form @param {string} kind */
function questionIn(form, kind) {
  const sent = new FormData(form);
  const numbers = [...form.querySelectorAll("input")].filter(({ dataset }) => dataset.unit);
  const typed = numbers.map(({ name, value, dataset }) => [name, readNumber(value, { unit: dataset.unit, plausible: [0, 999] }) ?? undefined]);
  if (kind !== "wall" && !sent.has("sources")) throw new Error("Wählen Sie mindestens eine Quelle.");
  return { kind, ...Object.fromEntries(typed), ...(kind === "wall" ? { barrier: sent.get("barrier") } : { sources: sent.getAll("sources") }) };
}

/** @param {any} workbench @param {any} answered @param {HTMLElement} output */
function showProposal({ store }, { revision, answer }, output) {
  async function apply() {
    const say = (/** @type {string} */ kind, /** @type {string} */ text) => button.replaceWith(el("p", { class: `notice ${kind}` }, text));
    if (store.revision !== revision || store.unsavedCount) return say("warning", "Das Projekt wurde inzwischen geändert. Bitte berechnen Sie neu.");
    const changes = ["sources", "barriers"].flatMap((collection) => answer[collection].map((/** @type {any} */ after) => ({ collection, id: after.id, after })));
    const saved = await store.apply("Maßnahme übernommen", changes);
    return saved.ok ? say("success", "Übernommen. Strg+Z nimmt das zurück.") : say("error", saved.message);
  }
  const button = el("button", { type: "button", class: "primary", onclick: apply }, "Übernehmen");
  const details = answer.details.map((/** @type {string} */ text) => el("li", {}, text));
  const message = el("p", { class: answer.found ? null : "notice warning" }, el("strong", {}, answer.message));
  output.replaceChildren(el("div", {}, message, el("ul", {}, details), answer.found && button));
  output.scrollIntoView({ block: "nearest" });
}

/** @param {any} workbench @param {string} [kind] */
export function openMeasures(workbench, kind = workbench.selection.collection === "sources" ? "power" : "wall") {
  const output = el("div", { role: "status" });
  const start = el("button", { class: "primary" }, "Auslegen");
  const fields = subjectFields(workbench, kind);
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    start.disabled = true;
    try {
      const answered = await answerTo(workbench, questionIn(form, kind), output);
      if (answered) showProposal(workbench, answered, output);
    } catch (error) {
      output.replaceChildren(el("p", { class: "notice error" }, /** @type {Error} */ (error).message));
    }
    start.disabled = false;
  };
  const missing = kind === "wall" ? "Zeichnen Sie zuerst die Linie des Schirms: Zeichnen › Schirm." : "Keine geplante Quelle hat eine solche Angabe.";
  const form = el(
    "form",
    { class: "object-fields", onsubmit },
    partSwitch(PARTS, kind, (/** @type {string} */ next) => openMeasures(workbench, next)),
    hint(HINTS[kind]),
    fields ? [fields, row(numberField("reserve", "Reserve", "dB", "0"), start)] : el("p", { class: "notice" }, missing),
    output,
  );
  workbench.openPanel({ title: "Maßnahmen auslegen", content: form });
}
