/** The left pane: picking a document, editing it with live diagnostics, and saving it. */
import { get, hasCode, json, path } from "./api.js";
import { ask, button, byId, fill, html, problem, toast } from "./dom.js";
import { Draft, draftIds, fetchStored } from "./draft.js";
import { Editor } from "./editor.js";
import { recall, remember } from "./storage.js";
import { Turns, debounced } from "./timing.js";

/** @import { DocumentPage, Validation } from "goapd-api" */

const CHECK_DELAY_MS = 250;

/** @param {string} id */
function starterText(id) {
  return `version: "2.0"
metadata:
  id: ${/^[A-Za-z][\w-]*$/.test(id) && id !== "null" ? id : JSON.stringify(id)}

goals:
  stay_fed:
    conditions: { fed: true }

flows:
  forage:
    goap:
      effects: { food: +1 }
      cost: 3
    actions:
      - harvest: { resource: berries }

  eat:
    goap:
      preconditions: { food: ">= 1" }
      effects: { food: -1, fed: true }
    actions:
      - consume: { item: berries }
`;
}

async function fetchIds() {
  const ids = [];
  for (let query = ""; ;) {
    /** @type {DocumentPage} */
    const page = await get(`v1/documents?limit=1000${query}`);
    ids.push(...page.items.map((item) => item.id));
    if (page.next_cursor === null) {
      return ids;
    }
    query = path`&cursor=${page.next_cursor}`;
  }
}

export class SourcePane {
  /** @type {Draft | null} */
  draft = null;

  #drafts = /** @type {Map<string, Draft>} */ (new Map());
  #storedIds = /** @type {string[]} */ ([]);
  #openings = new Turns();
  #checks = new Turns();
  #isSaving = false;
  #picker = byId("picker", HTMLSelectElement);
  #notice = byId("source-notice", HTMLElement);
  #onChange;

