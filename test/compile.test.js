import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { CompileError, compile, compileSync, initialize, supportedTargets } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { folderWith, fragment, inNewProcess, rejection, returning } from "./support/shaders.mjs";

const red = fragment(returning("float4(1, 0, 0, 1)"));
const spirvOf = async (shader, options) => (await compile(shader, { targets: ["spirv"], ...options })).spirv.code;

describe("results", () => {
  test("hold SPIR-V, DXIL, MSL and metadata by default", async () => {
    const shader = await compile(red);
    expect(Object.keys(shader).sort()).toEqual([
      "dependencies",
      "dxil",
      "metadata",
      "msl",
      "name",
      "spirv",
      "stage",
      "warnings",
    ]);
    expect(shader).toMatchObject({ name: "test.frag.hlsl", stage: "fragment", warnings: [], dependencies: [] });
    expect(new Uint32Array(shader.spirv.code.buffer)[0]).toBe(0x07230203);
    expect(new TextDecoder().decode(shader.dxil.code.subarray(0, 4))).toBe("DXBC");
    expect([shader.spirv.entryPoint, shader.dxil.entryPoint, shader.msl.entryPoint]).toEqual(["main", "main", "main0"]);
    expect(shader.msl.version).toBe("1.2");
    expect(shader.metadata.outputs).toMatchObject([{ location: 0, scalar: "float32", vectorSize: 4 }]);
  });

  test.for(supportedTargets().hlsl)("hold %s alone when that is asked for", async (target) => {
    const shader = await compile(red, { targets: [target] });
    expect(supportedTargets().hlsl.filter((name) => name in shader)).toEqual([target]);
    expect(shader[target].code.length).toBeGreaterThan(0);
  });

  test("hold metadata alone for no targets", async () => {
    const shader = await compile(red, { targets: [] });
    expect(shader.spirv).toBeUndefined();
    expect(shader.metadata.stage).toBe("fragment");
  });

  test("come from SPIR-V as well", async () => {
    const shader = await compile({ source: await spirvOf(red) }, { targets: ["msl"] });
    expect(shader.stage).toBe("fragment");
    expect(shader.msl.code).toContain("fragment ");
  });

  test("are the same through CommonJS", async () => {
    const required = createRequire(import.meta.url)("shadercross-wasm");
    expect(await required.compile(red, { timeout: 60_000 })).toEqual(await compile(red));
  });
});

describe("the stage", () => {
  const position = "float4 main() : SV_Position { return 0; }";

  test.for(["a.vert", "a.vert.hlsl", "A.VS.HLSL", "a.v.hlsl", "a.frag/b.vs", "a.ps.vert.hlsl"])(
    "of %s is vertex",
    async (name) => {
      expect((await compile({ name, source: position })).stage).toBe("vertex");
    },
  );

  test.for(["a.frag.hlsl", "a.f", "a.ps.hlsl"])("of %s is fragment", async (name) => {
    expect((await compile({ ...red, name })).stage).toBe("fragment");
  });

  test("comes from an attribute before the name, and from the option before that", async () => {
    expect((await compile(fragment(`[shader("vertex")] ${position}`))).stage).toBe("vertex");
    expect((await compile({ source: "[numthreads(2, 3, 4)] void main() {}" })).metadata.threadCount).toEqual([2, 3, 4]);
    expect((await compile(fragment(position, { stage: "vertex" }))).stage).toBe("vertex");
  });

  test.for(["vertex.hlsl", "a.vert/b.hlsl", "a.vertigo.hlsl"])("is not guessed for %s", async (name) => {
    await expect(compile({ name, source: position })).rejects.toThrow(/stage/);
  });
});

