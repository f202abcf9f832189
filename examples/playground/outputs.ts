// A tab for each text target, and a download for each binary one.
import type { Attempt } from "./compile.js";
import { element, find } from "./dom.js";
import { outputViewer, setText } from "./editor.js";

const TABS = { wgsl: "WGSL", msl: "MSL", hlsl: "HLSL", metadata: "Metadata" } as const;
const BINARIES = [
  ["spirv", "SPIR-V", "spv"],
  ["dxil", "DXIL", "dxil"],
  ["dxbc", "DXBC", "dxbc"],
] as const;

type Tab = keyof typeof TABS;

const viewer = outputViewer(find("#output"));
let [selected, shown]: [Tab, Attempt | undefined] = ["wgsl", undefined];
let urls: string[] = [];

const tabs = (Object.keys(TABS) as Tab[]).map((tab) => {
  const button = element("button", { role: "tab" }, TABS[tab]);
  button.onclick = () => {
    selected = tab;
    showText();
    viewer.scrollDOM.scrollTo(0, 0);
  };
  return [tab, find("#tabs").appendChild(button)] as const;
});

const refusalOf = (tab: Tab) => (tab === "metadata" ? undefined : shown?.refusals.get(tab));

function showText(): void {
  for (const [tab, button] of tabs) {
    button.ariaSelected = String(tab === selected);
    button.classList.toggle("failed", refusalOf(tab) !== undefined);
  }
  const text =
    selected === "metadata" ? JSON.stringify(shown?.shader?.metadata, null, 2) : shown?.shader?.[selected]?.code;
  setText(
    viewer,
    text ??
      refusalOf(selected)
        ?.map(({ rendered }) => rendered)
        .join("\n") ??
      "",
  );
}

function showDownloads({ shader, refusals }: Attempt): void {
  urls.forEach((url) => URL.revokeObjectURL(url));
  urls = [];
  const links = BINARIES.map(([target, label, extension]) => {
    const code = shader?.[target]?.code;
    if (!code) return element("span", { title: refusals.get(target)?.[0]?.message ?? "" }, label);
    const href = URL.createObjectURL(new Blob([code.slice()], { type: "application/octet-stream" }));
    urls.push(href);
    const size = element("small", {}, `${(code.length / 1000).toFixed(1)} kB`);
    return element("a", { href, download: shader.name.replace(/hlsl$/, extension) }, `↓ ${label} `, size);
  });
  find("#downloads").replaceChildren(...links);
}

export function showOutputs(attempt: Attempt): void {
  shown = attempt;
  showText();
  showDownloads(attempt);
}

showText();
