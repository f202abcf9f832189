// The command in a pipe or an editor: standard streams, preprocessed text, and the flags on diagnostics.
import { compile, CompileError, preprocess } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { filesIn, shadercross, succeed, textAt } from "./support/command.mjs";
import { folderWith, fragment, rejection, returning } from "./support/shaders.mjs";

test("- is standard input and standard output", async () => {
  const cwd = folderWith({ "v.h": "#define V 3" });
  const pipe = (line, input) => shadercross(cwd, line, {}, { input, encoding: "buffer" });
  const { spirv, msl } = await compile(fragment(returning(3)));
  const { stdout } = pipe("- -t fragment -d spirv -o -", Buffer.from(`#include "v.h"\n${returning("V")}`));
  expect(new Uint8Array(stdout)).toEqual(spirv.code);
  expect(String(pipe("- -d msl -o -", stdout).stdout)).toContain(`${msl.entryPoint}(`);
  const failed = pipe("- -t fragment -d msl -o -", Buffer.from("\nbroken"));
  expect([failed.status, String(failed.stdout), String(failed.stderr)]).toEqual([
    1,
    "",
    expect.stringMatching(/^<stdin>:2:/),
  ]);
  expect(shadercross(cwd, "v.h -o -").stderr).toContain("give -d");
  expect(shadercross(cwd, "v.h -d msl -o - --depfile a.d").stderr).toContain("--depfile needs");
  expect(filesIn(cwd)).toEqual(["v.h"]);
});

describe("preprocessed text", () => {
  const source =
    '#include "v.h"\n#ifdef __spirv__\nvulkan\n#endif\n#if __SHADER_TARGET_STAGE == __SHADER_STAGE_VERTEX\nTWICE(N)\n#endif';
  const header = "#define TWICE(x) x+x\n#warning old";
  const wordsOf = (text) => text.replace(/^#line.*/gm, "").match(/\S+/g);

  test("from the API follows the options, the first target and the name's stage", async () => {
    const options = { includes: { "v.h": header }, defines: { N: 4 } };
    const result = await preprocess({ name: "a.vert", source }, options);
    expect(result).toMatchObject({ name: "a.vert", dependencies: ["v.h"], warnings: [{ file: "v.h", line: 2 }] });
    expect(wordsOf(result.text)).toEqual(["vulkan", "4+4"]);
    const native = await preprocess({ source, stage: "vertex", convention: "native", targets: ["dxil"] }, options);
    expect(wordsOf(native.text)).toEqual(["4+4"]);
  });

  test("is refused for a missing include, and for SPIR-V", async () => {
    expect(await rejection(preprocess({ source }))).toBeInstanceOf(CompileError);
    const { spirv } = await compile(fragment(returning(1)));
    await expect(preprocess({ source: spirv.code })).rejects.toThrow("only HLSL can be preprocessed");
  });

  test("from the command goes to standard output, or to a file", () => {
    const cwd = folderWith({ "a.vert.hlsl": source, "v.h": header });
    const { stdout } = succeed(cwd, "a.vert.hlsl -P -DN=4");
    expect(wordsOf(stdout)).toEqual(["vulkan", "4+4"]);
    succeed(cwd, "a.vert.hlsl --preprocess -DN=4 -o a.i");
    expect(textAt(cwd, "a.i")).toBe(stdout);
  });
});

describe.for(["a.frag.hlsl -o a.spv", "build a.frag.hlsl"])("%s", (line) => {
  const files = { "a.frag.hlsl": `#warning old\nfloat2 shorten(float4 v) { return v; }\n${returning(1)}` };
  const diagnosticsOf = (flags) => {
    const { stderr } = shadercross(folderWith(files), `${line} --diagnostics json ${flags}`);
    return (stderr.match(/.+/g) ?? []).map((text) => JSON.parse(text));
  };

  test.for([
    ["-Wno-implicit-truncation", ["warning warning-directive"]],
    ["-Werror=implicit-truncation -Wno-warning-directive", ["error implicit-truncation"]],
    ["-Werror -Wno-error=implicit-truncation", ["error warning-directive", "warning implicit-truncation"]],
    ["--no-warnings -Wwarning-directive", ["warning warning-directive"]],
    ["--warning implicit-truncation=loud", ["error command"]],
  ])("takes %s", ([flags, expected]) => {
    expect(diagnosticsOf(flags).map(({ severity, code }) => `${severity} ${code}`)).toEqual(expected);
  });

  test("gives a diagnostic's place and text as JSON", () => {
    expect(diagnosticsOf("-Wno-warning-directive")).toMatchObject([
      { file: "a.frag.hlsl", line: 2, range: { start: { column: 35 } }, rendered: expect.stringContaining("shorten") },
    ]);
  });
});

test("-w silences one shader", () => {
  const cwd = folderWith({ "a.frag.hlsl": `#warning old\n${returning(1)}` });
  expect(succeed(cwd, "a.frag.hlsl -o a.spv -w --warnings-as-errors").stderr).toBe("");
});
