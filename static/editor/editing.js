import { shifted } from "./map/gestures.js";
import { pixelsPerMetre } from "./map/plane.js";
import { prefixOf } from "./state/store.js";

const COPY_OFFSET_PIXELS = 24;
// What names an object of a collection: [list, key].
const REFERENCES = {
  turbines: [["path_profiles", "source"]],
  sources: [["path_profiles", "source"]],
  receivers: [
    ["path_profiles", "receiver"],
    ["claims", "receiver"],
  ],
};
const LIST_NAMES = { path_profiles: "Pfadprofile", claims: "Angaben des Gutachtens" };

export const nameOf = (kind, objects) =>
  objects.length === 1 ? `${kind.singular} „${objects[0].id}“` : `${objects.length} ${kind.label}`;

/** The edits that are the same for every kind of object. Each is one undo step. */
export class Editing {
  /** Functions of (collection, oldId, newId) that give further changes for a rename or deletion. */
  dependents = [];
  #bench;

  constructor(bench) {
    this.#bench = bench;
    bench.store.on("change", ({ changes }) => this.#keepSelection(changes));
  }

  selected() {
    const { store, selection } = this.#bench;
    return store.list(selection.collection).filter(({ id }) => selection.has(selection.collection, id));
  }

  add(kind, objects, label, further = []) {
    const { store, selection, grounds } = this.#bench;
    const { collection, prefix } = kind;
    const ids = objects.map(({ id }) => id).filter(Boolean);
    const named = objects.map((object) => {
      if (object.id) return object;
      ids.push(store.nextId(collection, prefix, ids));
      return { ...object, id: ids.at(-1) };
    });
    const changes = named.map((after) => ({ collection, id: after.id, before: null, after }));
    const saving = store.apply(label ?? `${nameOf(kind, named)} hinzugefügt`, [...further, ...changes]);
    selection.set(
      collection,
      named.map(({ id }) => id),
    );
    grounds.added(kind, named);
    return saving;
  }

  replace(kind, originals, changed, verb, further = []) {
    const { store, grounds, notify } = this.#bench;
    const { collection } = kind;
    if (verb === "verschoben" && kind.dropped) changed = changed.map((object, at) => kind.dropped(object, originals[at]));
    const renames = new Map(originals.map(({ id }, at) => [id, changed[at].id]).filter(([id, next]) => id !== next));
    const newIds = [...renames.values()];
    const taken = newIds.find((id, at) => store.get(collection, id) || newIds.indexOf(id) < at);
    if (taken !== undefined) {
      notify(`Nicht übernommen. Die Kennung „${taken}“ ist schon vergeben.`, { kind: "error" });
      return Promise.resolve({ ok: false });
    }
    const changes = originals.map((before, at) => ({ collection, id: before.id, before, after: changed[at] }));
    const followers = kind.followers?.(originals, changed) ?? [];
    const all = [...further, ...changes, ...followers, ...this.#references(collection, renames)];
    const saving = store.apply(`${nameOf(kind, originals)} ${verb}`, all);
    for (const name of new Set(followers.map((change) => change.collection)))
      this.#mention(followers.filter((change) => change.collection === name), saving);
    grounds.changed(kind, originals, changed);
    return saving;
  }

  /** Says which objects moved along with the edited ones. They are all of one kind. */
  async #mention(followers, saving) {
    const { kinds, grounds, notify } = this.#bench;
    const kind = kinds.get(followers[0].collection);
    const [originals, moved] = ["before", "after"].map((state) => followers.map((change) => change[state]));
    grounds.changed(kind, originals, moved);
    if ((await saving).ok) notify(`${nameOf(kind, moved)} mit verschoben.`, { topic: `followers ${kind.collection}` });
  }

  duplicate() {
    const { store, kinds, selection, map, grounds } = this.#bench;
    const kind = kinds.get(selection.collection);
    const originals = this.selected();
    if (!originals.length) return;
    const offset = Math.ceil(COPY_OFFSET_PIXELS / pixelsPerMetre(map));
    const ids = [];
    const copies = originals.map((original) => {
      ids.push(store.nextId(kind.collection, kind.geometry ? prefixOf(original.id) : `${original.id} Kopie `, ids));
      // The register's number belongs to one turbine only.
      const { register_id: _, ...copy } = kind.geometry ? shifted(kind, original, offset, -offset) : original;
      const named = { ...copy, id: ids.at(-1) };
      return kind.dropped?.(named, original) ?? named;
    });
    this.add(kind, copies, `${nameOf(kind, originals)} dupliziert`);
    grounds.copied(kind, originals, copies);
  }

  remove() {
    const { store, kinds, selection, notify } = this.#bench;
    const kind = kinds.get(selection.collection);
    const objects = this.selected();
    if (!objects.length) return;
    const { collection } = kind;
    const obstacle = objects.map((object) => kind.inUse?.(object)).find(Boolean);
    if (obstacle) return notify(`Nicht gelöscht. ${obstacle}`, { kind: "error" });
    const references = this.#references(collection, new Map(objects.map(({ id }) => [id, null])));
    const lost = references.map((change) => LIST_NAMES[change.collection]).filter(Boolean);
    const label = `${nameOf(kind, objects)} gelöscht`;
    store.apply(label, [...objects.map(({ id }) => ({ collection, id, after: null })), ...references]);
    notify(`${label}${lost.length ? `, dazu die ${lost.join(" und ")}` : ""}. Strg+Z nimmt das zurück.`, {
      topic: "deleted",
    });
  }

  nudge(dx, dy) {
    const kind = this.#bench.kinds.get(this.#bench.selection.collection);
    const objects = this.selected();
    if (!objects.length || !kind.geometry) return;
    this.replace(
      kind,
      objects,
      objects.map((object) => shifted(kind, object, dx, dy)),
      "verschoben",
    );
  }

  /** The changes that keep the project whole when ids change. `renames` maps each to its new one, or to null. */
  #references(collection, renames) {
    const { store } = this.#bench;
    const changes = [...renames].flatMap((ids) => this.dependents.flatMap((find) => find(collection, ...ids) ?? []));
    for (const [list, key] of REFERENCES[collection] ?? []) {
      const entries = store.list(list);
      if (!entries.some((entry) => renames.has(entry[key]))) continue;
      const renamed = entries.map((entry) =>
        renames.has(entry[key]) ? { ...entry, [key]: renames.get(entry[key]) } : entry,
      );
      changes.push({ collection: list, id: null, after: renamed.filter((entry) => entry[key] !== null) });
    }
    for (const photo of collection === "receivers" ? store.list("attachments") : []) {
      if (!renames.has(photo.receiver)) continue;
      changes.push({
        collection: "attachments",
        id: photo.id,
        after: { ...photo, receiver: renames.get(photo.receiver) },
      });
    }
    return changes;
  }

  #keepSelection(changes) {
    const { store, selection } = this.#bench;
    const { collection, ids } = selection;
    const own = changes.filter((change) => change.collection === collection && change.after);
    const renamed = new Map(own.map((change) => [change.id, change.after.id]));
    const kept = ids.map((id) => renamed.get(id) ?? id).filter((id) => store.get(collection, id));
    if (kept.length !== ids.length || kept.some((id, at) => id !== ids[at])) selection.set(collection, kept);
  }
}
