import { choiceField, flagField, row } from "./fields.js";

const holds = (preset, holder) =>
  Object.entries(preset.values).every(([key, value]) => (holder?.[key] ?? null) === value);

/**
 * The presets of one topic, for the object at `base` ("" for the whole draft).
 * The ids of those in use are listed at `list`; `extra(preset)` gives further values to set.
 */
export function presetField(draft, presets, { topic, label, base, list, extra }) {
  const offered = presets.filter((preset) => preset.topic === topic);
  const taken = draft.get(list) ?? [];
  const holder = () => (base ? draft.get(base) : draft.value);
  const options = offered.map((preset) => [preset, preset.unverified ? `${preset.name} †` : preset.name]);

  const choose = (preset) => {
    // Another period may still rest on an earlier choice, unless this one has the same values.
    const replaced = (id) =>
      offered.some((other) => other.id === id && holds(other, { ...holder(), ...preset?.values }));
    const values = Object.entries({ ...preset?.values, ...(preset && extra?.(preset)) });
    draft.restructure({
      [list]: [...(preset ? [preset.id] : []), ...taken.filter((id) => !replaced(id))],
      ...Object.fromEntries(values.map(([key, value]) => [base ? `${base}.${key}` : key, value ?? undefined])),
    });
  };
  const field = choiceField(`${base}.${topic}-preset`, label, [[null, "eigene Werte"], ...options], null, choose);
  // A value that is typed over is no longer the preset's.
  draft.watch(() => {
    const current = offered.findIndex((preset) => taken.includes(preset.id) && holds(preset, holder()));
    field.querySelector("select").selectedIndex = current + 1;
  });
  return field;
}

/** For each value marked † that the source still has, the author's word that it is right. */
export function confirmationFields(draft, presets) {
  return presets
    .filter(({ unverified, id }) => unverified && draft.get("presets")?.includes(id))
    .map((preset) => {
      const others = () => (draft.get("confirmed") ?? []).filter((id) => id !== preset.id);
      const confirm = (on) => draft.restructure({ confirmed: on ? [...others(), preset.id] : others() });
      const isConfirmed = Boolean(draft.get("confirmed")?.includes(preset.id));
      const label = `† geprüft: ${preset.topic === "peak" ? "Spitze, " : ""}${preset.name}`;
      const box = flagField(`confirmed.${preset.id}`, label, isConfirmed, confirm);
      const holders = () => ["day", "sunday", "night"].map((key) => draft.get(key)).concat(draft.value);
      draft.watch(() => (box.style.display = holders().some((holder) => holds(preset, holder)) ? "" : "none"));
      return row(box);
    });
}
