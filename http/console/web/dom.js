/** Building the page. Text only ever becomes text nodes and attribute values, never markup. */

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

const TOAST_MS = 3000;

/**
 * Replaces an element's children, leaving out those that are false, null or empty.
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  const fragment = new DocumentFragment();
  for (const child of children.flat()) {
    if (child) {
      fragment.append(child);
    }
  }
  element.replaceChildren(fragment);
}

/**
 * A function, under a name such as `onclick`, becomes a listener.
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name.slice("on".length), value);
    } else if (value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  fill(element, ...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function html(tag, attributes, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * An element of index.html.
 * @template {HTMLElement} E
 * @param {string} id
 * @param {new () => E} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) {
    throw new Error(`the page has no ${type.name} #${id}`);
  }
  return element;
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} [style]
 */
export function button(label, onclick, style) {
  return html("button", { type: "button", class: style, onclick }, label);
}

/**
 * @param {string} text
 * @param {"good" | "bad" | "warn" | "plain"} tone
 */
export function badge(text, tone) {
  return html("span", { class: `badge ${tone}` }, text);
}

/**
 * @param {string} title
 * @param {string} advice
 */
export function emptyState(title, advice) {
  return html("p", { class: "empty" }, html("strong", {}, title), advice);
}

/**
 * What went wrong, with any buttons that mend it.
 * @param {unknown} error
 * @param {...Child} remedies
 */
export function problem(error, ...remedies) {
  const message = error instanceof Error ? error.message : String(error);
  return html("div", { class: "notice bad", role: "alert" }, html("span", {}, message), remedies);
}

/** @param {string} message */
export function toast(message) {
  const note = html("p", {}, message);
  fill(byId("toast", HTMLElement), note);
  setTimeout(() => note.remove(), TOAST_MS);
}

/**
 * Asks for one line of text. The dialog stays open, with the reason, for as long as `accept` throws.
 * @param {{title: string, help: string, label: string, action: string, secret?: boolean}} wording
 * @param {(answer: string) => Promise<unknown>} accept
 */
export function ask({ title, help, label, action, secret }, accept) {
  const dialog = byId("prompt", HTMLDialogElement);
  const input = html("input", { type: secret ? "password" : "text", autocomplete: "off" });
  const refusal = html("div", {});
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    accept(input.value.trim()).then(
      () => dialog.close(),
      (error) => fill(refusal, problem(error)),
    );
  };
  const buttons = [
    button("Cancel", () => dialog.close()),
    html("button", { class: "primary" }, action),
  ];
  if (!dialog.open) {
    fill(
      dialog,
      html(
        "form",
        { class: "stack", onsubmit },
        html("h2", { id: "prompt-title" }, title),
        html("p", { class: "note" }, help),
        html("label", { class: "stacked" }, label, input),
        refusal,
        html("div", { class: "row end" }, buttons),
      ),
    );
    dialog.showModal();
  }
}
