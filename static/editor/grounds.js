import { formatNumber, formatPlain } from "../web/numbers.js";
import { nameOf } from "./editing.js";
import { anchorOf } from "./map/object_layers.js";
import { distance } from "./map/plane.js";

// A correction of a few metres leaves an object on the same ground.
const SAME_PLACE = 5;
const PROFILE_KEYS = { turbines: "source", sources: "source", receivers: "receiver" };
const PROFILE_INPUTS = ["ground", "height", "hub_height"];

const placeOf = (kind, object) => anchorOf(kind.geometry.get(object));

/** Watches over what holds for one place only: typed ground heights and printed path profiles. */
export class Grounds {
  #bench;
  /** By collection and id: the {ground, place, crs} where a height was last known to hold. */
  #origins;
  #borrowed = null;

  constructor(bench) {
    this.#bench = bench;
    this.#origins = bench.preferences.get("grounds") ?? {};
  }

  /** The ground that a new object at `point` starts with: none with terrain or on a flat site, else the nearest. */
  near(point) {
    this.#borrowed = null;
    if (this.#bench.store.document.terrain) return undefined;
    for (const { kind, object } of this.#bench.layers.entries()) {
      const ground = kind.ground?.get(object);
      if (ground == null) continue;
      const place = this.#originOf(kind, object)?.place ?? placeOf(kind, object);
      const apart = distance(place, point);
      if (!(apart >= this.#borrowed?.apart)) this.#borrowed = { ground, place, apart };
    }
    return this.#borrowed?.ground;
  }

  /** Why an object's ground height should be checked, or null. */
  doubt(kind, object) {
    const origin = this.#originOf(kind, object);
    const apart = origin ? distance(origin.place, placeOf(kind, object)) : 0;
    if (apart <= SAME_PLACE) return null;
    return `Bitte prüfen: Diese Geländehöhe gehört zu einer ${formatNumber(apart, 0)} m entfernten Stelle.`;
  }

  /** The ways to settle a doubt, as commands for selected rows. */
  actions(kind) {
    const { store, editing, tables } = this.#bench;
    const confirm = (objects) => {
      for (const object of objects) this.#remember(kind, object, placeOf(kind, object));
      tables.update();
    };
    const fromTerrain = (objects) => {
      const without = objects.map((object) => kind.ground.set(object, undefined));
      editing.replace(kind, objects, without, "auf das Geländemodell gesetzt");
    };
    return [
      { label: "Geländehöhe bestätigen", run: confirm, enabled: (objects) => objects.some((o) => this.doubt(kind, o)) },
      { label: "Höhe aus dem Geländemodell nehmen", run: fromTerrain, enabled: () => Boolean(store.document.terrain) },
    ];
  }

  added(kind, objects) {
    const borrowed = this.#borrowed;
    this.#borrowed = null;
    if (!borrowed || !kind.ground) return;
    const takers = objects.filter((object) => kind.ground.get(object) === borrowed.ground);
    for (const object of takers) this.#remember(kind, object, borrowed.place);
    this.#warn(kind, takers, "ist vom nächsten Objekt übernommen");
  }

  copied(kind, originals, copies) {
    if (!kind.ground) return;
    copies.forEach((copy, at) => this.#carryOver(kind, originals[at], copy));
    this.#warn(kind, copies, "ist die des Originals");
  }

  changed(kind, originals, changed) {
    if (!kind.geometry) return;
    const hasMoved = (object, at) => distance(placeOf(kind, originals[at]), placeOf(kind, object)) > 0;
    if (kind.ground) {
      changed.forEach((object, at) => {
        const kept = kind.ground.get(object) === kind.ground.get(originals[at]);
        if (kept && (hasMoved(object, at) || object.id !== originals[at].id))
          this.#carryOver(kind, originals[at], object);
      });
      this.#warn(kind, changed.filter(hasMoved), "stammt noch vom alten Standort");
    }
    const differs = (object, at) =>
      hasMoved(object, at) || PROFILE_INPUTS.some((key) => object[key] !== originals[at][key]);
    this.#warnOfProfiles(kind, changed.filter(differs));
  }

  #originOf(kind, object) {
    const origin = this.#origins[`${kind.collection}/${object.id}`];
    const holds = origin?.ground === kind.ground.get(object) && origin?.crs === this.#bench.store.document.crs;
    return holds ? origin : undefined;
  }

  #carryOver(kind, from, to) {
    this.#remember(kind, to, this.#originOf(kind, from)?.place ?? placeOf(kind, from));
  }

  #remember(kind, object, place) {
    const { store, preferences } = this.#bench;
    const ground = kind.ground.get(object);
    if (ground == null) return;
    this.#origins[`${kind.collection}/${object.id}`] = { ground, place, crs: store.document.crs };
    preferences.set("grounds", this.#origins);
  }

  #warn(kind, candidates, cause) {
    const { store, notify } = this.#bench;
    const objects = candidates.filter((object) => this.doubt(kind, object));
    if (!objects.length) return;
    const [confirm, fromTerrain] = this.actions(kind);
    const { label, run } = store.document.terrain ? fromTerrain : confirm;
    const current = () => objects.map(({ id }) => store.get(kind.collection, id)).filter(Boolean);
    const value = objects.length === 1 ? ` (${formatPlain(kind.ground.get(objects[0]))} m ü. NHN)` : "";
    // The notice may go: the cell stays marked.
    const options = { kind: "warning", topic: "ground", lasting: false, action: { label, run: () => run(current()) } };
    notify(`${nameOf(kind, objects)}: Die Geländehöhe${value} ${cause}.`, options);
  }

  #warnOfProfiles(kind, objects) {
    const { store, notify } = this.#bench;
    const ids = new Set(objects.map(({ id }) => id));
    const isStale = (profile) => ids.has(profile[PROFILE_KEYS[kind.collection]]);
    const stale = store.list("path_profiles").filter(isStale);
    if (!stale.length) return;
    const run = () => {
      const after = store.list("path_profiles").filter((profile) => !isStale(profile));
      store.apply("Pfadprofile verworfen", [{ collection: "path_profiles", id: null, after }]);
    };
    const text =
      `${nameOf(kind, objects)}: Für ${stale.length === 1 ? "einen Pfad" : `${stale.length} Pfade`} wird weiter mit ` +
      "der mittleren Höhe aus dem Ausdruck gerechnet, die für die alte Lage und Höhe galt.";
    notify(text, { kind: "warning", topic: `profiles ${[...ids]}`, action: { label: "Pfadprofile verwerfen", run } });
  }
}
