import { ApiError, getJson, postJson } from "../web/http.js";

const PATIENCE_MS = 60_000;

/** Resolves with the answer, with {message, problems} for bad input, or with {outage} if trying again may help. */
async function answerOf(request) {
  try {
    return await request;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const { status, message, problems } = error;
    return [400, 413].includes(status) ? { message, problems } : { outage: message };
  }
}

/** The workbench's requests. `base` is the page's own path. */
export function serverAt(base) {
  // A request that hangs would hold up every later save.
  const limited = () => ({ signal: AbortSignal.timeout(PATIENCE_MS) });
  const query = (values) => new URLSearchParams(values);
  return {
    state: (revision) => answerOf(getJson(`${base}stand/?${query({ revision })}`, limited())),
    save: (revision, changes) => answerOf(postJson(`${base}speichern/`, { revision, changes }, limited())),
    levels: (dragged, known) =>
      answerOf(
        dragged
          ? postJson(`${base}vorschau/`, dragged)
          : getJson(`${base}pegel/${known ? `?${query({ bekannt: known })}` : ""}`, { headers: { Prefer: "respond-async" } }),
      ),
    ranking: (receiver) => answerOf(getJson(`${base}rangfolge/?${query({ receiver })}`)),
    // These throw ApiError.
    places: (text) => postJson(`${base}koordinaten/`, { text }),
    place: ([x, y]) => getJson(`${base}ort/?${query({ x, y })}`),
    pastedRows: (pasted) => postJson(`${base}zeilen/`, pasted),
    catalogue: () => getJson(`${base}katalog/`),
    catalogueType: (key) => getJson(`${base}katalog/typ/?${query({ key })}`),
    mode: (stored, values) => postJson(`${base}modus/`, { stored, values }),
    modeTable: (pasted) => postJson(`${base}modi/`, pasted),
    conversion: (crs) => getJson(`${base}umrechnung/?${query({ crs })}`),
  };
}
