// The studio's server, and the shapes of what it sends. Points are about the scene's origin.

/**
 * @typedef {import("../viewport.js").Point} Point
 * @typedef {{storey: number, turned_over: boolean, points: Point[], pivots: number[]}} Layout
 *   Where each mark of a capture lies. Pivots are indices of marks.
 * @typedef {{status: string, bends: boolean, stretches: boolean, times: number[],
 *   rivals: {probability: number, layout: Layout}[], adrift: Layout | null,
 *   by_hand: Layout | null}} Part
 *   Its first marks are those of its path, one for each time. The rest are on surfaces.
 * @typedef {{id: string, text: string, written: string, moment: number | null, storey: string,
 *   x: number, y: number, on_path: boolean}} Note In the plan's own frame.
 * @typedef {import("../shapes.js").Storey} Storey
 * @typedef {{time: number, file: string}} Frame
 * @typedef {{plan: string, capture: string, folder: string, origin: Point, metric: boolean,
 *   revision: number, doubts: string[], notes: Note[], frames: Frame[], has_model_views: boolean,
 *   storeys: Storey[],
 *   parts: Part[]}} Scene A storey with no walls is null.
 * @typedef {{phase: "start" | "working" | "open", stage: string, done: number, error: string}} State
 */

const token = new URLSearchParams(location.search).get("token") ?? "";
const NO_ANSWER = "The studio does not answer. Is `onplan studio` still running?";

/**
 * @param {string} route
 * @param {unknown} [body] If there is one, it is posted.
 * @returns {Promise<any>} Rejected with the server's own words.
 */
export async function ask(route, body) {
  const response = await fetch(route, {
    method: body === undefined ? "GET" : "POST",
    headers: { "X-Token": token, "Content-Type": "application/json" },
    body: JSON.stringify(body),
  }).catch(() => Promise.reject(new Error(NO_ANSWER)));
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/**
 * @param {string} role
 * @param {string} name
 * @param {Blob} file
 * @param {(bytes: number) => void} onProgress
 * @returns {Promise<void>}
 */
export function upload(role, name, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest(); // `fetch` tells nothing of an upload's progress.
    request.open("PUT", `/api/upload?role=${role}&name=${encodeURIComponent(name)}`);
    request.setRequestHeader("X-Token", token);
    request.responseType = "json";
    request.upload.onprogress = (event) => onProgress(event.loaded);
    request.onerror = () => reject(new Error(`${name} could not be sent. ${NO_ANSWER}`));
    request.onload = () =>
      request.status === 200 ? resolve() : reject(new Error(request.response?.error));
    request.send(file);
  });
}

/** @param {string} name Of a file in the result folder. */
export const fileUrl = (name) => `/files/${encodeURI(name)}?token=${token}`;

/** @param {number} time Of a frame. */
export const modelViewUrl = (time) =>
  `/api/view?time=${time.toFixed(6)}&fresh=${Date.now()}&token=${token}`;
