/** The editor: CodeMirror, with the server's diagnostics marked in it and listed under it. */
import { byId, fill, html } from "./dom.js";
import { counted } from "./format.js";

/** @import { Diagnostic } from "goapd-api" */

const DEEPEST_HANG = 24;
const WORD = /[\w.]/;

/**
 * The server counts characters, and CodeMirror counts UTF-16 units.
 * @param {string} text
 * @param {number} column
 */
function offsetOfColumn(text, column) {
  return [...text].slice(0, Math.max(column - 1, 0)).join("").length;
}

/** @param {Diagnostic[]} diagnostics */
function summarise(diagnostics) {
  const parts = ["error", "warning"].flatMap((severity) => {
    const count = diagnostics.filter((diagnostic) => diagnostic.severity === severity).length;
    return count > 0 ? [counted(count, severity)] : [];
  });
  return parts.join(", ") || "No problems";
}

/**
 * Indentation is structure in YAML, so the rest of a wrapped line stands deeper than its start.
 * @param {CodeMirror.Editor} _
 * @param {CodeMirror.LineHandle} line
 * @param {HTMLElement} element
 */
function hangIndent(_, line, element) {
  const depth = Math.min(Math.max(line.text.search(/\S/), 0) + 2, DEEPEST_HANG);
  element.style.textIndent = `-${depth}ch`;
  element.style.paddingLeft = `calc(${depth}ch + 4px)`;
}

export class Editor {
  /** What completion offers besides the words that are in the text. */
  vocabulary = /** @type {string[]} */ ([]);

  /** @type {CodeMirror.Editor} */
  #mirror;

  #title = byId("diagnostics-title", HTMLElement);
  #list = byId("diagnostics", HTMLElement);
  #isTabReleased = false;

  /** @param {() => void} onEdit */
  constructor(onEdit) {
    this.#mirror = CodeMirror(byId("editor", HTMLElement), {
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      styleActiveLine: true,
      theme: "goapd",
      readOnly: "nocursor",
      screenReaderLabel: "ABML source",
      gutters: ["marks", "CodeMirror-linenumbers"],
      hintOptions: { hint: () => this.#complete(), completeSingle: false },
      extraKeys: {
        Tab: "indentMore", // With spaces, since YAML forbids tabs.
        "Shift-Tab": "indentLess",
        "Ctrl-Space": "autocomplete",
        "Ctrl-/": "toggleComment",
        "Cmd-/": "toggleComment",
      },
    });
    this.#mirror.getInputField().setAttribute("aria-describedby", "editor-help");
    this.#mirror.on("changes", onEdit);
    this.#mirror.on("renderLine", hangIndent);
    this.#mirror.on("blur", () => (this.#isTabReleased = false));
    this.#mirror.on("keydown", (_, event) => this.#releaseTab(event));
    new ResizeObserver(() => this.#mirror.refresh()).observe(byId("editor", HTMLElement));
  }

  /** @param {CodeMirror.Doc} doc */
  show(doc) {
    if (this.#mirror.getDoc() !== doc) {
      this.#mirror.swapDoc(doc);
      this.#mirror.setOption("readOnly", false);
      this.showDiagnostics([], "");
      this.showStatus("Checking…");
    }
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column = 1) {
    const position = this.#position(line, column);
    this.#mirror.focus();
    this.#mirror.setCursor(position);
    this.#mirror.scrollIntoView(position, 120);
  }

  /** @param {string} status */
  showStatus(status) {
    this.#title.className = "grow";
    fill(this.#title, status);
  }

  /**
   * @param {Diagnostic[]} diagnostics
   * @param {string} file The one in the editor. A diagnostic of an import is listed and not marked.
   */
  showDiagnostics(diagnostics, file) {
    const isHere = (/** @type {Diagnostic} */ diagnostic) =>
      diagnostic.line > 0 && (!diagnostic.file || diagnostic.file === file);
    this.#mirror.operation(() => {
      this.#mirror.getAllMarks().forEach((mark) => mark.clear());
      this.#mirror.clearGutter("marks");
      const marked = diagnostics.filter(isHere);
      for (const severity of ["warning", "error"]) {
        marked.filter((each) => each.severity === severity).forEach((each) => this.#mark(each));
      }
    });
    this.showStatus(summarise(diagnostics));
    this.#title.classList.toggle("clean", diagnostics.length === 0);
    fill(
      this.#list,
      diagnostics.map((diagnostic) => this.#describe(diagnostic, isHere(diagnostic))),
    );
  }

  /**
   * @param {Diagnostic} diagnostic
   * @param {boolean} isHere
   */
  #describe({ severity, code, message, file, line, column }, isHere) {
    const onclick = () => isHere && this.goTo(line, column);
    const place = `${isHere ? "" : `${file ?? ""}:`}${line}:${column}`;
    return html(
      "li",
      {},
      html(
        "button",
        { type: "button", onclick },
        html("span", { class: `dot ${severity}`, role: "img", "aria-label": severity }),
        html("code", { class: "note" }, place),
        html("span", { class: "grow" }, message),
        html("code", { class: "note" }, code),
      ),
    );
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  #position(line, column) {
    const index = Math.max(Math.min(line - 1, this.#mirror.lastLine()), 0);
    return { line: index, ch: offsetOfColumn(this.#mirror.getLine(index), column) };
  }

  /** @param {Diagnostic} diagnostic */
  #mark({ severity, message, line, column }) {
    const from = this.#position(line, column);
    const rest = this.#mirror.getLine(from.line).slice(from.ch);
    const length = /^("[^"]*"|'[^']*'|[^\s,:}\]]+)/.exec(rest)?.[0].length ?? 1;
    this.#mirror.markText(
      from,
      { line: from.line, ch: from.ch + length },
      { className: `squiggle ${severity}`, title: message },
    );
    const dot = html("span", { class: `dot ${severity}`, title: message });
    this.#mirror.setGutterMarker(from.line, "marks", dot);
  }

  /**
   * Tab indents, which would trap the keyboard, so straight after Escape it is left to the browser.
   * @param {KeyboardEvent & {codemirrorIgnore?: boolean}} event
   */
  #releaseTab(event) {
    if (event.key === "Tab") {
      event.codemirrorIgnore = this.#isTabReleased;
    } else if (event.key !== "Shift") {
      this.#isTabReleased = event.key === "Escape";
    }
  }

  #complete() {
    const to = this.#mirror.getCursor();
    const text = this.#mirror.getLine(to.line);
    let start = to.ch;
    while (start > 0 && WORD.test(text[start - 1])) {
      start--;
    }
    const typed = text.slice(start, to.ch);
    const written = this.#mirror.getValue().match(/[A-Za-z_][\w.]*\w/g) ?? [];
    const list = [...new Set([...this.vocabulary, ...written])]
      .filter((word) => word.startsWith(typed) && word !== typed)
      .sort();
    return { list, from: { line: to.line, ch: start }, to };
  }
}
