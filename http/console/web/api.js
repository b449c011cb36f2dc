/** Calls to the server that the page came from. Paths are relative, so a proxy may add a prefix. */
import { recall, remember } from "./storage.js";

/** @import { Problem } from "goapd-api" */

/**
 * @typedef {object} Call
 * @property {string} method
 * @property {string} path
 * @property {string | object} [body] Text is YAML; anything else is sent as JSON.
 * @property {Record<string, string>} [headers]
 */

const CALLS_KEPT = 50;

/** The latest calls, oldest first. The status is 0 where there was no reply. */
export const history = /** @type {{call: Call, status: number}[]} */ ([]);

/** Has an `unauthorized` event for each call that needed another key. */
export const events = new EventTarget();

let key = /** @type {string} */ (recall("key", "sessionStorage") ?? "");

export class ApiError extends Error {
  /** @param {Pick<Problem, "status" | "code" | "detail" | "diagnostics">} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/**
 * @param {unknown} error
 * @param {string} code
 */
export function hasCode(error, code) {
  return error instanceof ApiError && error.problem.code === code;
}

/**
 * A tag for paths, which encodes each value that is put into one.
 * @param {TemplateStringsArray} parts
 * @param {...(string | number)} values
 */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/**
 * Keeps the key until the tab closes, if the server accepts it.
 * @param {string} candidate
 */
export async function useKey(candidate) {
  if (!/^[ -~]*$/.test(candidate)) {
    throw new Error("An API key has only ASCII letters, digits and punctuation.");
  }
  if (candidate !== "") {
    await send({ method: "GET", path: "v1/documents?limit=1" }, candidate);
  }
  key = candidate;
  remember("key", key || null, "sessionStorage");
}

/** @param {Call} call */
function contentOf({ body, headers }) {
  if (body === undefined) {
    return { headers: { ...headers } };
  }
  const isYaml = typeof body === "string";
  return {
    headers: { "Content-Type": isYaml ? "application/yaml" : "application/json", ...headers },
    body: isYaml ? body : JSON.stringify(body),
  };
}

/** @param {Response} response */
async function problemOf(response) {
  const { status, headers } = response;
  return headers.get("Content-Type") === "application/problem+json"
    ? /** @type {Problem} */ (await response.json())
    : { status, code: "bad_gateway", detail: `The server answered with status ${status}.` };
}

/**
 * Throws an ApiError unless the call succeeds.
 * @param {Call} call
 * @param {string} [secret]
 */
export async function send(call, secret = key) {
  const { headers, body } = contentOf(call);
  const response = await fetch(call.path, {
    method: call.method,
    headers: secret ? { ...headers, Authorization: `Bearer ${secret}` } : headers,
    body,
    cache: "no-store",
  }).catch(() => null);
  history.push({ call, status: response?.status ?? 0 });
  history.splice(0, history.length - CALLS_KEPT);
  if (!response) {
    throw new ApiError({ status: 0, code: "offline", detail: "The server cannot be reached." });
  }
  if (response.status === 401) {
    events.dispatchEvent(new Event("unauthorized"));
  }
  if (!response.ok) {
    throw new ApiError(await problemOf(response));
  }
  return response;
}

/**
 * @param {Call} call
 * @returns {Promise<any>}
 */
export async function json(call) {
  return (await send(call)).json();
}

/** @param {string} path */
export function get(path) {
  return json({ method: "GET", path });
}

/** @param {string} word */
function shellQuoted(word) {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * The key is left to a variable, since commands get pasted into chats and tickets.
 * @param {Call} call
 */
export function asCurl(call) {
  const { headers, body } = contentOf(call);
  const method = call.method === "GET" ? "" : `-X ${call.method} `;
  return [
    `curl ${method}${shellQuoted(new URL(call.path, document.baseURI).href)}`,
    ...(key ? ['-H "Authorization: Bearer $GOAPD_KEY"'] : []),
    ...Object.entries(headers).map(([name, value]) => `-H ${shellQuoted(`${name}: ${value}`)}`),
    ...(body === undefined ? [] : [`--data-raw ${shellQuoted(body)}`]),
  ].join(" \\\n  ");
}
