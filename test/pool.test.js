import { availableParallelism } from "node:os";
import { CompileError, compile, compileAll, compileAllSettled } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { folderWith, fragment, inNewProcess, numbered, rejection, returning, slow } from "./support/shaders.mjs";

/** A timeout sends every shader to a worker. */
const ON_WORKERS = { timeout: 100_000 };
const broken = (name) => fragment(returning("missing"), { name });

describe("compileAll", () => {
  test("gives the same results, in order, on any thread and at any concurrency", async () => {
    const includes = { "pad.h": Buffer.from("// a view of a shared buffer\n") };
    const shaders = numbered(300).map((shader, index) => ({
      ...shader,
      source: `#include "pad.h"\n${" ".repeat((index * 37) % 100)}${shader.source}`,
    }));
    const expected = await compileAll(shaders, { includes, concurrency: 1 });
    expect(expected.map(({ name }) => name)).toEqual(shaders.map(({ name }) => name));
    expect(expected[299]).toEqual(await compile(shaders[299], { includes }));
    for (const options of [ON_WORKERS, { concurrency: 2 }, { concurrency: 64 }]) {
      expect(await compileAll(shaders, { includes, ...options })).toEqual(expected);
    }
  });

  test("takes any iterable, and none of its shaders' bytes", async () => {
    const source = new TextEncoder().encode(returning(1));
    expect(await compileAll(new Set([fragment(source), fragment(source)]).values(), ON_WORKERS)).toHaveLength(2);
    expect(source.length).toBe(returning(1).length);
    expect(await compileAll([])).toEqual([]);
  });

  test("finishes every shader, then rejects with the faults of all", async () => {
    const progress = [];
    const onProgress = (done, total) => progress.push(`${done}/${total}`);
    const error = await rejection(compileAll([broken("a.frag"), ...numbered(2), broken("b.frag")], { onProgress }));
    expect(error).toBeInstanceOf(CompileError);
    expect(error.diagnostics.map(({ file }) => file)).toEqual(["a.frag", "b.frag"]);
    expect(progress).toEqual(["1/4", "2/4", "3/4", "4/4"]);
  });

  test("keeps concurrent calls apart", async () => {
    const shaders = Array(20).fill(fragment(`#include "value.h"\n${returning("VALUE")}`));
    const calls = [0, 1, 2].map((number) =>
      compileAll(shaders, { includes: { "value.h": `#define VALUE ${number}` }, ...ON_WORKERS }),
    );
    const expected = await compileAll(numbered(3));
    (await Promise.all(calls)).forEach((results, number) =>
      results.forEach(({ spirv }) => expect(spirv).toEqual(expected[number].spirv)),
    );
  });

  test("reads its arguments before the caller can reuse them", async () => {
    const [shader, options] = [fragment(returning("A + B"), { defines: {} }), { defines: {} }];
    const calls = [1, 2].map((number) => {
      shader.defines.A = options.defines.B = number;
      return compileAll([shader], options);
    });
    const [[first]] = await Promise.all(calls);
    expect(first).toEqual(await compile(fragment(returning("1 + 1"))));
  });

  test("lets the event loop turn", async () => {
    let done = 0;
    const call = compileAll(numbered(2000), { concurrency: 1, onProgress: () => done++ });
    while (done === 0) await new Promise(setImmediate);
    expect(done).toBeLessThan(2000);
    await call;
  });

  test("rejects with what onProgress throws", async () => {
    const onProgress = () => {
      throw new Error("from onProgress");
    };
    for (const options of [{}, ON_WORKERS])
      await expect(compileAll(numbered(3), { onProgress, ...options })).rejects.toThrow("from onProgress");
  });
});

test.for([{}, ON_WORKERS])("compileAllSettled loses only the shader that fails, with %o", async (options) => {
  const [before, failed, after] = await compileAllSettled([numbered(1)[0], broken("a.frag"), numbered(2)[1]], options);
  expect([before.value.name, after.value.name]).toEqual(["0.frag", "1.frag"]);
  expect(failed.reason).toBeInstanceOf(CompileError);
});

