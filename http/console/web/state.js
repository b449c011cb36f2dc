/** The middle pane: a form for the world state, with a field for each of the document's keys. */
import { byId, fill, html } from "./dom.js";
import { isObject, parseLoosely, parseObject, show } from "./format.js";
import { recall, remember } from "./storage.js";

/** @import { OutlineKey, WorldState } from "goapd-api" */
/** @typedef {(value: unknown) => void} Setter Undefined leaves the key to its default. */

/** @type {Partial<Record<OutlineKey["type"], unknown>>} */
const ZEROS = { number: 0, integer: 0, boolean: false, text: "" };

/**
 * The object and the member that hold a key. As on the server, "a.b" may be one member or two.
 * @param {WorldState} object
 * @param {string} name
 * @returns {[WorldState, string] | null}
 */
function locate(object, name) {
  if (Object.hasOwn(object, name)) {
    return [object, name];
  }
  const [first, ...rest] = name.split(".");
  const inner = Object.hasOwn(object, first) ? object[first] : null;
  return rest.length > 0 && isObject(inner) ? locate(inner, rest.join(".")) : null;
}

/**
 * What the key is when the state leaves it out; undefined where only the server can tell.
 * @param {OutlineKey} key
 */
function fallbackOf(key) {
  return key.source || key.computed ? undefined : (key.default ?? ZEROS[key.type]);
}

/**
 * @param {OutlineKey} key
 * @param {unknown} value
 * @param {Setter} set
 */
function checkbox(key, value, set) {
  const input = html("input", { type: "checkbox" });
  input.onchange = () => set(input.checked);
  input.checked = String(value ?? fallbackOf(key)) === "true";
  input.indeterminate = (value ?? fallbackOf(key)) === undefined;
  return input;
}

/**
 * @param {OutlineKey} key
 * @param {unknown} value
 * @param {Setter} set
 */
function dropdown({ choices = [], default: fallback }, value, set) {
  const values = [undefined, ...new Set([...choices, ...(value === undefined ? [] : [value])])];
  const select = html(
    "select",
    {},
    html("option", {}, fallback === undefined ? "not set" : `(${show(fallback)})`),
    values.slice(1).map((choice) => html("option", {}, show(choice))),
  );
  select.onchange = () => set(values[select.selectedIndex]);
  select.selectedIndex = values.indexOf(value);
  return select;
}

/**
 * @param {OutlineKey} key
 * @param {unknown} value
 * @param {Setter} set
 */
function textbox(key, value, set) {
  const isNumber = key.type === "number" || key.type === "integer";
  const fallback = fallbackOf(key);
  /** @param {string} text */
  const read = (text) => (key.type === "text" ? text : isNumber ? +text : parseLoosely(text));
  const input = html("input", {
    type: isNumber ? "number" : "text",
    step: isNumber && (key.type === "integer" ? 1 : "any"),
    min: key.min,
    max: key.max,
    placeholder: key.source ?? (fallback === undefined || fallback === "" ? "" : show(fallback)),
    autocomplete: "off",
    spellcheck: "false",
  });
  input.oninput = () => set(input.value === "" ? undefined : read(input.value));
  input.value = value === undefined ? "" : show(value);
  return input;
}

/** @param {OutlineKey} key */
function describe({ type, min, max, source }) {
  const facts = [
    type,
    min !== undefined && `at least ${min}`,
    max !== undefined && `at most ${max}`,
    source && `by default from ${source}`,
  ];
  return facts.filter(Boolean).join(", ");
}

export class StatePane {
  /** @type {WorldState} */
  state = {};

  #document = "";
  #keys = /** @type {Map<string, OutlineKey>} */ (new Map());
  #json = byId("state-json", HTMLTextAreaElement);
  #jsonProblem = byId("state-json-problem", HTMLElement);
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#json.oninput = () => this.#readJson();
    byId("reset-state", HTMLElement).onclick = () => {
      this.state = {};
      this.#drawFields();
      this.#drawJson();
      this.#announce();
    };
  }

  /**
   * @param {string} id The document, for which the state that was used last is taken up again.
   * @param {OutlineKey[]} keys
   */
  show(id, keys) {
    this.#document = id;
    this.#keys = new Map(keys.map((key) => [key.name, key]));
    this.state = recall(`state.${id}`) ?? {};
    this.#drawFields();
    this.#drawJson();
  }

  /**
   * The value that a key starts with, if the page can tell.
   * @param {string} name
   */
  valueOf(name) {
    const key = this.#keys.get(name);
    return this.#get(name) ?? (key && fallbackOf(key));
  }

  /** @param {string} name */
  #get(name) {
    const place = locate(this.state, name);
    return place ? (place[0][place[1]] ?? undefined) : undefined;
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  #set(name, value) {
    const [object, member] = locate(this.state, name) ?? [this.state, name];
    if (value === undefined) {
      delete object[member];
    } else {
      // Plain assignment would not make a member that is called __proto__.
      const property = { value, writable: true, enumerable: true, configurable: true };
      Object.defineProperty(object, member, property);
    }
    this.#drawJson();
    this.#announce();
  }

  #announce() {
    remember(`state.${this.#document}`, this.state);
    this.#onChange();
  }

  #readJson() {
    try {
      this.state = parseObject(this.#json.value);
    } catch (error) {
      fill(this.#jsonProblem, error instanceof Error && error.message);
      return;
    }
    fill(this.#jsonProblem);
    this.#drawFields();
    this.#announce();
  }

  #drawJson() {
    this.#json.value = JSON.stringify(this.state, null, 2);
    fill(this.#jsonProblem);
  }

  #drawFields() {
    const keys = [...this.#keys.values()].sort((a, b) => a.name.localeCompare(b.name));
    fill(
      byId("fields", HTMLElement),
      keys.map((key, index) => this.#field(key, `examples-${index}`)),
      keys.length === 0 && html("p", { class: "note" }, "There are no keys or variables to set."),
    );
  }

  /**
   * @param {OutlineKey} key
   * @param {string} listId
   */
  #field(key, listId) {
    const name = html("span", { class: "name", title: `${key.name}: ${describe(key)}` }, key.name);
    if (key.computed) {
      const formula = html("code", { class: "note", title: key.computed }, `= ${key.computed}`);
      return html("div", { class: "field" }, name, formula);
    }
    const value = this.#get(key.name);
    const makeControl = key.choices ? dropdown : key.type === "boolean" ? checkbox : textbox;
    const control = makeControl(key, value, (newValue) => {
      field.classList.toggle("set", newValue !== undefined);
      this.#set(key.name, newValue);
    });
    const field = html(
      "label",
      { class: value === undefined ? "field" : "field set" },
      name,
      control,
    );
    if (key.examples) {
      const options = key.examples.map((example) => html("option", { value: example }));
      control.setAttribute("list", listId);
      field.append(html("datalist", { id: listId }, options));
    }
    return field;
  }
}
