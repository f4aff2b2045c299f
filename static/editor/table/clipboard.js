// Copying and pasting blocks of cells, as spreadsheets exchange them: tabs between cells, a line for each row.
import { parseNumber } from "../../web/numbers.js";
import { CellError, headingOf, isEditable, textOf, withText } from "./cells.js";

export const gridOf = new WeakMap();

// A focused element that cannot be typed in does not get these events itself.
document.addEventListener("copy", (event) => {
  const grid = gridOf.get(document.activeElement);
  if (!grid?.targets().length) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", copied(grid));
});
document.addEventListener("paste", (event) => {
  const grid = gridOf.get(document.activeElement);
  if (!grid) return;
  event.preventDefault();
  grid.paste(event.clipboardData.getData("text/plain"));
});

/** The active cell, or with several rows selected all of them under their headings. */
function copied(grid) {
  const objects = grid.targets();
  const cell = (column, object) => {
    const text = textOf(column, object, true).replace(/[\t\r\n]+/g, " ");
    // A spreadsheet would run such a text as a formula.
    return column.type !== "number" && /^[\s"]*[=+\-@]/.test(text) ? `'${text}` : text;
  };
  if (objects.length === 1) return cell(grid.columns[grid.active.column], objects[0]);
  const lines = objects.map((object) => grid.columns.map((column) => cell(column, object)));
  return [grid.columns.map(headingOf), ...lines].map((cells) => cells.join("\t")).join("\n");
}

function split(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"(?=[\t\n])|([^\t\n]*))([\t\n])/gy;
  for (const [, quoted, bare, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n$/, "")}\n`.matchAll(cells)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/^'(?=[=+\-@])/, ""));
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

export async function pasteInto(grid, text) {
  if (!text.trim()) return;
  const { rows, columns, active, spec, bench } = grid;
  const block = split(text);
  if (block.length === 1 && block[0].length === 1 && rows[active.row]) {
    const column = columns[active.column];
    return grid.fill(column, column.single ? [rows[active.row]] : grid.targets(), { text: block[0][0] });
  }
  const fits = active.row >= 0 && active.row + block.length <= rows.length;
  const isWord = (cell) => /^\s*\p{L}/u.test(cell) && Number.isNaN(parseNumber(cell, { hub: true }));
  const hasHeadings =
    block.length > 1 && block[0].some((cell, at) => columns[active.column + at]?.type === "number" && isWord(cell));
  if (spec.append?.paste && (!fits || hasHeadings || spec.append.takes?.(columns[active.column], block))) return spec.append.paste(text);
  if (!fits) throw new CellError(`Die ${block.length} Zeilen reichen über das Ende der Tabelle hinaus.`);
  if (block.some((cells) => active.column + cells.length > columns.length)) {
    throw new CellError("Der Block reicht über die letzte Spalte hinaus.");
  }
  const cellsOf = (texts) => texts.map((cell, at) => ({ column: columns[active.column + at], text: cell }));
  const originals = rows.slice(active.row, active.row + block.length);
  const set = (object, { column, text: entry }) => {
    if (isEditable(column, object)) return withText(column, object, entry);
    if (column.derived || ["", textOf(column, object, true)].includes(entry.trim())) return object;
    throw new CellError(`${object.id}: ${column.label} lässt sich nicht durch Einfügen ändern.`);
  };
  const changed = originals.map((object, row) => cellsOf(block[row]).reduce(set, object));
  if (!(await spec.save(originals, changed, "überschrieben")).ok) return;
  const names = cellsOf(block[0]).map(({ column }) => column.label);
  const where = originals.length === 1 ? originals[0].id : `${originals.length} Zeilen ab ${originals[0].id}`;
  bench.notify(`In ${where} überschrieben: ${names.join(", ")}. Strg+Z nimmt das zurück.`);
}
