/** A trace, as a list and as a timeline with a lane for each channel. */
import { html } from "./dom.js";
import { show, showMembers, showStep, showTime } from "./format.js";

/** @import { TraceEntry, Wait } from "goapd-api" */

/** A timeline longer than this shows its end. */
const MOST_MOMENTS = 200;

/** @param {TraceEntry["params"]} params */
function showChoice({ prompt, options } = {}) {
  const labels = /** @type {Wait["options"]} */ (options)?.map(({ label }) => show(label));
  return `${prompt ? show(prompt) : ""} [${labels?.join(" | ")}]`.trim();
}

/**
 * A few words for the timeline, and the rest for the list.
 * @param {TraceEntry} entry
 * @returns {[string, string]}
 */
function describe(entry) {
  const payload = entry.payload === undefined || entry.payload === null ? "" : show(entry.payload);
  switch (entry.type) {
    case "action":
      return [
        `${entry.action}`,
        (entry.action === "choice" ? showChoice : showMembers)(entry.params),
      ];
    case "log":
      return [`log ${entry.level}`, `${entry.message}`];
    case "emit":
      return [`@${entry.signal}`, payload];
    case "publish":
      return [`publish ${entry.topic}`, payload];
    case "plan": {
      const steps = (entry.steps ?? []).map(showStep).join(" → ");
      return [`plan ${entry.goal ?? ""}`, entry.reason ? `${steps} (${entry.reason})` : steps];
    }
    case "step_started":
      return [`start ${showStep(entry)}`, ""];
    case "step_finished":
      return [`${entry.outcome} ${showStep(entry)}`, showMembers(entry.changes)];
    case "error":
      return [`error ${entry.code}`, `${entry.message}`];
    default:
      return [entry.type, ""];
  }
}

/** @param {TraceEntry[]} entries */
export function traceTable(entries) {
  const rows = entries.map((entry) => {
    const [title, detail] = describe(entry);
    return html(
      "tr",
      {},
      html("td", { class: "note time" }, showTime(entry.at_ms)),
      html("td", { class: "note" }, entry.channel ?? entry.flow),
      html("td", {}, html("span", { class: `event ${entry.type}` }, title)),
      html("td", { class: "detail" }, detail),
    );
  });
  return html("table", { class: "trace", "aria-label": "Trace" }, html("tbody", {}, rows));
}

/**
 * A column for each moment at which something happened, so that a millisecond and an hour are both
 * legible. Null if there are neither channels nor a passing of time to show.
 * @param {TraceEntry[]} entries
 * @param {Wait[]} waits
 */
export function timeline(entries, waits) {
  const moments = [...new Set(entries.map((entry) => entry.at_ms))].slice(-MOST_MOMENTS);
  const channels = [...new Set([...entries, ...waits].map(({ channel }) => channel))];
  if (moments.length < 2 && !channels.some(Boolean)) {
    return null;
  }
  /** @param {TraceEntry} entry */
  const chip = (entry) => {
    const [title, detail] = describe(entry);
    return html("span", { class: `event ${entry.type}`, title: detail }, title);
  };
  /** @param {string | undefined} channel */
  const lane = (channel) => {
    const own = entries.filter((entry) => entry.channel === channel);
    const open = waits
      .filter((wait) => wait.channel === channel)
      .map((wait) =>
        html("span", { class: "event wait" }, wait.action ?? wait.signal ?? wait.kind),
      );
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, channel ?? "flows"),
      moments.map((at) => html("td", {}, own.filter((entry) => entry.at_ms === at).map(chip))),
      waits.length > 0 && html("td", {}, open),
    );
  };
  const titles = ["", ...moments.map(showTime), ...(waits.length > 0 ? ["waiting"] : [])];
  const heads = titles.map((title) => html(title ? "th" : "td", {}, title));
  return html(
    "div",
    { class: "timeline", tabindex: 0, role: "group", "aria-label": "Timeline" },
    html(
      "table",
      {},
      html("thead", {}, html("tr", {}, heads)),
      html("tbody", {}, channels.map(lane)),
    ),
  );
}
