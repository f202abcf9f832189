// The warnings for mistakes, and the pragmas and flags that steer warnings. test/diagnostics has the rules' cases.
import { compile } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { fragment } from "./support/shaders.mjs";

const diagnosticsOf = (shader, options) =>
  compile(shader, { targets: ["spirv"], ...options }).then(
    ({ warnings }) => warnings,
    (error) => error.diagnostics ?? Promise.reject(error),
  );
const levelsOf = async (source, options) =>
  (await diagnosticsOf(fragment(source), options)).map(({ severity, line }) => `${severity} ${line}`).sort();

describe("five mistakes", () => {
  const SOURCE = `float4 main(float4 tint : TEXCOORD0) : SV_Target {
    float fade;
    float3 orange = (1, 0.5, 0);
    int steps = 2.5;
    if (tint.a = 1) orange *= steps;
    tint.r == 2;
    return float4(orange * fade, 1);
  }`;

  test.each(["spirv", "dxil", "dxbc", "msl", "hlsl", "wgsl"])("are marked, with advice, for %s", async (target) => {
    const found = (await diagnosticsOf(fragment(SOURCE), { targets: [target] })).sort((a, b) => a.line - b.line);
    const marked = ({ line, range }) =>
      SOURCE.split("\n")[line - 1].slice(range.start.column - 1, range.end.column - 1);
    expect(found.map((it) => [it.code, marked(it), it.message])).toEqual([
      ["comma-expression", "1, 0.5, 0", expect.stringContaining("write 'float3(...)'")],
      ["literal-conversion", "2.5", expect.stringContaining("becomes 2;")],
      ["assignment-as-condition", "tint.a = 1", expect.stringContaining("write '=='")],
      ["unused-comparison", "tint.r == 2", expect.stringContaining("write '='")],
      ["uninitialized", "fade", expect.stringContaining("'fade' is read here")],
    ]);
  });

  test.each([
    [{ warningsAsErrors: true }, []],
    [{ warningsAsErrors: "all" }, [3, 4, 5, 6, 7]],
    [{ dxcWarnings: ["-Werror"] }, [3, 4, 5, 6]],
    [{ dxcWarnings: ["-Werror", "-Wno-comma-in-init", "-Wno-conversion", "-Wno-error=parentheses"] }, [6]],
    [{ dxcWarnings: ["-Werror=uninitialized", "-Werror=unused-comparison"] }, [6, 7]],
  ])("%j makes errors of lines %j", async (options, lines) => {
    const errors = (await levelsOf(SOURCE, options)).filter((level) => level.startsWith("error"));
    expect(errors).toEqual(lines.map((line) => `error ${line}`));
  });

  test("-WX leaves alone those that DXC misses", async () => {
    const source = `#pragma unknown
      [noinline] void forgets(out float2 v) {}
      float4 main(float4 v : V) : SV_Target { forgets(v.xy);
      int2 both = 0.5;
      v.zw *= (1, 2); return v + both.x; }`;
    expect(await levelsOf(source, { dxcWarnings: ["-Werror"] })).toEqual([1, 2, 2, 4, 5].map((it) => `warning ${it}`));
  });

  test("a partly written variable is named by its part", async () => {
    const source = "struct S { float4 c; }; float4 main() : SV_Target { S s; s.c.rg = 1; return s.c; }";
    expect(await diagnosticsOf(fragment(source))).toMatchObject([
      { message: expect.stringMatching(/^the zw of 's\.c' /), notes: [{ message: "'s' is declared here" }] },
    ]);
  });
});

describe("SV_Position", () => {
  const OUT = "struct Out { float4 p : SV_Position; float2 uv : UV; };\n";
  const vertex = (body, before = "") => `${OUT}${before} Out main(float4 v : V) { ${body} }`;
  const geometry = (write) => `${OUT}[maxvertexcount(1)] void main(point float4 v[1] : V, inout PointStream<Out> s) {
    Out o; o.uv = 0; ${write} s.Append(o); }`;
  const mesh = (write) => `${OUT}[numthreads(1, 1, 1)] [outputtopology("triangle")]
    void main(out vertices Out v[3], out indices uint3 i[1]) { SetMeshOutputCounts(3, 1); i[0] = 0; v[0].uv = 0; ${write} }`;
  const found = (stage, source) => diagnosticsOf({ name: "a.hlsl", stage, source }, { convention: "native" });

  test.each([
    ["vertex", vertex("Out o; o.uv = v.xy; return o;"), ""],
    ["vertex", vertex("Out o = (Out)0; o.uv = v.xy; return o;"), ""],
    ["vertex", vertex("return make();", "Out make() { Out o; o.uv = 0; return o; }"), ""],
    ["vertex", vertex("Out o; o.uv = 0; o.p.xyz = v.xyz; return o;"), "the w of "],
    ["vertex", "void main(out float4 p : SV_Position) {}", ""],
    ["geometry", geometry(""), ""],
    ["mesh", mesh(""), ""],
  ])("is missed in a %s shader: %#", async (stage, source, part) => {
    const message = expect.stringMatching(`^${part}'SV_Position' is never written`);
    expect(await found(stage, source)).toMatchObject([{ code: "unwritten-position", line: 1, message }]);
  });

  test.each([
    ["vertex", vertex("Out o; o.p.xy = v.xy; o.p.zw = 1; return o;")],
    ["vertex", vertex("Out o = { v, v.xy }; return o;")],
    ["vertex", vertex("return (Out)0;")],
    ["vertex", vertex("Out o; place(o); return o;", "void place(inout Out o) { o.p = 1; }")],
    ["vertex", vertex("Out o; sincos(v, o.p, v); return o;")],
    ["vertex", vertex("return all[0];", "StructuredBuffer<Out> all;")],
    ["vertex", `${OUT}Out main(Out o) { o.uv = 0; return o; }`],
    ["vertex", "void main(out float4 p : SV_Position) { p = 1; }"],
    ["vertex", "float2 main() : UV { return 0; }"],
    ["geometry", geometry("o.p = v[0];")],
    ["mesh", mesh("v[0].p = 1;")],
  ])("is not missed in a %s shader: %#", async (stage, source) => expect(await found(stage, source)).toEqual([]));
});

