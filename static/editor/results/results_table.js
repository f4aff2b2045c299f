import { el } from "../../web/dom.js";
import { withoutKeys } from "../../web/http.js";
import { formatNumber, formatPlain } from "../../web/numbers.js";
import { NAMES } from "../columns.js";
import { Selection } from "../state/selection.js";
import { Grid } from "../table/grid.js";
import { staleMark } from "./stale_mark.js";
import { statusOf, summaryBadge, verdictCell } from "./verdicts.js";

const MOST_PROBLEMS_SHOWN = 30;
const LOAD_LABELS = { existing: "Vor", additional: "Zusatz", total: "Gesamt" };

function columnsFor(levels) {
  const decimals = (key, { id }) => (["total", "uncertainty"].includes(key) ? levels.of(id)?.ruling.decimals : 1);
  const figure = (key, label, unit, width, title, format = formatNumber) => {
    const get = ({ id }) => levels.of(id)?.[key];
    return { key, label, unit, width, title, type: "number", get, render: (r) => format(get(r), decimals(key, r)) };
  };
  const signed = (value) => (Math.abs(value) >= 0.05 ? `${value > 0 ? "+" : ""}${formatNumber(value)}` : "");
  const change = ({ id }) => levels.changeAt(id);
  const loads = Object.entries(LOAD_LABELS).map(([load, label]) =>
    figure(load, label, "dB(A)", load === "existing" ? 42 : 56, NAMES.loads[load]),
  );
  return [
    { key: "id", label: "IO", title: "Immissionsort", type: "text", width: 62 },
    ...loads,
    {
      ...figure("change", "Δ", "dB", 44, "Änderung der Gesamtbelastung durch den letzten Schritt"),
      get: change,
      render: (r) => signed(change(r)),
    },
    figure("uncertainty", "Unsich.", "dB", 54, "Fortgepflanzte Unsicherheit, die zur Gesamtbelastung hinzukommt"),
    figure("rated", "Lr", "dB(A)", 40, "Beurteilungspegel: Gesamtbelastung mit Unsicherheit, gerundet", (v) =>
      formatNumber(v, 0),
    ),
    figure("limit", "IRW", "dB(A)", 40, "Immissionsrichtwert", formatPlain),
    figure("margin", "Spielraum", "dB", 68, "So viel darf der Pegel steigen, bis die Bewertung schlechter wird", (v) =>
      formatNumber(v, 2),
    ),
    {
      key: "verdict",
      label: "Bewertung",
      type: "text",
      width: 136,
      get: ({ id }) => levels.of(id)?.ruling.label,
      render: ({ id }) => verdictCell(levels.of(id)),
    },
  ];
}

function switchOf(label, names, chosen, choose) {
  const buttons = Object.entries(names).map(([value, name]) =>
    el("button", { type: "button", class: "small", value, onclick: () => choose(value) }, name),
  );
  const update = () => buttons.forEach((button) => button.setAttribute("aria-pressed", button.value === chosen()));
  return { element: el("div", { class: "switch", role: "group", "aria-label": label }, buttons), buttons, update };
}

function problemList(bench) {
  const { problems } = bench.levels;
  const item = ({ collection, subject, field, ...problem }) => {
    const text = withoutKeys(problem.text);
    if (!bench.kinds.has(collection) || !subject) return el("li", {}, text);
    const onclick = () => bench.reveal(collection, subject, field === "needs_mode" ? "day_mode" : field);
    return el("li", {}, el("button", { type: "button", class: "link", onclick }, text));
  };
  const rest = problems.length - MOST_PROBLEMS_SHOWN;
  const items = problems.slice(0, MOST_PROBLEMS_SHOWN).map(item);
  if (rest > 0) items.push(el("li", {}, `… und ${rest} weitere`));
  return el("div", { class: "notice warning" }, el("h3", {}, "Noch keine Beurteilung möglich"), el("ul", {}, items));
}

