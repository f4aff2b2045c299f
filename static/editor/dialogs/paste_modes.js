import { el } from "../../web/dom.js";
import { choices, NAMES } from "../columns.js";
import { field, openDialog } from "./dialog.js";

const TYPING_PAUSE_MS = 300;
const HELP =
  "Die Modi dürfen in Zeilen oder in Spalten stehen. Kopieren Sie die Überschriften mit, etwa Modus, Leistung, LWA " +
  "und die Frequenzen der Oktaven oder Terzen. Pegel ohne Zuschläge.";

/**
 * Operating modes from a data sheet's table, read by the server and shown before they are added.
 *
 * @param {{modeTable: (pasted: object) => Promise<{modes: object[], preview: string}>}} server
 * @param {{typeId: string, text: string, about: () => object, use: (modes: object[]) => Promise<unknown>}} options
 */
export function pasteModes(server, { typeId, text, about, use }) {
  const source = el("textarea", { rows: 6, value: text, wrap: "off", spellcheck: "false" });
  const bases = [{ value: "", label: "nicht angegeben" }, ...choices(NAMES.bases)];
  const basis = el("select", {}, ...bases.map(({ value, label }) => el("option", { value }, label)));
  const preview = el("div", { role: "status" });
  /** @type {string | null} */
  let previewed = null;
  let typing = 0;

  async function read() {
    const asked = source.value;
    preview.replaceChildren();
    const answer = await server.modeTable({ text: asked, basis: basis.value || null, ...about() });
    if (source.value !== asked) return [];
    previewed = asked;
    // The server's own template, in which all data is escaped.
    preview.replaceChildren(...new DOMParser().parseFromString(answer.preview, "text/html").body.children);
    const { length } = answer.modes;
    dialog.submitButton.textContent = length > 1 ? `${length} Modi einfügen` : "Einfügen";
    return answer.modes;
  }

  async function submit() {
    clearTimeout(typing);
    const wasSeen = previewed === source.value;
    const modes = await read();
    if (!modes.length) return { ok: false, message: "Aus dieser Tabelle ergibt sich kein Modus." };
    // What is left out must have been in view before the rest is taken.
    return wasSeen || !preview.querySelector(".notice.warning") ? use(modes) : { ok: false };
  }

  const showPreview = () =>
    read().then(
      () => dialog.showFault(null),
      (error) => dialog.showFault(source.value.trim() ? error.message : null),
    );
  const content = [field("Tabelle hier einfügen (Strg+V)", source, HELP), preview, field("Grundlage der Werte", basis)];
  const dialog = openDialog({ title: `${typeId}: Modi einfügen`, content, submitLabel: "Einfügen", submit, wide: true });
  source.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(showPreview, TYPING_PAUSE_MS);
  });
  if (text) showPreview().then(() => dialog.submitButton.focus());
}
