/** Browsing what is stored: a list of runs or of agents, beside the one that is picked. */
import { get, path } from "./api.js";
import { button, byId, emptyState, fill, html, problem } from "./dom.js";
import { ExecutionView, statusBadge } from "./execution.js";
import { Turns, debounced } from "./timing.js";

/** @import { AgentSummary, RunSummary } from "goapd-api" */

const PAGE = 50;
const FILTER_DELAY_MS = 250;
const STATUSES = ["waiting", "completed", "failed", "cancelled"];

const ADVICE = {
  runs: "Execute a document, or send POST /v1/runs.",
  agents: "Make one from a document with New agent, or send PUT /v1/agents/{id}.",
};

/** @param {RunSummary | AgentSummary} item */
function summarise(item) {
  const created = new Date(item.created_at).toLocaleString();
  const isRun = "status" in item;
  const title = isRun ? [item.document, item.goal].filter(Boolean).join(" · ") : item.id;
  return [
    html("strong", { class: "name" }, title),
    isRun && statusBadge(item.status),
    html("span", { class: "note small" }, isRun ? created : `${item.document} · ${created}`),
  ];
}

export class StoredBrowser {
  #kind;
  #view;
  #picked = /** @type {string | undefined} */ (undefined);
  #items = /** @type {(RunSummary | AgentSummary)[]} */ ([]);
  #turns = new Turns();
  #list = html("nav", { class: "scroll listing" });
  #document = html("input", {
    class: "grow",
    placeholder: "Document",
    "aria-label": "Document id",
  });
  #status = html(
    "select",
    { "aria-label": "Status" },
    html("option", { value: "" }, "any status"),
    STATUSES.map((status) => html("option", {}, status)),
  );

  /** @param {"runs" | "agents"} kind */
  constructor(kind) {
    const detail = html("div", { class: "scroll roomy" });
    const refresh = button("Refresh", () => this.open(this.#picked), "quiet");
    const bar = html(
      "div",
      { class: "bar" },
      this.#document,
      kind === "runs" && this.#status,
      refresh,
    );
    this.#kind = kind;
    this.#view = new ExecutionView(detail, () => this.#fetchPage(null));
    this.#list.ariaLabel = `Stored ${kind}`;
    bar.oninput = debounced(FILTER_DELAY_MS, () => this.#fetchPage(null));
    fill(
      byId(kind, HTMLElement),
      html("section", { class: "pane" }, bar, this.#list),
      html("section", { class: "pane" }, detail),
    );
  }

  /** @param {string} [id] */
  async open(id) {
    const isListed = id !== this.#picked && this.#items.some((item) => item.id === id);
    this.#picked = id;
    this.#markPicked();
    if (id === undefined) {
      this.#view.clear(emptyState(`Stored ${this.#kind}`, "Pick one to see what it has done."));
    }
    await Promise.all([
      isListed || this.#fetchPage(null),
      id !== undefined && this.#view.open({ method: "GET", path: path`v1/${this.#kind}/${id}` }),
    ]);
  }

  /** @param {string | null} cursor Null for the first page. */
  async #fetchPage(cursor) {
    const isLatest = this.#turns.take();
    const filters = { document: this.#document.value.trim(), status: this.#status.value, cursor };
    const query = Object.entries(filters).map(([name, value]) =>
      value ? path`&${name}=${value}` : "",
    );
    try {
      const page = await get(`v1/${this.#kind}?limit=${PAGE}${query.join("")}`);
      if (isLatest()) {
        this.#items = [...(cursor ? this.#items : []), ...page.items];
        this.#drawList(page.next_cursor);
      }
    } catch (error) {
      this.#items = [];
      fill(this.#list, problem(error));
    }
  }

  /** @param {string | null} cursor */
  #drawList(cursor) {
    const showMore = async () => {
      const count = this.#items.length;
      await this.#fetchPage(cursor);
      this.#list.querySelectorAll("a")[count]?.focus();
    };
    fill(
      this.#list,
      this.#items.map((item) =>
        html("a", { href: path`#/${this.#kind}/${item.id}` }, summarise(item)),
      ),
      this.#items.length === 0 && emptyState(`No ${this.#kind}`, ADVICE[this.#kind]),
      cursor && button("Show more", showMore),
    );
    this.#markPicked();
  }

  #markPicked() {
    this.#list.querySelectorAll("a").forEach((link, index) => {
      link.ariaCurrent = this.#items[index].id === this.#picked ? "true" : null;
    });
  }
}
