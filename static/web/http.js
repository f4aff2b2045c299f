/** Requests to our own server, with the CSRF token and its one shape of error. */

/** A message names the project file's keys, as in "Einwirkzeit (hours)". A page has its own fields instead. */
export const withoutKeys = (text) => text?.replace(/(„[^“]*“)| \([a-z][a-z_]+\)/g, "$1");

export class ApiError extends Error {
  /** `status` is 0 when the server could not be reached. */
  constructor(status, { code, detail, problems = [] }) {
    super(withoutKeys(detail));
    const worded = problems.map((problem) => ({ ...problem, message: withoutKeys(problem.message) }));
    Object.assign(this, { status, code, problems: worded });
  }
}

const OFFLINE = { code: "offline", detail: "Der Server ist nicht erreichbar. Bitte prüfen Sie die Verbindung." };
const SIGNED_OUT = {
  code: "not_authenticated",
  detail: "Sie sind nicht mehr angemeldet. Melden Sie sich in einem neuen Tab an und versuchen Sie es noch einmal.",
};

export function csrfToken() {
  // The cookie comes first: signing in again in another tab replaces the token.
  const cookie = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  return cookie?.[1] ?? document.querySelector('meta[name="csrf-token"]').content;
}

/** Sends `body` as JSON, or as it is if it is FormData. Resolves with the answer's JSON, or null. */
export async function request(url, { method = "GET", body, signal, headers: more } = {}) {
  const headers = { Accept: "application/json", "X-CSRFToken": csrfToken(), ...more };
  if (body !== undefined && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  let response, content;
  try {
    response = await fetch(url, { method, headers, body, signal });
    content = response.headers.get("Content-Type")?.includes("json") ? await response.json() : null;
  } catch (error) {
    throw error.name === "AbortError" ? error : new ApiError(0, OFFLINE);
  }
  if (response.status === 401 || (response.redirected && content === null)) throw new ApiError(401, SIGNED_OUT);
  if (response.ok) return content;
  const unexplained = { code: "server_error", detail: `Der Server meldet den Fehler ${response.status}.` };
  throw new ApiError(response.status, content?.detail ? content : unexplained);
}

export const getJson = (url, options) => request(url, options);
export const postJson = (url, body, options) => request(url, { ...options, method: "POST", body });
