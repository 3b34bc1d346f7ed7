// Talking to the venue.

const RETRY_MS = 2000;
const POLL_MS = 2000;
/** A stream says the time four times a second, so one that is silent for this long is stale. */
const SILENCE_MS = 3000;

export class Problem extends Error {
  /** @param {string} reason @param {Values} [fields] */
  constructor(reason, fields = {}) {
    super(reason);
    this.fields = fields;
  }
}

/** @param {unknown} error */
export const reasonOf = (error) =>
  error instanceof Problem ? error.message : "the venue cannot be reached";

/** What the frame around the screens hears of. */
export const link = {
  token: "",
  /** @type {(clock: Clock) => void} */
  tick: () => {},
  /** @type {(reason: string) => void} */
  lost: () => {},
  /** The session may have changed. @type {() => void} */
  renew: () => {},
};

/** @type {(path: string, query?: Values) => string} */
const url = (path, query) => `/api/${path}?${new URLSearchParams(query)}`;

/** @type {(url: string, init?: RequestInit) => Promise<Response>} */
async function ask(url, init) {
  const response = await fetch(url, init);
  if (response.ok) return response;
  if (response.status === 401) link.renew();
  const { error, fields } = await response.json();
  throw new Problem(error, fields);
}

/** @template T @param {string} path @param {Values} [query] @returns {Promise<T>} */
export async function get(path, query) {
  const body = await (await ask(url(path, query))).json();
  if (body.clock) link.tick(body.clock);
  return body;
}

/** @type {(path: string, values: Values) => Promise<Outcome>} */
export async function post(path, values) {
  const headers = { "content-type": "application/json", "x-recinto-token": link.token };
  try {
    return await (
      await ask(url(path), { method: "POST", headers, body: JSON.stringify(values) })
    ).json();
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem("the venue did not answer; see whether it was done before you try again");
  }
}

/** @type {(path: string, query: Values) => Promise<void>} */
export async function download(path, query) {
  const response = await ask(url(path, query));
  const anchor = document.createElement("a");
  anchor.download = response.headers.get("content-disposition")?.split('"')[1] ?? "report";
  anchor.href = URL.createObjectURL(await response.blob());
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

/**
 * Shows what `path` has, now and every so often. Returns a way to look again at once.
 * @template T @param {string} path @param {AbortSignal} signal @param {(body: T) => void} show
 */
export function poll(path, signal, show) {
  const look = () =>
    get(path).then(
      (body) => signal.aborted || show(/** @type {T} */ (body)),
      (error) => signal.aborted || link.lost(reasonOf(error)),
    );
  const timer = setInterval(look, POLL_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  look();
  return look;
}

/**
 * Keeps a screen up to date, by giving each part that changes to its painter. A hidden tab lets go
 * of its stream, since a browser has few connections to share. Returns a way to change the query.
 * @template Parts
 * @param {string} path @param {Values} query @param {AbortSignal} signal
 * @param {{[Name in keyof Parts]: (part: Parts[Name], clock: Clock) => void} & {clock?: (clock: Clock) => void}} painters
 */
export function live(path, query, signal, painters) {
  let attempt = new AbortController();
  /** @param {Values} [changes] */
  const open = (changes) => {
    attempt.abort();
    if (signal.aborted || document.hidden) return;
    const own = (attempt = new AbortController());
    read(url(path, Object.assign(query, changes)), own.signal, (parts) => {
      link.tick(parts.clock);
      for (const [name, part] of Object.entries(parts)) Object(painters)[name]?.(part, parts.clock);
    }).catch((error) => {
      if (own.signal.aborted) return;
      link.lost(reasonOf(error));
      setTimeout(() => own.signal.aborted || open(), RETRY_MS);
    });
  };
  signal.addEventListener("abort", () => attempt.abort());
  document.addEventListener("visibilitychange", () => open(), { signal });
  open();
  return open;
}

/** @type {(url: string, signal: AbortSignal, take: (parts: {clock: Clock}) => void) => Promise<never>} */
async function read(url, signal, take) {
  const reader = (await ask(url, { signal })).body
    ?.pipeThrough(new TextDecoderStream())
    .getReader();
  for (let unread = ""; ;) {
    const silence = setTimeout(() => link.lost("the venue is not answering"), SILENCE_MS);
    const chunk = await reader?.read().finally(() => clearTimeout(silence));
    if (!chunk || chunk.done) throw new Problem("the venue has closed the connection");
    const events = (unread + chunk.value).split("\n\n");
    unread = events.pop() ?? "";
    for (const parts of events.map((event) => JSON.parse(event.slice("data: ".length)))) {
      if (parts.error) throw new Problem(parts.error);
      take(parts);
    }
  }
}
