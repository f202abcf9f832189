// Ties the controls to the compiler, and its results to the page.
import type { Diagnostic, Shader, Stage } from "shadercross-wasm";
import { type Attempt, attempt, TARGETS, warmUp } from "./compile.js";
import { element, find } from "./dom.js";
import { goTo, setText, sourceEditor, underline } from "./editor.js";
import { examples, FIRST_EXAMPLE, includes, stageOf } from "./examples.js";
import { showOutputs } from "./outputs.js";
import { showPreview } from "./preview.js";
import { tablesOf } from "./tables.js";

const PAUSE_MS = 120;

const [example, stage] = [find<HTMLSelectElement>("#example"), find<HTMLSelectElement>("#stage")];
const entryPoint = find<HTMLInputElement>("#entry-point");
const editor = sourceEditor(find("#source"), compileSoon);
let timer: ReturnType<typeof setTimeout> | undefined;
let running: AbortController | undefined;

function shader(): Shader {
  const source = editor.state.doc.toString();
  return {
    name: example.value,
    source,
    includes,
    stage: stage.value as Stage,
    entryPoint: entryPoint.value.trim() || "main",
  };
}

function compileSoon(): void {
  running?.abort();
  clearTimeout(timer);
  timer = setTimeout(() => void compileNow(), PAUSE_MS);
}

async function compileNow(): Promise<void> {
  const { signal } = (running = new AbortController());
  await ready;
  const result = await attempt(shader(), signal);
  if (!signal.aborted) showResult(result);
}

const isInEditor = ({ file, line }: Diagnostic) => file === example.value && line > 0;

function problemItem(diagnostic: Diagnostic): HTMLElement {
  const { file, line, column, severity, message } = diagnostic;
  const place = line === 0 ? "" : `${isInEditor(diagnostic) ? "" : `${file}:`}${line}:${column} `;
  const button = element(
    "button",
    { title: diagnostic.rendered },
    element("span", { class: severity }, `${place}${severity}: `),
    message,
  );
  if (isInEditor(diagnostic)) button.onclick = () => goTo(editor, diagnostic);
  return element("li", {}, button);
}

function statusOf({ shader, refusals, diagnostics, milliseconds }: Attempt): [state: string, text: string] {
  if (!shader) {
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    return ["failed", `${errors} ${errors === 1 ? "error" : "errors"}`];
  }
  if (refusals.size > 0)
    return [
      "partial",
      `Compiled to ${TARGETS.length - refusals.size} of ${TARGETS.length} targets in ${milliseconds.toFixed(1)} ms`,
    ];
  return ["compiled", `Compiled to ${TARGETS.length} targets in ${milliseconds.toFixed(1)} ms`];
}

/** After an error, the last good outputs and preview stay. */
function showResult(result: Attempt): void {
  [document.body.dataset.state, find("#status").textContent] = statusOf(result);
  underline(editor, result.diagnostics.filter(isInEditor));
  find("#problems").replaceChildren(...result.diagnostics.map(problemItem));
  if (!result.shader) return;
  showOutputs(result);
  find("#tables").replaceChildren(...tablesOf(result.shader.metadata));
  void showPreview(result.shader);
}

function open(name: string): void {
  [stage.value, entryPoint.value, find("#file-name").textContent] = [stageOf(name), "main", name];
  setText(editor, examples.get(name) ?? "");
  compileSoon();
}

example.append(...[...examples.keys()].map((name) => element("option", {}, name)));
example.onchange = () => open(example.value);
stage.onchange = entryPoint.oninput = compileSoon;
open(FIRST_EXAMPLE);
const ready = warmUp(shader());