describe("pragmas", () => {
  /** Each `!` is a line with a truncation. */
  const sourceOf = (lines) =>
    [...lines.map((line, at) => (line === "!" ? `float f${at}(float2 v) { return v; }` : line)), MAIN].join("\n");
  const MAIN = "float4 main() : SV_Target { return 1; }";
  const dxc = (words) => `#pragma dxc diagnostic ${words}`;
  const fxc = (words) => `#pragma warning(${words})`;
  const [IGNORED, ERROR] = [dxc('ignored "-Wconversion"'), dxc('error "-Wconversion"')];

  test.each([
    [["!", dxc("push"), IGNORED, "!", dxc("pop"), "!"], {}, ["warning 1", "warning 6"]],
    [[IGNORED, "!", dxc('warning "-Wconversion"'), "!"], { warningsAsErrors: true }, ["warning 4"]],
    [[dxc('ignored "-Wimplicit-truncation"'), "!"], {}, []],
    [[dxc('ignored "-Weverything"'), "#pragma unknown", "!"], {}, []],
    [[dxc('ignored "-Wparentheses"'), "!"], {}, ["warning 2"]],
    [[IGNORED, "!"], { warnings: { "implicit-truncation": "error" } }, []],
    [["!", ERROR, "!"], { dxcWarnings: [] }, ["error 3", "warning 1"]],
    [[fxc("disable : 3206"), "!", fxc("default : 3206"), "!"], {}, ["warning 4"]],
    [[fxc("push"), fxc("disable : 3571 3206"), "!", fxc("pop"), "!"], {}, ["warning 5"]],
    [[fxc("disable : 3571; once : 3205 3206"), "!", "!"], {}, ["warning 2"]],
    [[fxc("disable : 3205"), "!"], {}, ["warning 2"]],
    [[fxc("pop"), dxc("pop"), "!"], {}, ["warning 3"]],
    // DXC accepts these two under -WX, as it ignores `#pragma warning`.
    [[IGNORED, fxc("default : 3206"), "!"], { dxcWarnings: ["-Werror"] }, []],
    [[fxc("error : 3206"), "!"], { dxcWarnings: ["-Werror", "-Wno-conversion"] }, []],
  ])("%j with %j", async (lines, options, wanted) => expect(await levelsOf(sourceOf(lines), options)).toEqual(wanted));

  test.each([
    [ERROR, {}],
    [fxc("error : 3206"), {}],
    [fxc("error : 3206"), { dxcWarnings: [] }],
  ])("%s with %j breaks no shader that compiled, and says so", async (pragma, options) => {
    expect(await diagnosticsOf(fragment(sourceOf([pragma, "!"])), options)).toMatchObject([
      { severity: "warning", notes: [{ message: expect.stringContaining("a pragma asks for an error") }] },
    ]);
  });

  test("_Pragma holds for a part of one macro", async () => {
    const source = `#define QUIET(x) _Pragma("warning(push)") _Pragma("warning(disable : 3206)") x _Pragma("warning(pop)")
      QUIET(float f(float2 v) { return v; })
      float g(float2 v) { return v; } ${MAIN}`;
    expect(await levelsOf(source)).toEqual(["warning 3"]);
  });

  test("reach the warnings of every phase", async () => {
    const source = (pragma) => `${pragma}
      #define A 1
      #define A 2
      Texture2D misplaced : register(t0, space7);
      float4 main(uint n : N) : SV_Target { float x; if (n = n * n)
        [unroll] for (int i = 0; i < 20000; i++) x++; return x + misplaced[n.xx]; }`;
    const codes = (await diagnosticsOf(fragment(source("")))).map(({ code }) => code).sort();
    expect(codes).toEqual([
      "assignment-as-condition",
      "loop-not-unrolled",
      "macro-redefined",
      "sdl-register",
      "uninitialized",
    ]);
    expect(await levelsOf(source(codes.map((code) => dxc(`ignored "-W${code}"`)).join("\n")))).toEqual([]);
  });

  test("many warnings that are off hide none of another kind", async () => {
    expect(await levelsOf(sourceOf([IGNORED, ...Array(250).fill("!"), "static float x = (1, 2);"]))).toEqual([
      "warning 252",
    ]);
  });
});

test("a missing entry point lists the functions that could be one", async () => {
  const source = `struct Out { float4 p : SV_Position; };
    float helper(float x) { return x; }
    Out shared_part() { return (Out)0; }
    Out vs() { return shared_part(); }
    float4 ps() : SV_Target { return helper(1); }
    [numthreads(1, 1, 1)] void cs() {}`;
  const messageOf = async (text, more) => (await diagnosticsOf(fragment(text, more)))[0].message;
  expect(await messageOf(source)).toBe("the entry point 'main' is not defined (these could be one: 'vs', 'ps', 'cs')");
  expect(await messageOf(source, { entryPoint: "pss" })).toMatch(/'cs'\); did you mean 'ps'\?$/);
  expect(await messageOf("void f() {}")).toBe("the entry point 'main' is not defined");
});
