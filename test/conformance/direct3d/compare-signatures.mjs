// Holds root signatures, alone and in shaders, against DXC's verdicts and bytes.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compile, compileRootSignature } from "shadercross-wasm";
import { partsOf } from "../../tools/container.mjs";
import { dxhost, PROFILE } from "../../tools/reference.mjs";

function dxcFlags({ stage, version }) {
  const profile = `rootsig_${version.replace(".", "_")}`;
  return stage ? ["-T", `${PROFILE[stage]}_6_0`, "-force-rootsig-ver", profile] : ["-T", profile, "-E", "SIGNATURE"];
}

async function ours({ source, stage, version }) {
  if (!stage) return (await compileRootSignature({ source }, { macro: "SIGNATURE", version })).code;
  const options = { convention: "native", targets: ["dxil"], rootSignatureVersion: version };
  return (await compile({ source, stage }, options)).dxil.code;
}

/** Cases are { source, version, stage }. Without a stage, the source defines the macro `SIGNATURE`. */
export async function compareWithDxc(cases) {
  const folder = fs.mkdtempSync(join(tmpdir(), "root-signatures-"));
  const file = (index, extension) => join(folder, `${index}.${extension}`);
  cases.forEach(({ source }, index) => fs.writeFileSync(file(index, "hlsl"), source));
  const verdicts = await dxhost(cases.map((it, at) => ["dxc", file(at, "hlsl"), file(at, "bin"), ...dxcFlags(it)]));
  const differences = [];
  for (const [index, it] of cases.entries()) {
    const hex = (code) => (it.stage ? partsOf(Buffer.from(code)).RTS0 : Buffer.from(code)).toString("hex");
    const { ok, message } = verdicts[index];
    const expected = ok ? hex(fs.readFileSync(file(index, "bin"))) : "refused";
    const got = await ours(it).then(hex, (error) => error);
    const isRefusal = got.diagnostics?.some(({ code }) => code.includes("root-signature"));
    if ((isRefusal ? "refused" : got) !== expected)
      differences.push(`${it.source}DXC: ${expected} ${message}\nours: ${got}\n`);
  }
  fs.rmSync(folder, { recursive: true });
  return { accepted: verdicts.filter(({ ok }) => ok).length, differences };
}
