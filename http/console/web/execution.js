/** One run or one agent: where it stands, what it waits for, what it has done, and its controls. */
import { get, json, path, send } from "./api.js";
import { ask, badge, button, fill, html, problem } from "./dom.js";
import { counted, parseObject, show, showStep, showTime } from "./format.js";
import { whyTree } from "./plan.js";
import { curlButton } from "./requests.js";
import { Turns } from "./timing.js";
import { timeline, traceTable } from "./trace.js";
import { waitCard } from "./waits.js";

/** @import { Agent, ResumeRequest, Run, RunStatus, TickRequest, TraceEntry } from "goapd-api" */
/** @import { Call } from "./api.js" */
/** @import { Child } from "./dom.js" */

/** How much of a trace is fetched at once, from its end. */
const TRACE_PAGE = 500;

/** @param {RunStatus} status */
export function statusBadge(status) {
  const tones = /** @type {const} */ ({
    completed: "good",
    waiting: "warn",
    failed: "bad",
    cancelled: "plain",
  });
  return badge(status, tones[status]);
}

/**
 * @param {string} title
 * @param {...Child} content
 */
function section(title, ...content) {
  return html("section", { class: "stack tight" }, html("h3", {}, title), content);
}

/** @param {Record<string, string | false>} facts Those that are false are left out. */
function factList(facts) {
  const items = Object.entries(facts).map(
    ([name, value]) => value && html("div", {}, html("dt", {}, name), html("dd", {}, value)),
  );
  return html("dl", { class: "facts" }, items);
}

/**
 * @param {string} label
 * @param {HTMLInputElement} input
 */
function labelled(label, input) {
  return html("label", { class: "stacked grow" }, label, input);
}

export class ExecutionView {
  #root;
  #onChange;
  #turns = new Turns();
  #trace = /** @type {TraceEntry[]} */ ([]);
  #notice = html("div", {});
  #isBusy = false;

  /**
   * @param {HTMLElement} root
   * @param {() => unknown} [onChange] Told when a control has changed what is stored.
   */
  constructor(root, onChange) {
    this.#root = root;
    this.#onChange = onChange;
  }

  /** @param {Child} content Shown in place of any run or agent. */
  clear(content) {
    this.#turns.take();
    fill(this.#root, content);
  }

  /**
   * Shows the run or the agent that the call gives.
   * @param {Call} call
   */
  async open(call) {
    const isLatest = this.#turns.take();
    try {
      await this.#load(call, isLatest);
    } catch (error) {
      if (isLatest()) {
        fill(this.#root, problem(error));
      }
    }
  }

  /** Puts the keyboard where the next answer goes, or else on the heading. */
  focus() {
    const selectors = [".wait-card :is(button, input)", ".controls button", "h2"];
    const element = selectors.map((selector) => this.#root.querySelector(selector)).find(Boolean);
    if (element instanceof HTMLElement) {
      element.focus();
    }
  }

  /**
   * The trace is read from the store, since the game may have added to it between two calls here.
   * @param {Call} call
   * @param {() => boolean} isLatest
   */
  async #load(call, isLatest) {
    /** @type {Run | Agent} */
    const subject = await json(call);
    const trace = await this.#fetchTrace(subject, subject.last_seq);
    if (isLatest()) {
      this.#trace = trace;
      this.#draw(subject, call);
    }
  }

  /**
   * @param {Run | Agent} subject
   * @param {number} last The `seq` with which the page ends.
   * @returns {Promise<TraceEntry[]>}
   */
  async #fetchTrace(subject, last) {
    const owner = "status" in subject ? path`v1/runs/${subject.id}` : path`v1/agents/${subject.id}`;
    const after = Math.max(last - TRACE_PAGE, 0);
    return last > 0 ? (await get(`${owner}/trace?after=${after}&limit=${last - after}`)).items : [];
  }

  /**
   * Does what a control asks for. If that fails, the controls stay as they were filled in.
   * @param {() => Call} makeCall
   */
  async #act(makeCall) {
    if (this.#isBusy) {
      return;
    }
    this.#isBusy = true;
    try {
      await this.#load(makeCall(), this.#turns.take());
      this.focus();
      this.#onChange?.();
    } catch (error) {
      fill(this.#notice, problem(error));
    }
    this.#isBusy = false;
  }

  /**
   * @param {Run | Agent} subject
   * @param {Call} call
   */
  #draw(subject, call) {
    const lanes = timeline(this.#trace, subject.waiting);
    const earlier = (this.#trace[0]?.seq ?? 1) - 1;
    const showEarlier = () =>
      this.#fetchTrace(subject, earlier).then(
        (entries) => {
          if (this.#trace[0]?.seq === earlier + 1) {
            this.#trace = [...entries, ...this.#trace];
            this.#draw(subject, call);
          }
        },
        (error) => fill(this.#notice, problem(error)),
      );
    fill(this.#notice);
    fill(
      this.#root,
      html(
        "div",
        { class: "stack" },
        "status" in subject ? this.#runParts(subject, call) : this.#agentParts(subject, call),
        lanes && section("Timeline", lanes),
        this.#trace.length > 0 &&
          section(
            "Trace",
            earlier > 0 && button(`Show earlier entries (${earlier})`, showEarlier),
            traceTable(this.#trace),
          ),
        section("World state", html("pre", {}, JSON.stringify(subject.world_state, null, 2))),
      ),
    );
  }

  /**
   * @param {string} title
   * @param {Child} mark
   * @param {...Child} buttons
   */
  #heading(title, mark, ...buttons) {
    const name = html("h2", { tabindex: -1 }, title);
    return html(
      "div",
      { class: "row" },
      html("div", { class: "row grow verdict" }, name, mark),
      buttons,
    );
  }

  /**
   * @param {Run} run
   * @param {Call} call
   */
  #runParts(run, call) {
    const base = path`v1/runs/${run.id}`;
    const isWaiting = run.status === "waiting";
    /** @param {() => ResumeRequest} makeBody */
    const resume = (makeBody) =>
      this.#act(() => ({ method: "POST", path: `${base}/resume`, body: makeBody() }));
    const cancel = () => this.#act(() => ({ method: "POST", path: `${base}/cancel` }));
    const cards = run.waiting.map((wait) =>
      waitCard(
        wait,
        (answer) => resume(() => answer),
        (at) => resume(() => ({ advance_ms: Math.max(at - run.time_ms, 0) })),
      ),
    );
    const needsForm = run.waiting.some(({ kind }) => kind === "condition");
    return [
      this.#heading(
        `Run of ${run.document}`,
        statusBadge(run.status),
        curlButton(call),
        isWaiting && button("Cancel run", cancel),
      ),
      factList({
        Goal: run.goal !== null && show(run.goal),
        Result: run.result !== null && show(run.result),
        Time: showTime(run.time_ms),
        Replans: run.replans > 0 && String(run.replans),
        Revision: String(run.revision),
        Seed: String(run.seed),
        Id: run.id,
      }),
      this.#notice,
      run.error && problem(`${run.error.message} (${run.error.code})`),
      !!run.error?.why?.length && html("div", { class: "reasons" }, whyTree(run.error.why)),
      ...cards,
      isWaiting &&
        html(
          "details",
          { open: needsForm },
          html("summary", {}, "Change the state or pass time"),
          this.#advanceForm("Resume", null, (read) =>
            resume(() => {
              const { milliseconds, patch } = read();
              return { advance_ms: milliseconds, world_state: patch };
            }),
          ),
        ),
    ];
  }

