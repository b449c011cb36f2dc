/** The console's start: its three views, and what the masthead and the keyboard control. */
import { events, useKey } from "./api.js";
import { ask, byId } from "./dom.js";
import { showRequests } from "./requests.js";
import { recall, remember } from "./storage.js";
import { StoredBrowser } from "./stored.js";
import { Workbench } from "./workbench.js";

const workbench = new Workbench();

/** @type {Record<string, {open: (id?: string) => Promise<void>}>} */
const VIEWS = {
  documents: workbench,
  runs: new StoredBrowser("runs"),
  agents: new StoredBrowser("agents"),
};

/** An address is #/VIEW or #/VIEW/ID. */
function currentPlace() {
  const [, name, id] = location.hash.split("/");
  const view = Object.hasOwn(VIEWS, name) ? name : "documents";
  try {
    return { view, id: id ? decodeURIComponent(id) : undefined };
  } catch {
    return { view, id };
  }
}

function navigate() {
  const { view, id } = currentPlace();
  for (const name of Object.keys(VIEWS)) {
    byId(name, HTMLElement).hidden = name !== view;
    byId(`to-${name}`, HTMLElement).ariaCurrent = name === view ? "page" : null;
  }
  document.title = `${id ?? view} · goapd`;
  return VIEWS[view].open(id);
}

function askForKey() {
  const wording = {
    title: "API key",
    help:
      "A read key edits and plans, a run key also executes, and a manage key also saves. " +
      "It is kept until this tab closes; an empty one forgets it.",
    label: "Key",
    action: "Use key",
    secret: true,
  };
  ask(wording, async (key) => {
    await useKey(key);
    if (key !== "") {
      await navigate();
    }
  });
}

function setUpTheme() {
  const theme = byId("theme", HTMLSelectElement);
  const apply = () => (document.documentElement.style.colorScheme = theme.value);
  theme.value = recall("theme") ?? theme.value;
  theme.onchange = () => remember("theme", apply());
  apply();
}

/** @param {KeyboardEvent} event */
function handleShortcut(event) {
  const isInWorkbench =
    currentPlace().view === "documents" && !document.querySelector("dialog[open]");
  if (!(event.ctrlKey || event.metaKey) || !isInWorkbench) {
    return;
  }
  if (event.key === "s") {
    event.preventDefault();
    workbench.save();
  } else if (event.key === "Enter") {
    event.preventDefault();
    workbench.execute();
  }
}

setUpTheme();
byId("open-requests", HTMLElement).onclick = showRequests;
byId("open-key", HTMLElement).onclick = askForKey;
events.addEventListener("unauthorized", askForKey);
addEventListener("keydown", handleShortcut);
addEventListener("hashchange", navigate);

// Whoever comes back from another editor, with --watch on, should find the file as they saved it.
addEventListener("focus", () => currentPlace().view === "documents" && navigate());
navigate();
