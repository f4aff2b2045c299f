import { el } from "../../web/dom.js";
import { formatPlain } from "../../web/numbers.js";
import { fitTo } from "../map/base.js";
import { anchorOf } from "../map/object_layers.js";
import { field, openDialog } from "./dialog.js";

function helpFor({ store }) {
  if (!store.document.crs) return "x und y in Metern, durch ein Leerzeichen getrennt.";
  return (
    "Ostwert und Nordwert in UTM oder Gauß-Krüger, oder Breite und Länge in WGS84: " +
    "53,5412 11,3075 oder 53°32'28\"N 11°18'27\"E."
  );
}

/** An object's position or all its corners as text, in any system. */
export function editCoordinates(bench, kind, object) {
  const { server, editing, notify, canEdit, store } = bench;
  const geometry = kind.geometry.get(object);
  const isPoint = geometry.shape === "point";
  const initial = geometry.points.map((point) => point.map(formatPlain).join("  ")).join("\n");
  const control = el(isPoint ? "input" : "textarea", { value: initial, rows: !isPoint && 10, readonly: !canEdit });
  const degrees = el("p", { class: "muted" });
  if (store.document.crs) {
    const showDegrees = ({ decimal, sexagesimal }) => degrees.append(`In WGS84: ${decimal} oder ${sexagesimal}`);
    server.place(anchorOf(geometry)).then(showDegrees, () => degrees.remove());
  }
  const submit = async () => {
    if (control.value === initial) return undefined;
    const { points, notes } = await server.places(control.value);
    const moved = kind.geometry.set(object, points, { type: "move", index: 0 });
    const outcome = await editing.replace(kind, [object], [moved], isPoint ? "verschoben" : "umgeformt");
    if (outcome.ok) {
      notify(notes.join(" ") || null, { topic: "coordinates" });
      bench.reveal(kind.collection, object.id);
    }
    return outcome;
  };
  openDialog({
    title: `Koordinaten von „${object.id}“`,
    content: [field(isPoint ? "Koordinaten" : "Ein Eckpunkt je Zeile", control, helpFor(bench)), degrees],
    submitLabel: "Übernehmen",
    submit: canEdit && submit,
  });
  control.select();
}

export function goToCoordinates(bench) {
  const control = el("input", { required: true, autocomplete: "off" });
  openDialog({
    title: "Zu Koordinaten springen",
    content: field("Koordinaten", control, helpFor(bench)),
    submitLabel: "Anzeigen",
    submit: async () => fitTo(bench.map, (await bench.server.places(control.value)).points),
  });
}
