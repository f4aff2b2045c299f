/** Opens the editor at the object that its address names, as the page of open points links to it. */

/** @typedef {{columns: {key: string}[], details?: unknown}} Kind */
/**
 * @typedef {object} Bench
 * @property {Map<string, Kind>} kinds
 * @property {{get(collection: string, id: string): unknown}} store
 * @property {{goTo(collection: string): void}} tables
 * @property {(collection: string, id: string, key?: string) => void} reveal
 * @property {(collection: string, id: string) => void} openDetails
 */

/**
 * A key without a column of its own is in the object's form.
 * @param {Bench} bench
 * @param {string} search The address's query.
 */
export function followLink(bench, search) {
  const query = new URLSearchParams(search);
  const [collection, id, key] = [query.get("liste") ?? "", query.get("objekt"), query.get("feld")];
  const kind = bench.kinds.get(collection);
  if (!kind) return;
  if (id === null || !bench.store.get(collection, id)) {
    bench.tables.goTo(collection);
  } else if (key && kind.columns.some((column) => column.key === key)) {
    bench.reveal(collection, id, key);
  } else {
    bench.reveal(collection, id);
    if (kind.details) bench.openDetails(collection, id);
  }
}
