/** The list of the requests that the console has made, and copying one as a curl command. */
import { asCurl, history } from "./api.js";
import { badge, button, byId, fill, html } from "./dom.js";

/** @import { Call } from "./api.js" */

const LABEL = "Copy as curl";
const COPIED_MS = 3000;

/**
 * @param {string} title
 * @param {string} help
 * @param {HTMLElement} content
 */
function openDialog(title, help, content) {
  const dialog = byId("requests", HTMLDialogElement);
  const heading = html("h2", { id: "requests-title", class: "grow" }, title);
  const close = button("Close", () => dialog.close());
  fill(
    dialog,
    html(
      "div",
      { class: "stack" },
      html("div", { class: "row" }, heading, close),
      html("p", { class: "note" }, help),
      content,
    ),
  );
  if (!dialog.open) {
    dialog.showModal();
  }
}

/**
 * Browsers give the clipboard only to pages on HTTPS or localhost; others get the text to copy.
 * @param {Call} call
 * @param {HTMLElement} pressed
 */
async function copy(call, pressed) {
  const command = asCurl(call);
  try {
    await navigator.clipboard.writeText(command);
    fill(pressed, "Copied");
    setTimeout(() => fill(pressed, LABEL), COPIED_MS);
  } catch {
    const text = html("textarea", { rows: 10, readonly: true, "aria-label": "Command" }, command);
    openDialog(LABEL, "Press Ctrl+C to copy the command.", text);
    text.focus();
    text.select();
  }
}

/** @param {Call} call */
export function curlButton(call) {
  const element = html("button", { type: "button", class: "quiet", "aria-live": "polite" }, LABEL);
  element.onclick = () => copy(call, element);
  return element;
}

export function showRequests() {
  const rows = [...history]
    .reverse()
    .map(({ call, status }) =>
      html(
        "li",
        { class: "row" },
        badge(status ? String(status) : "no reply", status > 0 && status < 400 ? "good" : "bad"),
        html("code", { class: "grow" }, `${call.method} /${call.path}`),
        curlButton(call),
      ),
    );
  openDialog(
    "Requests",
    "The latest come first. A command takes the API key from $GOAPD_KEY.",
    html("ul", { class: "requests" }, rows),
  );
}