describe("a signal", () => {
  test("that is aborted already rejects the call", async () => {
    await expect(compileAll(numbered(1), { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: "AbortError",
    });
  });

  test.for([{ concurrency: 1 }, ON_WORKERS])(
    "stops a call part-way, and the next one works, with %o",
    async (options) => {
      const controller = new AbortController();
      let done = 0;
      const onProgress = () => ++done === 5 && controller.abort("enough");
      expect(await rejection(compileAll(numbered(200), { ...options, signal: controller.signal, onProgress }))).toBe(
        "enough",
      );
      expect(await compileAll(numbered(10), options)).toHaveLength(10);
      expect(done).toBe(5);
    },
  );
});

test("a timeout costs only the shader that overruns it", async () => {
  const [late, ...others] = await compileAllSettled([{ ...slow, timeout: 5 }, ...numbered(6)], { concurrency: 1 });
  expect(late.reason.diagnostics).toMatchObject([{ code: "timeout", file: "slow.frag" }]);
  expect(others.map(({ value }) => value)).toEqual(await compileAll(numbered(6)));
});

describe("the pool", () => {
  test.skipIf(availableParallelism() < 2)("starts when it can pay off, is reused, and lets the process exit", () => {
    const started = inNewProcess(async ({ compileAll }, shaders) => {
      const counts = [];
      let count = 0;
      process.on("worker", () => count++);
      for (const size of [3, 600, 600]) {
        await compileAll(shaders.slice(0, size), { concurrency: 2, targets: [] });
        counts.push(count);
      }
      return counts;
    }, numbered(600));
    expect(started[0]).toBe(0);
    expect(started[1]).toBeGreaterThan(0);
    expect(started[2]).toBeLessThanOrEqual(2);
  });

  test("replaces a dead worker, and no shader is lost", () => {
    const { names, workers } = inNewProcess(async ({ compileAll }, shaders) => {
      const workers = [];
      process.on("worker", (worker) => workers.push(worker));
      const onProgress = (done) => done === 3 && workers[0].terminate();
      const results = await compileAll(shaders, { concurrency: 1, timeout: 100_000, onProgress });
      return { names: results.map(({ name }) => name), workers: workers.length };
    }, numbered(100));
    expect(names).toEqual(numbered(100).map(({ name }) => name));
    expect(workers).toBe(2);
  });

  test("gives up on a shader on which every worker dies", () => {
    const code = inNewProcess(({ compile }, shader) => {
      process.on("worker", (worker) => worker.once("message", () => worker.terminate()));
      return compile(shader, { timeout: 100_000 }).catch((error) => error.diagnostics[0].code);
    }, slow);
    expect(code).toBe("worker-died");
  });

  test("leaves the work to the calling thread where no worker starts", () => {
    const [compiled, code] = inNewProcess(async ({ compile, compileAll }, shaders) => {
      process.on("worker", (worker) => worker.terminate());
      const results = await compileAll(shaders, { targets: [] });
      return [
        results.length,
        await compile(shaders[0], { timeout: 100_000 }).catch((error) => error.diagnostics[0].code),
      ];
    }, numbered(300));
    expect([compiled, code]).toEqual([300, "no-worker"]);
  });
});

test("every entry point, imported or required, has the same wasm and the same workers", () => {
  const cwd = folderWith({ "a.frag.hlsl": returning(1) });
  const seen = inNewProcess(async ({ initialize, compile }, cwd, require) => {
    const counts = { modules: 0, workers: 0 };
    const compileWasm = WebAssembly.compile;
    WebAssembly.compile = (bytes) => (counts.modules++, compileWasm(bytes));
    process.on("worker", () => counts.workers++);
    const [shader, options] = [{ path: `${cwd}/a.frag.hlsl` }, { timeout: 100_000 }];
    const build = () => require("shadercross-wasm/build").build({ cwd, shaders: ["."], cache: false, ...options });
    await initialize({ wasmDirectory: cwd }).catch(String);
    const failure = await build().catch(String);
    await require("shadercross-wasm").initialize({ wasmDirectory: "wasm/pkg" });
    await build();
    await compile(shader, options);
    const plugin = require("shadercross-wasm/plugin").shadercross.raw(options, { framework: "webpack" });
    await plugin.load.handler.call({}, shader.path);
    return { failure, ...counts };
  }, cwd);
  expect(seen).toEqual({ failure: expect.stringContaining(`${cwd}/compiler.wasm`), modules: 1, workers: 1 });
});