  /** @param {() => void} onChange Told of each edit, and of each other document or revision. */
  constructor(onChange) {
    const checkSoon = debounced(CHECK_DELAY_MS, () => this.#check());
    this.#onChange = onChange;
    this.editor = new Editor(() => {
      this.draft?.keep();
      this.#update();
      checkSoon();
    });
    this.#picker.onchange = () => (location.hash = path`#/documents/${this.#picker.value}`);
    byId("new", HTMLElement).onclick = () => this.#askForNew();
    byId("save", HTMLElement).onclick = () => this.save();
    byId("discard", HTMLElement).onclick = () => this.#discard();
    addEventListener("beforeunload", (event) => {
      if ([...this.#drafts.values()].some((draft) => draft.isAtRisk)) {
        event.preventDefault();
      }
    });
  }

  /** @param {string} [wanted] By default the document that was open last, or else the first. */
  async open(wanted) {
    const isLatest = this.#openings.take();
    try {
      this.#storedIds = await fetchIds();
      const ids = this.#ids();
      const last = this.draft?.id ?? recall("document");
      const id = wanted ?? (ids.includes(last) ? last : ids[0]);
      if (id !== undefined && !ids.includes(id)) {
        throw new Error(`There is no document '${id}'.`);
      }
      const draft = id === undefined ? null : this.#draftOf(id);
      await draft?.refresh();
      if (isLatest()) {
        this.#show(draft);
      }
    } catch (error) {
      const retry = button("Try again", () => this.open(wanted));
      fill(this.#notice, problem(error, retry));
      this.#update();
    }
  }

  async save() {
    const draft = this.draft;
    if (!draft?.isEdited || this.#isSaving) {
      return;
    }
    this.#isSaving = true;
    try {
      await draft.save();
      this.#storedIds.push(draft.id);
      fill(this.#notice);
      toast(`Saved ${draft.id} as revision ${draft.stored?.revision}`);
    } catch (error) {
      await this.#explainRefusal(draft, error);
    }
    this.#isSaving = false;
    this.#update();
  }

  /**
   * @param {Draft} draft
   * @param {unknown} error
   */
  async #explainRefusal(draft, error) {
    if (!hasCode(error, "revision_mismatch")) {
      const reason = (error instanceof Error ? error.message : String(error)).replace(/\.$/, "");
      fill(this.#notice, problem(`Not saved: ${reason}. Your edits are kept in this browser.`));
      return;
    }
    await draft.refresh().catch(() => undefined);
    const overwrite = () => {
      draft.rebase();
      return this.save();
    };
    fill(
      this.#notice,
      problem(
        `Not saved: '${draft.id}' has changed on the server since you began to edit it.`,
        button("Save mine over it", overwrite),
        button("Take the server's", () => this.#discard()),
      ),
    );
  }

  #ids() {
    const edited = [...this.#drafts.values()].filter((draft) => draft.isEdited);
    return [...new Set([...this.#storedIds, ...draftIds(), ...edited.map(({ id }) => id)])].sort();
  }

  /** @param {string} id */
  #draftOf(id) {
    const draft = this.#drafts.get(id) ?? new Draft(id);
    this.#drafts.set(id, draft);
    return draft;
  }

  /** @param {Draft | null} draft */
  #show(draft) {
    if (draft !== this.draft || !draft?.isEdited) {
      fill(this.#notice);
    }
    this.draft = draft;
    if (draft) {
      remember("document", draft.id);
      this.editor.show(draft.doc);
      this.#check();
    }
    this.#update();
  }

  /** Replacing the options would close the picker under someone who has just opened it. */
  #updatePicker() {
    const edited = new Set(draftIds());
    const options = this.#ids().map((id) =>
      html("option", { value: id }, edited.has(id) ? `${id} •` : id),
    );
    const shown = this.#picker.options;
    if (
      options.length !== shown.length ||
      options.some((option, i) => !option.isEqualNode(shown[i]))
    ) {
      fill(this.#picker, options);
    }
    this.#picker.value = this.draft?.id ?? "";
    this.#picker.hidden = options.length === 0;
  }

  #update() {
    const draft = this.draft;
    const isEdited = draft?.isEdited ?? false;
    const status = byId("save-state", HTMLElement);
    this.#updatePicker();
    const saved = draft?.stored ? `Revision ${draft.stored.revision}` : "";
    const wording = isEdited ? "Unsaved edits" : saved;
    if (status.textContent !== wording) {
      fill(status, wording);
    }
    status.classList.toggle("warn", isEdited);
    byId("save", HTMLButtonElement).disabled = !isEdited;
    byId("discard", HTMLElement).hidden = !isEdited;
    this.#onChange();
  }

  async #check() {
    const draft = this.draft;
    const isLatest = this.#checks.take();
    if (!draft) {
      return;
    }
    try {
      /** @type {Validation} */
      const { diagnostics } = await json({
        method: "POST",
        path: path`v1/validate?path=${draft.file}`,
        body: draft.text,
      });
      if (isLatest()) {
        this.editor.showDiagnostics(diagnostics, draft.file);
      }
    } catch (error) {
      if (isLatest()) {
        this.editor.showStatus(`Not checked: ${error instanceof Error ? error.message : error}`);
      }
    }
  }

  #discard() {
    this.draft?.discard();
    fill(this.#notice);
    this.#update();
    this.editor.goTo((this.draft?.doc.getCursor().line ?? 0) + 1);
    toast("Edits discarded. Ctrl+Z brings them back.");
  }

  #askForNew() {
    const wording = {
      title: "New document",
      help: "It starts as a small example, and stays in this browser until you save it.",
      label: "Id",
      action: "Create",
    };
    ask(wording, async (id) => {
      if (!/^[^/]+$/.test(id) || /^\.\.?$/.test(id)) {
        throw new Error("An id is a name without a slash, such as blacksmith.");
      }
      if (this.#ids().includes(id) || (await fetchStored(id))) {
        throw new Error(`There is a document '${id}' already.`);
      }
      const draft = this.#draftOf(id);
      draft.doc.setValue(starterText(id));
      draft.keep();
      location.hash = path`#/documents/${id}`;
      await this.open(id);
    });
  }
}