/** The calculation's remarks on doubtful input. One that an edit brings up is shown at once. */
function notesButton({ levels, notify }) {
  let notes = null;
  const show = () => notify(notes.join("\n") || null, { kind: "warning", topic: "notes" });
  const button = el("button", { type: "button", class: "badge warn", onclick: show, hidden: true });
  levels.on("change", () => {
    const previous = notes;
    if (!levels.result || levels.stale) return;
    ({ notes } = levels.result);
    button.hidden = !notes.length;
    button.textContent = notes.length === 1 ? "1 Hinweis" : `${notes.length} Hinweise`;
    if (previous && previous.join() !== notes.join()) show();
  });
  return button;
}

/** Levels, margins and verdicts of every receiver, or why there are none. */
export function showResults(bench, head, body) {
  const { levels, store } = bench;
  const selection = new Selection();
  const allColumns = columnsFor(levels);
  const columns = () =>
    allColumns.filter(({ key }) => key !== "uncertainty" || store.document.settings.uncertainty === "propagated");
  const objects = () => store.list("receivers");
  const grid = new Grid(bench, { label: "Ergebnisse", collection: "receivers", selection, columns, objects });
  const problems = el("div", {
    class: "result-problems",
    tabindex: 0,
    role: "region",
    "aria-label": "Hindernisse der Berechnung",
  });
  const periods = switchOf(
    "Zeitraum",
    NAMES.periods,
    () => levels.period,
    (period) => levels.choose({ period }),
  );
  const loads = switchOf(
    "Belastung in Karte und Rangfolge",
    LOAD_LABELS,
    () => levels.load,
    (load) => levels.choose({ load }),
  );
  const summary = el("span", { role: "status" });
  const staleness = el("span", { class: "staleness" });
  const retry = el("button", { type: "button", class: "small", onclick: levels.calculate }, "Erneut berechnen");
  head.append(periods.element, loads.element, summary, notesButton(bench), staleness, retry);
  body.append(grid.element, problems);
  const page = head.closest(".workbench");
  const markStale = staleMark((stale) => {
    page.classList.toggle("is-stale", stale);
    staleness.hidden = !stale;
  });
  let shown;

  function showAnswer() {
    const { result } = levels;
    shown = levels.problems;
    grid.element.hidden = shown.length > 0;
    problems.hidden = !shown.length;
    problems.replaceChildren(shown.length ? problemList(bench) : "");
    const badge = result ? summaryBadge(result) : "";
    if (badge.outerHTML !== summary.innerHTML) summary.replaceChildren(badge);
    for (const button of periods.buttons) {
      const exceeds = result?.receivers.some((receiver) => statusOf(receiver.periods[button.value]) === "error");
      button.classList.toggle("is-exceeded", Boolean(exceeds));
    }
  }

  function update() {
    if (levels.problems !== shown) showAnswer();
    periods.update();
    loads.update();
    const state = levels.previewing ? "preview" : levels.stale ? "stale" : "current";
    page.dataset.levels = state;
    markStale(state === "stale");
    if (state === "preview") staleness.hidden = false;
    const share = levels.pending === "levels" && levels.progress ? ` ${Math.floor(100 * levels.progress)} %` : "";
    const working = `${levels.result ? "veraltet – " : ""}wird berechnet …${share}`;
    const waiting = levels.outage || store.outage ? "veraltet" : working;
    const checks = levels.pending === "checks" ? "vorläufig …" : "";
    staleness.textContent = { preview: "Vorschau", stale: waiting, current: checks }[state];
    if (state === "current") staleness.hidden = !checks;
    retry.hidden = !levels.outage;
    retry.title = levels.outage ?? "";
    if (levels.receiverId !== (selection.ids[0] ?? null)) {
      selection.set("receivers", levels.receiverId ? [levels.receiverId] : []);
      grid.goTo(levels.receiverId);
    }
    grid.update();
  }

  selection.on("change", () => {
    const receiverId = selection.ids.at(-1) ?? null;
    if (receiverId !== levels.receiverId) levels.choose({ receiverId });
  });
  levels.on("change", update);
  store.on("status", update);
  update();
}