  /**
   * @param {Agent} agent
   * @param {Call} call
   */
  #agentParts(agent, call) {
    const base = path`v1/agents/${agent.id}`;
    /** @param {() => TickRequest} makeBody */
    const tick = (makeBody) =>
      this.#act(() => ({ method: "POST", path: `${base}/tick`, body: makeBody() }));
    const event = html("input", { placeholder: "shop.opened" });
    const cards = agent.waiting.map((wait) =>
      waitCard(wait, (answer) => tick(() => ({ answers: [answer] })), null),
    );
    return [
      this.#heading(
        agent.id,
        cards.length > 0 ? badge(counted(cards.length, "wait"), "warn") : badge("idle", "plain"),
        curlButton(call),
        button("Delete", () => this.#askToDelete(agent.id)),
      ),
      factList({
        Document: `${agent.document}, revision ${agent.revision}`,
        Goal: agent.goal !== null && `${agent.goal}${agent.goal_met ? " (met)" : ""}`,
        "Steps left": agent.plan.map(showStep).join(" → "),
        "Game time": agent.now,
      }),
      this.#notice,
      ...cards,
      this.#advanceForm("Tick", labelled("Event", event), (read) =>
        tick(() => {
          const { milliseconds, patch } = read();
          const text = event.value.trim();
          const given = text.startsWith("{") ? parseObject(text) : { type: text };
          return {
            now: new Date(Date.parse(agent.now) + milliseconds).toISOString(),
            world_state: patch,
            events: text === "" ? [] : [{ ...given, type: String(given.type ?? "") }],
          };
        }),
      ),
    ];
  }

  /**
   * @param {string} action
   * @param {Child} extra
   * @param {(read: () => {milliseconds: number, patch: Record<string, unknown>}) => unknown} submit
   */
  #advanceForm(action, extra, submit) {
    const seconds = html("input", { type: "number", min: 0, step: "any", placeholder: "0" });
    const patch = html("input", { placeholder: '{"gold": 5}' });
    /** @param {SubmitEvent} event */
    const onsubmit = (event) => {
      event.preventDefault();
      submit(() => ({
        milliseconds: Math.round(Number(seconds.value) * 1000),
        patch: parseObject(patch.value),
      }));
    };
    return html(
      "form",
      { class: "row controls", onsubmit },
      labelled("Seconds that pass", seconds),
      labelled("Changes to the state", patch),
      extra,
      html("button", { class: "primary" }, action),
    );
  }

  /** @param {string} id */
  #askToDelete(id) {
    const wording = {
      title: `Delete ${id}`,
      help: "Its state and its trace go for good. Type its id to confirm.",
      label: "Id",
      action: "Delete",
    };
    ask(wording, async (typed) => {
      if (typed !== id) {
        throw new Error("That is not this agent's id.");
      }
      await send({ method: "DELETE", path: path`v1/agents/${id}` });
      location.hash = "#/agents";
    });
  }
}