describe("options", () => {
  test("a shader's defines are merged over the call's", async () => {
    const source = `#ifdef OFF\n#error OFF is defined\n#endif\n${returning("float4(ON, NUMBER, TEXT, TWICE(2))")}`;
    const options = { defines: { ON: true, OFF: true, NUMBER: 1, "TWICE(x)": "x * 2" } };
    const shader = fragment(source, { defines: { OFF: false, NUMBER: 0.5, TEXT: "1 + 2" } });
    expect(await spirvOf(shader, options)).toEqual(await spirvOf(fragment(returning("float4(1, 0.5, 1 + 2, 2 * 2)"))));
  });

  test("a shader's other options replace the call's", async () => {
    const shader = await compile(
      { ...red, targets: ["msl"], mslVersion: "2.3.0" },
      { targets: ["dxil"], mslVersion: "2.0" },
    );
    expect(shader.dxil).toBeUndefined();
    expect(shader.msl.version).toBe("2.3");
  });

  test("entryPoint picks a function", async () => {
    const shader = await compile(fragment("float4 shade() : SV_Target0 { return 1; }", { entryPoint: "shade" }));
    expect([shader.spirv.entryPoint, shader.msl.entryPoint, shader.metadata.entryPoint]).toEqual([
      "shade",
      "shade",
      "shade",
    ]);
    await expect(compile({ ...red, entryPoint: "shade" })).rejects.toThrow(/shade/);
  });

  test("hlslVersion and enable16BitTypes reach the compiler", async () => {
    const source = `#if __HLSL_VERSION != 2018\n#error wrong version\n#endif\n${returning("(float16_t)1")}`;
    await compile(fragment(source), { hlslVersion: 2018, enable16BitTypes: true });
    await expect(compile(fragment(source), { enable16BitTypes: true })).rejects.toThrow("wrong version");
  });

  test("warningsAsErrors fails a shader that has warnings", async () => {
    const truncating = fragment("float2 main(float4 color : TEXCOORD0) : SV_Target0 { return color; }");
    expect((await compile(truncating)).warnings).toMatchObject([{ severity: "warning", line: 1 }]);
    expect((await rejection(compile(truncating, { warningsAsErrors: true }))).diagnostics).toMatchObject([
      { severity: "error", line: 1 },
    ]);
  });
});

describe("errors", () => {
  test("give the file, line, column and source line", async () => {
    const error = await rejection(compile(fragment(`\n${returning("missing")}`)));
    expect(error).toBeInstanceOf(CompileError);
    expect(error.diagnostics).toMatchObject([{ severity: "error", file: "test.frag.hlsl", line: 2, column: 37 }]);
    expect(error.message).toContain("test.frag.hlsl:2:37");
    expect(error.message).toContain("return missing;");
  });

  test("name a path that is no file", async () => {
    const folder = folderWith({});
    for (const path of [`${folder}/gone.frag`, folder]) {
      expect((await rejection(compile({ path }))).diagnostics).toMatchObject([{ code: "file-not-found", file: path }]);
    }
  });
});

describe("compileSync", () => {
  test("gives what compile gives, and throws what it rejects with", async () => {
    await initialize();
    expect(compileSync(red)).toEqual(await compile(red));
    expect(() => compileSync(fragment("nonsense"))).toThrow(CompileError);
  });

  test("says what to await first", () => {
    const message = inNewProcess(
      ({ compileSync }, shader) => Promise.resolve(shader).then(compileSync).catch(String),
      red,
    );
    expect(message).toContain("await initialize()");
  });

  test("recovers from a stack overflow inside the compiler", async () => {
    await initialize();
    const expected = compileSync(red);
    const codes = new Set();
    // On the way back from the end of the stack, there is a depth at which the JavaScript fits and the compiler does not.
    const descend = () => {
      try {
        return descend();
      } catch (error) {
        codes.add(error.diagnostics?.[0].code);
        return compileSync(red);
      }
    };
    expect(descend()).toEqual(expected);
    expect(codes).toContain("stack-overflow");
  });
});

test("wasmDirectory says where the modules are, and a wrong one can be corrected", () => {
  const folder = join(root, "wasm/pkg");
  for (const right of [folder, pathToFileURL(folder).href]) {
    const [message, stage] = inNewProcess(
      async ({ initialize, compile }, { wrong, right, shader }) => {
        const message = await initialize({ wasmDirectory: wrong }).catch(String);
        await initialize({ wasmDirectory: right });
        return [message, (await compile(shader)).stage];
      },
      { wrong: folderWith({}), right, shader: red },
    );
    expect(message).toMatch(/cannot load .*compiler\.wasm/);
    expect(stage).toBe("fragment");
  }
});
