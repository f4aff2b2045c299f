import { el } from "../../web/dom.js";
import { field, openDialog } from "./dialog.js";

/**
 * Lets the user pick a type from the catalogue, or with `own` also one of the project.
 * `use` gets the type and the changes that copy it into the project, and saves them.
 */
export function chooseType({ store, server }, { title, own = false, more = null, use }) {
  const projectTypes = own ? store.list("turbine_types") : [];
  const select = el("select", { size: 9, required: true });
  const search = el("input", { type: "search", autocomplete: "off" });
  let entries = projectTypes.map((type) => ({ label: type.id, group: "im Projekt", type }));
  let shown = [];

  function showEntries() {
    const words = search.value.toLowerCase().split(/\s+/);
    shown = entries.filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)));
    select.replaceChildren(...shown.map(({ label, group }) => el("option", {}, `${label} · ${group}`)));
    select.selectedIndex = 0;
  }

  async function submit() {
    const entry = shown[select.selectedIndex];
    if (entry.type) return use(entry.type, []);
    await store.settled();
    const { type, changes } = await server.catalogueType(entry.key);
    return use(type, changes);
  }

  const help =
    "Der Typ wird ins Projekt kopiert; spätere Änderungen am Katalog wirken sich nicht aus. " +
    "Fehlt Ihr Typ, legen Sie ihn im Katalog oder in der Tabelle „Typen“ an.";
  const content = [field("Suchen", search), field("Anlagentyp", select, help), more];
  const dialog = openDialog({ title, content, submitLabel: "Übernehmen", submit });
  search.addEventListener("input", showEntries);
  showEntries();
  server.catalogue().then(
    ({ types }) => {
      entries = [...entries, ...types];
      showEntries();
    },
    (error) => dialog.showFault(error.message),
  );
}
