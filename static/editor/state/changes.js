// A change is {collection, id, before, after, index}: null `before` adds, null `after` deletes, and a null
// `id` replaces a top-level key. Documents are never modified, so identity tells what changed.

const isObject = (value) => value !== null && typeof value === "object";

/** Deep equality. Null is not a missing key: a source with `sunday: null` is silent, one without runs as by day. */
export function same(first, second) {
  if (first === second) return true;
  if (!isObject(first) || !isObject(second)) return false;
  return Object.keys({ ...first, ...second }).every((key) => same(first[key], second[key]));
}

const indexes = new WeakMap();

export function positionIn(document, collection, id) {
  const list = document[collection];
  if (!list) return undefined;
  if (!indexes.has(list)) indexes.set(list, new Map(list.map((object, position) => [object.id, position])));
  return indexes.get(list).get(id);
}

export function lookUp(document, collection, id) {
  const found = id === null ? document[collection] : document[collection]?.[positionIn(document, collection, id)];
  return found ?? null;
}

export function withChanges(document, changes) {
  const next = { ...document };
  for (const collection of new Set(changes.map((change) => change.collection))) {
    const own = changes.filter((change) => change.collection === collection);
    next[collection] = own[0].id === null ? own.at(-1).after : changedList(document[collection] ?? [], own);
  }
  return next;
}

function changedList(list, changes) {
  const replacements = new Map(changes.map((change) => [change.id, change.after]));
  const present = new Set(list.map((object) => object.id));
  const next = list.map((object) => (replacements.has(object.id) ? replacements.get(object.id) : object));
  const kept = next.filter(Boolean);
  const added = changes.filter((change) => change.after && !present.has(change.id));
  for (const change of added) kept.splice(change.index ?? kept.length, 0, change.after);
  return kept;
}

const idAfter = (change) => (change.id === null ? null : (change.after?.id ?? change.id));

/** Deleted objects come back from the top down, so that each finds its `index`. */
export function inverse(changes) {
  return changes
    .map((change) => ({ ...change, id: idAfter(change), before: change.after, after: change.before }))
    .sort((a, b) => (a.index ?? -1) - (b.index ?? -1));
}

/** The same intention on `document`: only the keys that a change touched are set again. */
export function replayed(changes, document) {
  return changes
    .map((change) => {
      const { collection, id, before, after } = change;
      const current = lookUp(document, collection, id);
      const mergeable = [before, after, current].every((value) => isObject(value) && !Array.isArray(value));
      if (!mergeable) return { ...change, before: current };
      const merged = { ...current };
      for (const key of Object.keys({ ...before, ...after })) {
        if (!same(before[key], after[key])) merged[key] = after[key];
      }
      return { ...change, before: current, after: merged };
    })
    .filter((change) => !same(change.before, change.after));
}

/** Whether `document` already is as the changes would leave it. */
export function alreadyIn(document, changes) {
  const underNewIds = changes.map((change) => ({ ...change, id: idAfter(change) }));
  return replayed(underNewIds, document).length === 0;
}

/** `next`, made of the objects of `previous` wherever they are equal, so that views redraw only the rest. */
export function sharing(previous, next) {
  const shared = {};
  for (const [key, value] of Object.entries(next)) {
    if (same(previous[key], value)) shared[key] = previous[key];
    else if (Array.isArray(value) && value[0]?.id !== undefined) {
      shared[key] = value.map((object) => {
        const known = lookUp(previous, key, object.id);
        return same(known, object) ? known : object;
      });
    } else shared[key] = value;
  }
  return shared;
}
