// What running a shader on lavapipe cannot show about its control flow. test/conformance/cases/flow has the rest.
import fs from "node:fs";
import { join } from "node:path";
import { compileSync, initialize } from "shadercross-wasm";
import { beforeAll, describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { EXITS } from "./support/growth.mjs";

const TARGETS = ["spirv", "dxil", "msl", "dxbc", "hlsl", "wgsl"];
const SPIRV = { 87: "sample", 210: "derivative", 246: "loop", 247: "branch", 252: "kill" };
const IMAGE = "Texture2D image : register(t0, space2); SamplerState smooth : register(s0, space2);";

beforeAll(() => initialize({ targets: TARGETS }));

const fragment = (body, options) =>
  compileSync(
    { name: "flow.frag", source: `${IMAGE}\nfloat4 main(float4 p : SV_Position) : SV_Target { ${body} }` },
    { targets: TARGETS, ...options },
  );

/** The instructions of `SPIRV` that a module has, in order. */
function outline({ code }) {
  const words = new Uint32Array(code.slice().buffer);
  const names = [];
  for (let at = 5; at < words.length; at += words[at] >>> 16) names.push(SPIRV[words[at] & 0xffff]);
  return names.filter(Boolean).join(" ");
}

describe("discard", () => {
  const SAMPLES_AFTER = "if (p.x < 4) discard; float4 c = image.Sample(smooth, p.xy); return sin(ddx_fine(c));";

  test("waits for the last derivative where it would stop the invocation", () => {
    const { spirv, msl } = fragment(SAMPLES_AFTER);
    expect(outline(spirv)).toBe("sample derivative branch kill");
    expect(msl.code).toMatch(/\.sample\(.*dfdx\(.*discard_fragment\(\).*sin\(/s);
  });

  test("stays where the target keeps a helper", () => {
    const { msl, hlsl, wgsl } = fragment(SAMPLES_AFTER, { mslVersion: "2.3" });
    for (const { code } of [msl, hlsl, wgsl]) expect(code).toMatch(/discard.*sample\(/is);
  });

  test("stays where no derivative follows", () => {
    const { spirv } = fragment("float4 c = image.Sample(smooth, p.xy); clip(c.a); return c;");
    expect(outline(spirv)).toBe("sample branch kill");
  });

  test("ends a loop that might not end", () => {
    const { msl, hlsl, wgsl } = fragment("while (p.x != p.y) if (++p.x > 100) discard; return p;");
    for (const { code } of [msl, hlsl, wgsl]) expect(code).toMatch(/discard[^}]*return/);
  });

  test.for([
    "for (int i = 0; i < (int)p.y; i++) if (sin(p.x * i) > 0.9) discard;",
    "int i = 8; while (i-- > 0 && p.y > i) clip(sin(p.x * i));",
    "float t = 0; do { clip(sin(p.x * t)); t += 0.25; } while (t < 4);",
  ])("leaves a counted loop as it is: %s", (loop) => {
    expect(fragment(`${loop} return p;`).hlsl.code.match(/return/g)).toHaveLength(1);
  });
});

test("[flatten] leaves no branch around a sample, however long the arm is", () => {
  const arm = `p = image.Sample(smooth, p.xy); ${"p = sin(p);".repeat(40)}`;
  const { spirv, msl, hlsl, wgsl } = fragment(`[flatten] if (p.x > 4) { ${arm} } return p;`);
  expect(outline(spirv)).toBe("sample");
  for (const { code } of [msl, hlsl, wgsl]) expect(code).not.toMatch(/\bif\b/);
});

test("MSL has no return inside a switch", () => {
  const source = fs.readFileSync(join(root, "test/conformance/cases/flow/switch-return.comp.hlsl"), "utf8");
  const { msl, hlsl } = compileSync({ name: "switch.comp", source }, { targets: ["msl", "hlsl"] });
  const outerSwitch = ({ code }) => code.match(/^( +)switch .*?^\1}/ms)[0];
  expect(outerSwitch(hlsl)).toContain("return");
  expect(outerSwitch(msl)).not.toContain("return");
});

test.for(Object.keys(EXITS))("ten times the variables and %s give at most 12 times the bytes", (name) => {
  const [small, large] = [100, 1000].map((size) =>
    compileSync({ name: "growth.frag", source: EXITS[name](size) }, { targets: TARGETS }),
  );
  for (const target of TARGETS) expect(large[target].code.length / small[target].code.length, target).toBeLessThan(12);
});

test("DXBC finds room for 4,000 scalar variables", () => {
  const { dxbc } = compileSync({ name: "growth.frag", source: EXITS.cases(4000) }, { targets: ["dxbc"] });
  expect(dxbc.code.length).toBeLessThan(4000 * 300);
});
