import { groundColumn } from "../../editor/columns.js";

export const numberColumn = (key, label, unit, width, more) => ({
  key,
  label,
  unit,
  type: "number",
  decimals: 2,
  width,
  ...more,
});

/** A copy of `object` with that key set, or without it for an empty value. */
export function withKey(object, key, value) {
  const { [key]: _, ...others } = object;
  return value == null ? others : { ...object, [key]: value };
}

export const onColumn = {
  key: "on",
  label: "Steht auf",
  title: "Die Kennung eines Gebäudes. Die Höhe zählt dann ab seinem Dach",
  type: "text",
  width: 72,
};

export const ownGround = {
  get: (object) => object[groundColumn.key],
  set: (object, value) => withKey(object, groundColumn.key, value),
};

/** The geometry of an object that keeps its points under one key. */
export const outline = (shape, key) => ({
  get: (object) => ({ shape, points: object[key] }),
  set: (object, points) => ({ ...object, [key]: points }),
});
