// The editor, with a tab for the shader and for each file that it includes, and the list of problems.
import type { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { Diagnostic } from "shadercross-wasm";
import { element, find } from "./dom.js";
import { goTo, sourceState, underline } from "./editor.js";
import { examples, includes } from "./examples.js";
import { showTabs } from "./tabs.js";
import type { Work } from "./work.js";

/** Stands for the shader's own path, which can change. */
const SHADER = "";

/** Every file that `#include` leads to, with its text if it exists. */
function filesOf(work: Work): Map<string, string | undefined> {
  const known = new Map(Object.entries({ ...includes, ...work.files }));
  const files = new Map<string, string | undefined>([[SHADER, work.source]]);
  for (const [path, text = ""] of files) {
    for (const [, named = ""] of text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)[">]/gm)) {
      const parts = (path || work.name).split("/").slice(0, -1);
      for (const part of named.split(/[/\\]/)) {
        if (part === ".." && parts.length > 0) parts.pop();
        else if (part !== ".") parts.push(part);
      }
      const found = [parts.join("/"), named].find((it) => known.has(it)) ?? parts.join("/");
      if (found !== SHADER) files.set(found, known.get(found));
    }
  }
  return files;
}

export class SourcePane {
  readonly #view = new EditorView({ parent: find("#source") });
  /** Of the files that are not in view. */
  readonly #states = new Map<string, EditorState>();
  #path = SHADER;
  #diagnostics: readonly Diagnostic[] = [];

  constructor(
    private readonly work: () => Work,
    private readonly onEdit: (change: Partial<Work>) => void,
  ) {}

  /** Forgets the files and the undo history of the work before. */
  open(): void {
    this.#states.clear();
    this.#enter(SHADER);
    this.showProblems([]);
  }

  showProblems(diagnostics: readonly Diagnostic[]): void {
    this.#diagnostics = diagnostics;
    find("#problems").replaceChildren(...diagnostics.map((diagnostic) => this.#problemItem(diagnostic)));
    this.#showMarks();
  }

  #pathOf = ({ file }: Diagnostic) => (file === this.work().name ? SHADER : file);

  #enter(path: string): void {
    const onChange = (text: string, isReplaced: boolean) => {
      const { name, files } = this.work();
      if (path !== SHADER) this.onEdit({ files: { ...files, [path]: text } });
      // Nothing is left of the example, so its name would mislead.
      else this.onEdit({ source: text, name: isReplaced && examples.has(name) ? "shader.hlsl" : name });
    };
    this.#path = path;
    this.#view.setState(this.#states.get(path) ?? sourceState(filesOf(this.work()).get(path) ?? "", onChange));
  }

  #select(path: string): void {
    if (path === this.#path) return;
    this.#states.set(this.#path, this.#view.state);
    this.#enter(path);
    this.#showMarks();
  }

  #showMarks(): void {
    const within = (path: string) => this.#diagnostics.filter((it) => it.line > 0 && this.#pathOf(it) === path);
    underline(this.#view, within(this.#path));
    const tabs = [...filesOf(this.work())].map(([path, text]) => ({
      key: path,
      label: (path || this.work().name).replace(/.*\//, ""),
      failed: text === undefined || within(path).some(({ severity }) => severity === "error"),
    }));
    showTabs(find("#files"), tabs, this.#path, (path) => this.#select(path));
  }

  #problemItem(diagnostic: Diagnostic): HTMLElement {
    const [{ line, column, severity, message }, path] = [diagnostic, this.#pathOf(diagnostic)];
    const place = line === 0 ? "" : `${path && `${path}:`}${line}:${column} `;
    const prefix = element("span", { class: severity }, `${place}${severity}: `);
    const button = element("button", { title: diagnostic.rendered }, prefix, message);
    button.onclick = () => {
      if (line === 0 || !filesOf(this.work()).has(path)) return;
      this.#select(path);
      goTo(this.#view, diagnostic);
    };
    return element("li", {}, button);
  }
}
