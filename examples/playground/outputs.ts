// A tab for each text output, and a download for every output.
import type { AnyCompiledShader, AnyStage } from "shadercross-wasm";
import type { Attempt } from "./compile.js";
import { copyOnClick, element, find } from "./dom.js";
import { outputViewer, setText } from "./editor.js";
import { showTabs } from "./tabs.js";

/** Each with its label and the ending of its file. */
const OUTPUTS = {
  wgsl: ["WGSL", "wgsl"],
  msl: ["MSL", "msl"],
  hlsl: ["HLSL", "out.hlsl"],
  metadata: ["Metadata", "json"],
  spirv: ["SPIR-V", "spv"],
  dxil: ["DXIL", "dxil"],
  dxbc: ["DXBC", "dxbc"],
} as const;
const [TEXTS, BINARIES] = [
  ["wgsl", "msl", "hlsl", "metadata"],
  ["spirv", "dxil", "dxbc"],
] as const;
const STAGE_ENDINGS: Partial<Record<AnyStage, string>> = {
  vertex: "vert",
  fragment: "frag",
  compute: "comp",
  geometry: "geom",
  tessellationControl: "tesc",
  tessellationEvaluation: "tese",
};

type Output = keyof typeof OUTPUTS;

const viewer = outputViewer(find("#output"), find("#find"));
let selected: Output = "wgsl";
/** The last that compiled, which stays in view after an error, but is not handed out. */
let [shown, isStale]: [Attempt | undefined, boolean] = [undefined, true];
let urls: string[] = [];

const refusalOf = (output: Output) => (output === "metadata" ? undefined : shown?.refusals.get(output));
const contentsOf = (output: Output) =>
  output === "metadata" ? JSON.stringify(shown?.shader?.metadata, null, 2) : shown?.shader?.[output]?.code;

/** "sky.frag.hlsl" gives "sky.vs.vert" for its vertex shader `vs`. */
function stemOf({ name, stage, metadata: { entryPoint } }: AnyCompiledShader): string {
  const base = name.replace(/.*\//, "").split(".")[0] || "shader";
  return [base, ...(entryPoint === "main" ? [] : [entryPoint]), STAGE_ENDINGS[stage] ?? stage].join(".");
}

function downloadOf(output: Output): HTMLElement {
  const [[label, ending], contents] = [OUTPUTS[output], contentsOf(output)];
  if (isStale || !contents || !shown?.shader) {
    const title = isStale ? "The source has an error" : (refusalOf(output)?.[0]?.message ?? "");
    return element("span", { class: "button", title }, `↓ ${label}`);
  }
  const blob = new Blob([contents.slice()], { type: "application/octet-stream" });
  const [href, download] = [URL.createObjectURL(blob), `${stemOf(shown.shader)}.${ending}`];
  urls.push(href);
  const size = element("small", {}, `${(blob.size / 1000).toFixed(1)} kB`);
  return element(
    "a",
    { class: "button", href, download, title: download },
    `↓ ${label} `,
    typeof contents === "string" ? "" : size,
  );
}

function show(): void {
  const tabs = TEXTS.map((key): { key: Output; label: string; failed: boolean } => ({
    key,
    label: OUTPUTS[key][0],
    failed: refusalOf(key) !== undefined,
  }));
  showTabs(find("#tabs"), tabs, selected, (output) => {
    selected = output;
    show();
    viewer.scrollDOM.scrollTo(0, 0);
  });
  const [text, refusal] = [contentsOf(selected), refusalOf(selected)?.map(({ rendered }) => rendered)];
  setText(viewer, typeof text === "string" ? text : (refusal?.join("\n") ?? ""));
  find<HTMLButtonElement>("#copy").disabled = isStale || !text;
  urls.forEach((url) => URL.revokeObjectURL(url));
  urls = [];
  find("#downloads").replaceChildren(...[selected, ...BINARIES].map(downloadOf));
}

/** Without an attempt, nothing is shown. */
export function showOutputs(attempt?: Attempt): void {
  isStale = !attempt?.shader;
  if (!attempt || attempt.shader) shown = attempt;
  show();
}

copyOnClick(find("#copy"), () => viewer.state.doc.toString());
