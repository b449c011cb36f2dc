/**
 * A draft: one document's text as it is being edited, and the stored revision that it started from.
 *
 * Edits go into the browser's storage as they are typed, so they outlive the tab. Saving replaces
 * only the revision that the draft started from, so nobody's work is overwritten unasked.
 */
import { ApiError, get, hasCode, json, path, send } from "./api.js";
import { recall, recallNames, remember } from "./storage.js";

/** @import { Document } from "goapd-api" */

/**
 * The encodings that the server reads. What is saved is always UTF-8.
 * @param {ArrayBuffer} bytes
 */
function decode(bytes) {
  const [first, second] = new Uint8Array(bytes);
  if (first === 0xff || second === 0) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if (first === 0xfe || first === 0) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * The current revision with its text, or null if there is no such document.
 * @param {string} id
 */
export async function fetchStored(id) {
  try {
    /** @type {Document} */
    const { revision, path: file, created_at: savedAt } = await get(path`v1/documents/${id}`);
    const source = path`v1/documents/${id}/source?revision=${revision}`;
    const text = decode(await (await send({ method: "GET", path: source })).arrayBuffer());
    const newline = text.includes("\r\n") ? "\r\n" : "\n";
    return { revision, file, savedAt, newline, text: text.replace(/\r\n?/g, "\n") };
  } catch (error) {
    if (hasCode(error, "unknown_document")) {
      return null;
    }
    throw error;
  }
}

/** The ids of the documents that have unsaved edits in this browser. */
export function draftIds() {
  return recallNames("draft.");
}

export class Draft {
  /** @type {Awaited<ReturnType<typeof fetchStored>>} */
  stored = null;

  /** The revision that the edits were made to; 0 for a new document. */
  #base = 0;

  /** What this tab last put into storage. Another tab's draft is not this one's to remove. */
  #kept = /** @type {string | null} */ (null);

  /** @param {string} id */
  constructor(id) {
    /** @type {{text: string, base: number} | null} */
    const earlier = recall(`draft.${id}`);
    this.id = id;
    this.doc = new CodeMirror.Doc(earlier?.text ?? "", "yaml");
    this.#base = earlier?.base ?? 0;
    this.#kept = earlier?.text ?? null;
  }

  get text() {
    return this.doc.getValue();
  }

  get file() {
    return this.stored?.file ?? `${this.id}.yml`;
  }

  get isEdited() {
    return this.text !== (this.stored?.text ?? "");
  }

  /** Whether closing the tab would lose edits: storage is full, or another tab has used it since. */
  get isAtRisk() {
    return this.isEdited && recall(`draft.${this.id}`)?.text !== this.text;
  }

  keep() {
    if (this.isEdited) {
      this.#kept = this.text;
      remember(`draft.${this.id}`, { text: this.text, base: this.#base });
      return;
    }
    this.#base = this.stored?.revision ?? 0;
    if (recall(`draft.${this.id}`)?.text === this.#kept) {
      remember(`draft.${this.id}`, null);
    }
  }

  /** Learns what the server has now, and follows it unless there are edits. */
  async refresh() {
    const before = this.stored;
    const stored = await fetchStored(this.id);
    if (this.stored !== before) {
      return; // A save, or another refresh, came in between and knows better.
    }
    const wasEdited = this.isEdited;
    this.stored = stored;
    if (!wasEdited && stored) {
      this.discard();
      if (!before) {
        this.doc.clearHistory();
      }
    }
  }

  /** Goes back to the stored text, in a way that can be undone. */
  discard() {
    const text = this.stored?.text ?? "";
    if (this.text !== text) {
      const cursor = this.doc.getCursor();
      this.doc.replaceRange(text, { line: 0, ch: 0 }, { line: this.doc.lineCount(), ch: 0 });
      this.doc.setCursor(cursor);
    }
    this.keep();
  }

  /** Takes the edits to be meant for the revision that is stored now. */
  rebase() {
    this.#base = this.stored?.revision ?? 0;
  }

  /** Fails with `revision_mismatch` if the document has changed since the edits began. */
  async save() {
    const text = this.text;
    const newline = this.stored?.newline ?? "\n";
    if (this.#base === 0 && (await fetchStored(this.id))) {
      throw new ApiError({ status: 412, code: "revision_mismatch", detail: "It exists by now." });
    }
    /** @type {Document} */
    const {
      revision,
      path: file,
      created_at: savedAt,
    } = await json({
      method: "PUT",
      path: path`v1/documents/${this.id}`,
      headers: this.#base > 0 && this.stored ? { "If-Match": `"${this.#base}"` } : {},
      body: text.replaceAll("\n", newline),
    });
    this.stored = { revision, file, savedAt, newline, text };
    this.#base = revision;
    this.keep();
  }
}
