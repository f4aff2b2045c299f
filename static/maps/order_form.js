/** The form in the map's toolbar that starts a noise map. */
import { NAMES } from "../editor/columns.js";
import { menuItem } from "../editor/menus.js";
import { el } from "../web/dom.js";
import { readNumber } from "../web/number_entry.js";
import { formatPlain } from "../web/numbers.js";
import { openMapList } from "./map_list.js";
import { KINDS } from "./map_store.js";

const EXTENTS = { site: "ganzes Gebiet", view: "sichtbarer Ausschnitt" };

function labelled(label, control) {
  control.id = `map-${control.name}`;
  return [el("label", { for: control.id }, label), control];
}

const choice = (label, name, options) =>
  labelled(label, el("select", { name }, Object.entries(options).map(([value, text]) => el("option", { value }, text))));
const tick = (label, name, checked) => el("label", { class: "wide" }, el("input", { type: "checkbox", name, checked }), ` ${label}`);

export function orderForm(maps) {
  const { workbench } = maps;
  const listButton = menuItem("Karten und Downloads …", () => openMapList(maps));
  if (!workbench.canEdit) return listButton;

  const load = choice("Belastung", "load", NAMES.loads);
  const extent = choice("Bereich", "extent", EXTENTS);
  const rests = tick("mit Ruhezeitenzuschlag (WA, WS, WR, KUR)", "rest_periods", false);
  const uncertainty = tick("mit fortgepflanzter Unsicherheit", "uncertainty", true);
  const problem = el("p", { class: "notice error wide", role: "alert", hidden: true });
  const form = el(
    "form",
    { class: "map-order", onsubmit: submit, onchange: showWhatApplies },
    choice("Karte", "kind", KINDS),
    choice("Zeitraum", "period", NAMES.periods),
    load,
    extent,
    labelled("Rasterweite in m", el("input", { name: "spacing", inputmode: "decimal", placeholder: "automatisch", size: 8 })),
    labelled("Höhe über Grund in m", el("input", { name: "height", inputmode: "decimal", size: 8, title: "Gilt auch für die Karten im Gutachten" })),
    rests,
    uncertainty,
    problem,
    el("div", { class: "toolbar wide" }, el("button", { class: "primary" }, "Karte berechnen"), listButton),
  );
  const fields = form.elements;
  const storedHeight = () => workbench.store.document.settings?.map_height ?? 5;
  const showHeight = () => (fields.height.value = formatPlain(storedHeight()));
  workbench.store.on("change", ({ collections }) => collections.has("settings") && showHeight());
  showHeight();

  function showWhatApplies() {
    const isImpact = fields.kind.value === "impact";
    for (const element of [...load, ...extent]) element.hidden = isImpact;
    rests.hidden = isImpact || fields.period.value === "night";
    uncertainty.hidden = isImpact || workbench.store.document.settings?.uncertainty !== "propagated";
  }

  function order() {
    const spacing = readNumber(fields.spacing.value, { unit: "m" });
    const view = workbench.map.getBounds();
    const inView = fields.extent.value === "view" && !fields.extent.hidden;
    const bounds = inView ? [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()].map(Math.round) : null;
    const chosen = Object.fromEntries(["kind", "period", "load"].map((name) => [name, fields[name].value]));
    return { ...chosen, rest_periods: fields.rest_periods.checked, uncertainty: fields.uncertainty.checked, spacing, bounds };
  }

  async function submit(event) {
    event.preventDefault();
    problem.hidden = true;
    try {
      const { store } = workbench;
      const height = readNumber(fields.height.value, { unit: "m ü. Grund" }) ?? 5;
      if (height !== storedHeight()) {
        const after = { ...store.document.settings, map_height: height };
        const saved = await store.apply("Höhe der Lärmkarten geändert", [{ collection: "settings", id: null, after }]);
        saved.dismiss?.();
        if (!saved.ok) throw new Error(saved.message);
      }
      await maps.start(order());
      const menu = form.closest("details");
      menu.open = false;
      menu.querySelector("summary").focus();
    } catch (error) {
      Object.assign(problem, { textContent: error.message, hidden: false });
    }
  }

  [fields.period.value, fields.load.value] = ["night", "total"];
  workbench.store.on("change", showWhatApplies);
  showWhatApplies();
  return form;
}
