/** Operating times by the clock: of one source or building, of a group, and of the whole plant. */

import { el } from "../../web/dom.js";
import { flagField, hint, labelled, row } from "./fields.js";

/** @typedef {{weekday: string[], sunday?: string[], group?: string}} Times */

const DAYS = /** @type {const} */ ([
  ["weekday", "Werktags"],
  ["sunday", "Sonn- und feiertags"],
]);
const HELP = "Etwa „6-22“ oder „7:30-12, 14-18“; leer heißt geschlossen, „0-24“ durchgehend. Ruhezeiten, Sonntag und Nacht folgen daraus.";

/** @param {string} text */
const spansIn = (text) => text.split(/[,;]|\bund\b/).map((span) => span.trim()).filter(Boolean);
/** @param {string[]} [spans] */
const written = (spans = []) => spans.join(", ");

/** The times that hold for a source, and whose they are. @param {any} store @param {{times?: Times, group?: string, role?: string}} holder */
export function timesFor(store, { times, group, role = "planned" }) {
  /** @type {Times[]} */
  const shared = store.list("operating_times");
  const ofGroup = group && shared.find((entry) => entry.group === group);
  const ofPlant = role === "planned" && shared.find((entry) => !entry.group);
  const found = times || ofGroup || ofPlant;
  if (!found) return null;
  const whose = times ? "eigene" : ofGroup ? `der Gruppe „${group}“` : "des Betriebs";
  return { whose, text: `werktags ${written(found.weekday) || "nicht"}, sonntags ${written(found.sunday) || "nicht"}` };
}

/** @param {any} draft @param {string} path @param {ReturnType<typeof timesFor>} holding */
export function timesFields(draft, path, holding) {
  const own = draft.get(path);
  const toggle = (/** @type {boolean} */ on) => draft.restructure({ [path]: on ? { weekday: ["06:00-22:00"], sunday: [] } : undefined });
  const field = (/** @type {readonly string[]} */ [key, label]) => {
    const oninput = (/** @type {any} */ { target }) => draft.set(`${path}.${key}`, spansIn(target.value));
    const input = el("input", { type: "text", value: written(own[key]), placeholder: "geschlossen", dataset: { path: `${path}.${key}` }, oninput, onchange: () => draft.save() });
    return labelled(label, input, /** @type {any} */ ({ wide: true }));
  };
  const inherited = holding ? `Es gelten die Zeiten ${holding.whose}: ${holding.text}.` : "Ohne Uhrzeiten gelten die Stunden, die bei Werktag, Sonntag und Nacht stehen.";
  return [row(flagField(path, "Eigene Betriebszeiten nach der Uhr", Boolean(own), toggle)), own ? [row(DAYS.map(field)), hint(HELP)] : hint(inherited)];
}

/** @param {any} workbench */
export function openSharedTimes({ store, openPanel }) {
  /** @type {Times[]} */
  const stored = store.list("operating_times");
  const halls = store.list("buildings").filter((/** @type {any} */ building) => building.radiation);
  const named = [...store.list("sources"), ...stored].map(({ group }) => group);
  const groups = [undefined, ...new Set([...named, ...halls.map((/** @type {any} */ b) => b.radiation.group ?? b.name ?? b.id)].filter(Boolean))];
  const status = el("div", { role: "status" });
  const lines = groups.map((group) => {
    const times = stored.find((entry) => entry.group === group);
    const title = group ?? "Ganzer Betrieb";
    const inputs = DAYS.map(([key, label]) => el("input", { type: "text", value: written(times?.[key]), "aria-label": `${title}, ${label}`, onchange: save }));
    return { group, inputs, element: el("tr", {}, el("th", { scope: "row" }, title), inputs.map((input) => el("td", {}, input))) };
  });

  async function save() {
    const entries = lines.map(({ group, inputs }) => ({ weekday: spansIn(inputs[0].value), sunday: spansIn(inputs[1].value), ...(group && { group }) }));
    const after = entries.filter(({ weekday, sunday }) => weekday.length || sunday.length);
    const saved = await store.apply("Betriebszeiten geändert", [{ collection: "operating_times", id: null, after }]);
    saved.dismiss?.();
    status.replaceChildren(saved.ok ? "Gespeichert." : el("p", { class: "notice error" }, `Noch nicht gespeichert. ${saved.message}`));
  }

  const head = el("tr", {}, ["Für", ...DAYS.map(([, label]) => label)].map((text) => el("th", { scope: "col" }, text)));
  const content = el(
    "div",
    { class: "object-fields" },
    el("table", { class: "data" }, el("thead", {}, head), el("tbody", {}, lines.map(({ element }) => element))),
    status,
    hint(HELP),
    hint("Eine Gruppe mit leerer Zeile folgt dem ganzen Betrieb. Eigene Zeiten einer Quelle gehen vor. Geben Sie Kühlung und Lüftung „0-24“, sonst stehen sie mit dem Betrieb still."),
  );
  openPanel({ title: "Betriebszeiten", content });
}
