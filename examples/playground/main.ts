// Ties the controls to the compiler, and its results to the page.
import { type AnyCompiledShader, metadataFor } from "shadercross-wasm";
import { type Attempt, attempt, STAGES, TARGETS, warmUp } from "./compile.js";
import { dismissible, element, find } from "./dom.js";
import { followAddress, keep } from "./keeper.js";
import { optionControls } from "./options.js";
import { showOutputs } from "./outputs.js";
import { showPreview, stopPreview } from "./preview.js";
import { defaultOf, valueIn } from "./properties.js";
import { sheetOf } from "./sheet.js";
import { SourcePane } from "./source-pane.js";
import { tablesOf } from "./tables.js";
import { showTabs } from "./tabs.js";
import type { Work } from "./work.js";

const PAUSE_MS = 120;
const SIDE_TABS = [
  { key: "#sheet", label: "Properties" },
  { key: "#tables", label: "Layout" },
];

const [entryPoint, stage] = [find<HTMLSelectElement>("#entry-point"), find<HTMLSelectElement>("#stage")];
const name = find<HTMLInputElement>("#name");
const source = new SourcePane(() => work, edit);
const ready = warmUp();
let work: Work;
let timer: ReturnType<typeof setTimeout> | undefined;
let running: AbortController | undefined;

/** Without a value, the key is left out. */
function withEntry<Value>(table: Readonly<Record<string, Value>>, key: string, value: Value | undefined) {
  const others = Object.entries(table).filter(([other]) => other !== key);
  return Object.fromEntries(value === undefined ? others : [...others, [key, value]]);
}

function edit(change: Partial<Work>): void {
  keep((work = { ...work, ...change }));
  if (document.activeElement !== name) name.value = work.name;
  compileSoon();
}

function compileSoon(): void {
  find("main").ariaBusy = "true";
  running?.abort();
  clearTimeout(timer);
  timer = setTimeout(() => void compileNow(), PAUSE_MS);
}

async function compileNow(): Promise<void> {
  const { signal } = (running = new AbortController());
  await ready;
  const result = await attempt(work, signal);
  if (signal.aborted) return;
  [document.body.dataset.state, find("#status").textContent] = statusOf(result);
  source.showProblems(result.diagnostics);
  showEntryPoints(result);
  showOutputs(result);
  // After an error, the last good sheet, tables and preview stay.
  if (result.shader) showShader(result.shader);
  find("main").ariaBusy = "false";
}

function statusOf({ shader, refusals, diagnostics, milliseconds }: Attempt): [state: string, text: string] {
  if (!shader) {
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    return ["failed", `${errors} ${errors === 1 ? "error" : "errors"}`];
  }
  const share = refusals.size > 0 ? `${TARGETS.length - refusals.size} of ` : "";
  return [
    share ? "partial" : "compiled",
    `Compiled to ${share}${TARGETS.length} targets in ${milliseconds.toFixed(1)} ms`,
  ];
}

function showEntryPoints({ candidates, chosen }: Pick<Attempt, "candidates" | "chosen">): void {
  const likely = candidates.filter((it) => it.stage).map((it) => new Option(`${it.name} (${it.stage})`, it.name));
  const others = candidates.filter((it) => !it.stage).map((it) => new Option(it.name));
  entryPoint.replaceChildren(...likely);
  if (others.length > 0) entryPoint.append(element("optgroup", { label: "Other functions" }, ...others));
  entryPoint.value = chosen?.name ?? "";
  stage.disabled = chosen?.isMarked ?? false;
  stage.title = stage.disabled ? "An attribute of the entry point says its stage" : "";
  stage.selectedIndex = stage.disabled ? 0 : 1 + STAGES.findIndex((it) => it === work.stage);
}

function showShader(shader: AnyCompiledShader): void {
  const set = (key: string, value: readonly number[] | undefined) =>
    keep((work = { ...work, values: withEntry(work.values, key, value) }));
  find("#sheet").replaceChildren(...sheetOf(metadataFor(shader, "wgsl"), { ...work, set }));
  find("#tables").replaceChildren(...tablesOf(shader.metadata));
  void showPreview(shader, (property) => valueIn(work.values, property) ?? defaultOf(property, work.presets));
}

function showSide(selected: string): void {
  for (const { key } of SIDE_TABS) find(key).hidden = key !== selected;
  showTabs(find("#side-tabs"), SIDE_TABS, selected, showSide);
}

function open(opened: Work): void {
  work = opened;
  name.value = work.name;
  const setOption = (key: string, value: unknown) => edit({ options: withEntry(work.options, key, value) });
  find("#choices").replaceChildren(...optionControls(work.options, setOption));
  source.open();
  showEntryPoints({ candidates: [], chosen: undefined });
  showOutputs();
  for (const { key } of SIDE_TABS) find(key).replaceChildren();
  stopPreview("Nothing has compiled yet.");
  compileSoon();
}

stage.append(new Option("auto", ""), ...STAGES.map((it) => new Option(it)));
stage.onchange = () => edit({ stage: stage.value });
entryPoint.onchange = () => edit({ entryPoint: entryPoint.value, stage: "" });
name.oninput = () => edit({ name: name.value.trim() || "shader.hlsl" });
dismissible(find("#options"));
showSide("#sheet");
followAddress(open);
