import { getJson } from "./http.js";

const FIRST_PAUSE_MS = 150;
const LONGEST_PAUSE_MS = 1000;

/** Polls a job until it has ended, and resolves with it. It outlasts a restart of the server. */
export async function followJob(url, onProgress = () => {}) {
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(1.5 * pause, LONGEST_PAUSE_MS)) {
    try {
      const job = await getJson(url);
      onProgress(job);
      if (!job.is_open) return job;
    } catch (error) {
      const passes = error.status === 0 || error.status === 429 || error.status >= 500;
      if (!passes) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
