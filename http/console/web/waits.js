/** The cards with which a person plays the game's part: one for each wait that is open. */
import { button, html } from "./dom.js";
import { parseLoosely, show, showMembers, showTime } from "./format.js";

/** @import { Answer, Wait } from "goapd-api" */
/** @import { Child } from "./dom.js" */
/** @typedef {(answer: Answer) => unknown} Reply */

/**
 * @param {Wait} wait
 * @param {Reply} reply
 */
function choiceCard({ id, prompt, options = [] }, reply) {
  const buttons = options.map(({ index, label }) =>
    button(show(label), () => reply({ wait: id, choice: index })),
  );
  return [
    html("strong", {}, show(prompt ?? "Choose")),
    html("div", { class: "row wrap" }, buttons),
  ];
}

/**
 * @param {Wait} wait
 * @param {Reply} reply
 */
function actionCard({ id, action, params }, reply) {
  const input = html("input", {
    class: "grow",
    placeholder: "Result or error, as JSON or text",
    "aria-label": `Result or error of ${action}`,
  });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    reply({ wait: id, result: input.value === "" ? null : parseLoosely(input.value) });
  };
  return [
    html("p", {}, html("strong", {}, `${action} `), showMembers(params)),
    html(
      "form",
      { class: "row", onsubmit },
      input,
      html("button", { class: "primary" }, "Succeed"),
      button("Fail", () => reply({ wait: id, error: input.value || "failed in the console" })),
    ),
  ];
}

/**
 * @param {Wait} wait
 * @param {Reply} reply
 */
function signalCard({ signals = [] }, reply) {
  const input = html("input", { class: "grow", placeholder: "Payload", "aria-label": "Payload" });
  const buttons = signals.map((signal) =>
    button(`Raise ${signal}`, () =>
      reply({ signal, payload: input.value === "" ? null : parseLoosely(input.value) }),
    ),
  );
  return [html("strong", {}, "A signal"), html("div", { class: "row wrap" }, input, buttons)];
}

/** @type {Record<Wait["kind"], (wait: Wait, reply: Reply) => Child[]>} */
const CARDS = {
  choice: choiceCard,
  action: actionCard,
  signal: signalCard,
  condition: ({ condition }) => [
    html("p", {}, html("strong", {}, "Until "), html("code", {}, condition)),
  ],
  timer: () => [html("strong", {}, "A timer")],
};

/**
 * @param {Wait} wait
 * @param {Reply} reply
 * @param {((at: number) => unknown) | null} skipTo Moves the clock, where the card may.
 */
export function waitCard(wait, reply, skipTo) {
  const { kind, channel, flow, line, wake_at_ms: wake } = wait;
  const deadline = wake === undefined ? "" : `, until ${showTime(wake)}`;
  const skip =
    skipTo && wake !== undefined && button(`Skip to ${showTime(wake)}`, () => skipTo(wake));
  return html(
    "div",
    { class: "wait-card stack" },
    html("p", { class: "note small" }, `Waiting in ${channel ?? flow}, line ${line}${deadline}`),
    CARDS[kind](wait, reply),
    skip && html("div", { class: "row" }, skip),
  );
}
