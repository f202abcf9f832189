import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { compile, compileRootSignature } from "shadercross-wasm";
import { fromDxcArguments } from "shadercross-wasm/dxc";
import { describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { bytesAt, filesIn, put, shadercross, succeed, textAt } from "./support/command.mjs";
import { folderWith, rejection } from "./support/shaders.mjs";

const LIT = `#include "tint.hlsli"
Texture2D albedo : register(t3);
float4 shade(float4 position : SV_Position, float2 uv : UV) : SV_Target { return albedo[uv] * TINT * SCALE; }`;
const parse = (line) => fromDxcArguments(line.split(" "));

function project() {
  const folder = folderWith({});
  put(folder, "lit.hlsl", LIT);
  put(folder, "inc/tint.hlsli", "#define TINT 0.5\n#ifndef SCALE\n#define SCALE 1\n#endif\n");
  return folder;
}
const BASE = "lit.hlsl -T ps_6_0 -E shade -I inc";
const expected = async (folder, flags = "") => {
  const shader = parse(`${join(folder, "lit.hlsl")} -T ps_6_0 -E shade -I ${join(folder, "inc")} ${flags}`.trim());
  return (await compile(shader))[shader.targets[0]].code;
};

describe("fromDxcArguments", () => {
  test("splits a define at its first equals sign, keeps its last value, and takes any name", () => {
    const { defines } = parse("a.hlsl -T ps_6_0 -DA=1 -DSAME=a==b -D__proto__=2 -DA=3");
    expect(Object.entries(defines).join(" ")).toBe("A,3 SAME,a==b __proto__,2");
  });

  test("reads dashes and slashes, joined and separate", () => {
    const shader = parse("a.hlsl -T ps_6_6 -E lit -D A=1 -D B -D C= -I x -HV 2018 -Zpr");
    expect(shader).toMatchObject({
      path: "a.hlsl",
      convention: "native",
      targets: ["dxil"],
      stage: "fragment",
      shaderModel: "6.6",
      entryPoint: "lit",
      defines: { A: "1", B: true, C: "" },
      includeDirs: ["x"],
      hlslVersion: 2018,
      matrixPacking: "row-major",
    });
    expect(parse("/nologo /Tps_6_6 /Elit /DA=1 -DB /DC= /Ix /HV 2018 /Zpr /O3 /Foout/a.dxil a.hlsl")).toEqual(shader);
  });

  test("tells an absolute path from a flag", () => {
    for (const path of ["/Users/me/a.hlsl", "/Data/a.hlsl", "/Temp/a.hlsl", "/Work/a.hlsl"])
      expect(parse(`${path} -T vs_6_0`).path).toBe(path);
  });

  test("gives each format its own flags", () => {
    const flags =
      "a.hlsl -T vs_6_0 -fvk-use-scalar-layout -fvk-t-shift 10 all -fvk-bind-globals 4 2 -rootsig-define RS -Qstrip_reflect";
    const [dxil, spirv] = [parse(flags), parse(`${flags} -spirv`)];
    expect(spirv).toMatchObject({
      targets: ["spirv"],
      vulkanVersion: "1.0",
      bufferLayout: "scalar",
      registerShifts: [{ class: "t", shift: 10, space: "all" }],
      globalsBinding: { binding: 4, set: 2 },
    });
    expect(dxil).toMatchObject({ rootSignatureDefine: "RS", stripReflection: true });
    expect([dxil.bufferLayout, spirv.rootSignatureDefine]).toEqual([undefined, undefined]);
  });

  test.for([
    ["-Zi", ["line", "tool"]],
    ["-Zi -fspv-debug=vulkan-with-source", ["vulkan-with-source"]],
    ["-fspv-debug=vulkan -Zi -fspv-debug=source", ["vulkan", "source"]],
  ])("%s asks for the debug information %j", ([flags, spirvDebug]) => {
    expect(parse(`a.hlsl -T vs_6_0 -spirv ${flags}`)).toMatchObject({ debug: true, spirvDebug });
  });

  test("writes SPIR-V 1.5 for the universal environment", async () => {
    const source = "[numthreads(1, 1, 1)] void main() {}";
    const { spirv } = await compile({
      ...parse("a.hlsl -T cs_6_0 -spirv -fspv-target-env=universal1.5"),
      path: undefined,
      source,
    });
    expect([...spirv.code.subarray(4, 8)]).toEqual([0, 5, 1, 0]);
  });

  test("takes -D and -U in order", async () => {
    const source = "#if defined(A) || !defined(B)\n#error\n#endif\n[numthreads(1, 1, 1)] void main() {}";
    const shader = { ...parse("a.hlsl -T cs_6_0 -DA -UA -UB -DB"), path: undefined, source };
    expect((await compile(shader)).stage).toBe("compute");
  });

  test("reads response files, in UTF-16 too, with quotes and Windows paths", () => {
    const folder = folderWith({});
    put(folder, "inner", Buffer.from('\ufeff/T cs_6_0\r\n/I "C:\\my shaders\\\\" # a comment\r\n', "utf16le"));
    put(folder, "outer", `"@${join(folder, "inner")}" -DNAME=\\"x\\" '-DSUM=1 + 2' dir\\a.hlsl`);
    expect(fromDxcArguments([`@${join(folder, "outer")}`])).toMatchObject({
      path: "dir\\a.hlsl",
      includeDirs: ["C:\\my shaders\\"],
      defines: { NAME: '"x"', SUM: "1 + 2" },
    });
    put(folder, "cycle", `"@${join(folder, "cycle")}"`);
    expect(() => fromDxcArguments([`@${join(folder, "cycle")}`])).toThrow("without end");
  });

  test.each([
    "-Fd a.pdb",
    "/Fca.txt",
    "-pack-optimized",
    "-denorm ftz",
    "-HV 2016",
    "-T ps_6_9",
    "-T ps_5_0",
    "-fspv-target-env=vulkan1.9",
    "-fspv-debug=rich",
    "-fvk-b-shift x 0",
    "-nonsense",
    "-P",
    "-T rootsig_1_1",
    "-E",
  ])("refuses %s by name", (flags) => {
    expect(() => parse(`a.hlsl -T ps_6_0 ${flags}`)).toThrow(TypeError);
    expect(() => parse(`a.hlsl -T ps_6_0 ${flags}`)).toThrow(flags.split(" ")[0]);
  });

  test("needs a profile and one input", () => {
    expect(() => parse("a.hlsl")).toThrow("-T");
    expect(() => parse("-T ps_6_0")).toThrow("no input");
    expect(() => parse("a.hlsl b.hlsl -T ps_6_0")).toThrow("a.hlsl, b.hlsl");
  });
});

describe("DXC's warning flags", () => {
  const truncating = (name) => `float2 ${name}(float4 v) { return v; }\n`;
  const MAIN = "float4 main() : SV_Target { return 1; }";
  const run = (flags, source, includes) =>
    compile({ ...parse(`a.hlsl -T ps_6_0 ${flags}`), path: undefined, source, includes });
  const levels = (flags, source, includes) =>
    run(flags, source, includes)
      .then(
        ({ warnings }) => warnings,
        ({ diagnostics }) => diagnostics,
      )
      .then((list) => list.map(({ severity, line }) => `${severity} ${line}`));

  test.each([
    ["-O3", ["warning 1"]],
    ["-WX", ["error 1"]],
    ["-Werror=conversion", ["error 1"]],
    ["-WX -Wno-error=conversion", ["warning 1"]],
    ["-WX -Wno-conversion", []],
    ["-Wno-conversion -Wconversion", ["warning 1"]],
    ["-WX -no-warnings", []],
    ["-Wno-other", ["warning 1"]],
  ])("%s", async (flags, wanted) => expect(await levels(flags, truncating("f") + MAIN)).toEqual(wanted));

  test("-WX leaves alone the warnings that DXC lacks or never promotes", async () => {
    const source = `#pragma message("hello")
      Texture2D a : register(t0); cbuffer B : register(b0) { float b; }
      float4 main() : SV_Target { return a.Load(0) * b; }`;
    const { warnings } = await run("-WX -spirv", source);
    expect(warnings.map(({ code }) => code)).toEqual(["pragma-message", "binding-collision"]);
  });

  test("a pragma holds from where it is read, across files", async () => {
    const includes = { "quiet.h": '#pragma dxc diagnostic push\n#pragma dxc diagnostic ignored "-Wconversion"\n' };
    const source = `${truncating("f")}#include "quiet.h"\n${truncating("g")}#pragma dxc diagnostic pop\n${truncating("h")}${MAIN}`;
    expect(await levels("-WX", source, includes)).toEqual(["error 1", "error 5"]);
  });

  test('warningsAsErrors: true leaves later warnings alone, and "all" does not', async () => {
    const source =
      "Texture2D a : register(t0); cbuffer B : register(b0) { float b; } float4 main() : SV_Target { return a.Load(0) * b; }";
    const options = { bindings: "unchecked", targets: ["spirv"] };
    const { warnings } = await compile({ name: "a.frag", source }, { ...options, warningsAsErrors: true });
    expect(warnings).toMatchObject([{ code: "binding-collision" }]);
    const { diagnostics } = await rejection(
      compile({ name: "a.frag", source }, { ...options, warningsAsErrors: "all" }),
    );
    expect(diagnostics).toMatchObject([{ severity: "error", code: "binding-collision" }]);
  });
});

test("a min16float constant is rounded to 16 bits, in the native convention alone", async () => {
  const source = "float main(min16float t : T) : SV_Target { return t * 0.05; }";
  const holds = async (convention, value) => {
    const { spirv } = await compile({ name: "a.frag", source }, { convention, targets: ["spirv"] });
    return new Float32Array(spirv.code.buffer).includes(Math.fround(value));
  };
  expect([await holds("native", 0.04998779296875), await holds("sdl", 0.05)]).toEqual([true, true]);
});

test("-Gis makes all arithmetic precise", async () => {
  const body = "float4 main(float4 a : A) : SV_Target { PRECISE float4 b = a * a + a; return b; }";
  const code = async (flags) =>
    (await compile({ ...parse(`a.hlsl -T ps_6_0 -spirv ${flags}`), path: undefined, source: body })).spirv.code;
  expect(await code("-Gis -DPRECISE=")).toEqual(await code("-DPRECISE=precise"));
  expect(await code("-Gis -DPRECISE=")).not.toEqual(await code("-DPRECISE="));
});

describe("shadercross dxc", () => {
  test("writes the object, a header and a depfile", async () => {
    const folder = project();
    expect(succeed(folder, `dxc ${BASE} -Fo out/lit.dxil -Fh lit.h -MD -MF lit.dep`).stderr).toBe("");
    const code = await expected(folder);
    expect(bytesAt(folder, "out/lit.dxil")).toEqual(code);
    const [, bytes] = /^const unsigned char g_shade\[\] = \{\n([^]*)\n\};\n$/.exec(textAt(folder, "lit.h"));
    expect(Uint8Array.from(bytes.split(",").map(Number))).toEqual(code);
    expect(textAt(folder, "lit.dep")).toMatch(/^out\/lit.dxil: \S*lit.hlsl \\\n {2}\S*inc\/tint.hlsli\n/);
  });

  test("is a program of its own too", async () => {
    const folder = project();
    const { bin } = JSON.parse(textAt(root, "package.json"));
    const args = [
      join(root, bin["shadercross-dxc"]),
      ...`${BASE} -spirv /Fhlit.h /Vnlit_ps -Fo lit.spv -MD`.split(" "),
    ];
    expect(spawnSync(process.execPath, args, { cwd: folder }).status).toBe(0);
    expect(bytesAt(folder, "lit.spv")).toEqual(await expected(folder, "-spirv"));
    expect(textAt(folder, "lit.h")).toContain("lit_ps[]");
    expect(filesIn(folder)).toContain("lit.d");
  });

  test("-P gives text that compiles to the same, on the same lines", async () => {
    const folder = project();
    put(
      folder,
      "lit.hlsl",
      `#pragma pack_matrix(row_major)\n#define NEGATED -a[0]\n${"\n".repeat(20)}#include "tint.hlsli"
      float2x4 a;\nfloat2 shade() : SV_Target { return TINT-NEGATED; }`,
    );
    succeed(folder, "dxc -P lit.hlsl -I inc -Fi new.i");
    succeed(folder, "dxc -P old.i lit.hlsl -I inc");
    succeed(folder, "dxc lit.hlsl -I inc -P");
    expect([textAt(folder, "old.i"), textAt(folder, "lit.i")]).toEqual(Array(2).fill(textAt(folder, "new.i")));
    expect(textAt(folder, "new.i")).toContain("return 0.5- -a[0];");
    expect(succeed(folder, "dxc new.i -T ps_6_0 -E shade -Fo lit.dxil").stderr).toContain("lit.hlsl:25:");
    expect(bytesAt(folder, "lit.dxil")).toEqual(await expected(folder));
  });

  test("compiles a root signature by its profile", async () => {
    const folder = folderWith({});
    put(folder, "root.hlsl", '#define RS "CBV(b0), DescriptorTable(SRV(t0))"');
    succeed(folder, "dxc root.hlsl -T rootsig_1_0 -E RS -Fo root.bin");
    const { code } = await compileRootSignature({ path: join(folder, "root.hlsl") }, { macro: "RS", version: "1.0" });
    expect(bytesAt(folder, "root.bin")).toEqual(code);
  });

  test("a failure keeps the old output and the source", () => {
    const folder = project();
    put(folder, "lit.dxil", "old");
    const failed = shadercross(folder, `dxc ${BASE} -DSCALE=nothing -Fo lit.dxil -Fe log.txt`);
    expect([failed.status, failed.stderr, textAt(folder, "lit.dxil")]).toEqual([1, "", "old"]);
    expect(textAt(folder, "log.txt")).toMatch(/lit.hlsl:3:\d+: error/);
    for (const output of ["lit.hlsl", "inc/tint.hlsli"])
      expect(shadercross(folder, `dxc ${BASE} -Fo ${output}`).status).toBe(1);
    expect(textAt(folder, "lit.hlsl")).toBe(LIT);
  });

  test("says so where nothing is written", () => {
    expect(succeed(project(), `dxc ${BASE}`).stderr).toContain("give -Fo or -Fh");
  });

  test("--batch compiles each line, and then only what has changed", async () => {
    const folder = project();
    put(folder, "plain.hlsl", "[numthreads(1, 1, 1)] void main() {}");
    const lines = [
      `# The lit shader`,
      `"C:\\Program Files\\dxc.exe" ${BASE} -DSCALE=2 -Fo 2.dxil`,
      "",
      `dxc ${BASE} -spirv -Fo 1.spv`,
      "plain.hlsl -T cs_6_0 -Fo plain.dxil",
    ];
    put(folder, "lines.txt", lines.join("\r\n"));
    const run = () => succeed(folder, "dxc --batch lines.txt").stdout.trim();
    expect(run()).toBe("3 commands: 3 compiled, 0 from the cache, 0 failed");
    fs.rmSync(join(folder, "2.dxil"));
    expect(run()).toBe("3 commands: 0 compiled, 3 from the cache, 0 failed");
    expect(bytesAt(folder, "2.dxil")).toEqual(await expected(folder, "-DSCALE=2"));
    put(folder, "inc/tint.hlsli", "#define TINT 0.25\n#define SCALE 2\n");
    expect(run()).toBe("3 commands: 2 compiled, 1 from the cache, 0 failed");
    expect(bytesAt(folder, "1.spv")).toEqual(await expected(folder, "-spirv"));
  });

  test("--batch goes on after a shader fails, and compiles nothing after a wrong flag", () => {
    const folder = project();
    put(folder, "lines.txt", `${BASE} -Fo good.dxil\n${BASE} -Gec -Fo bad.dxil`);
    expect(shadercross(folder, "dxc --batch lines.txt --no-cache").stderr).toContain("lines.txt:2: -Gec");
    expect(filesIn(folder)).not.toContain("good.dxil");
    put(folder, "lines.txt", `${BASE} -DSCALE=nothing -Fo bad.dxil\n${BASE} -Fo good.dxil`);
    const { status, stdout } = shadercross(folder, "dxc --batch lines.txt --no-cache");
    expect([status, stdout]).toEqual([1, "failed: bad.dxil\n2 commands: 1 compiled, 0 from the cache, 1 failed\n"]);
    expect(filesIn(folder).filter((name) => name.endsWith(".dxil"))).toEqual(["good.dxil"]);
  });
});
