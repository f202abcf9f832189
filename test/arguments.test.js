import { compile, compileAll, compileAllSettled, compileSync, initialize } from "shadercross-wasm";
import { expect, test } from "vitest";
import { fragment, rejection, returning } from "./support/shaders.mjs";

const good = fragment(returning(1));

test.for([
  [{ targets: ["metal"] }, /options\.targets\[0\] must be one of "spirv", "dxil", "msl".*, not "metal"/],
  [{ targets: "msl" }, /options\.targets must be an array/],
  [{ target: ["msl"] }, /options\.target is not an option; the options are targets, /],
  [{ defines: { FOG: "1\n#include <x>" } }, /options\.defines\.FOG must be a string of one line/],
  [{ defines: { FOG: NaN } }, /options\.defines\.FOG must be .* a finite number/],
  [{ defines: { "A B": 1 } }, /each name in options\.defines must be a macro name/],
  [{ defines: new Map() }, /options\.defines must be a plain object, not an instance of Map/],
  [{ includes: { "a.h": 1 } }, /options\.includes\.a\.h must be a string or a Uint8Array/],
  [{ includeDirs: "shaders" }, /options\.includeDirs must be an array of folders/],
  [{ hlslVersion: 2016 }, /options\.hlslVersion must be one of 2018, 2021/],
  [{ mslVersion: 2.3 }, /options\.mslVersion must be .* such as "2\.3"/],
  [{ mslVersion: "2.9" }, /options\.mslVersion must be/],
  [{ bindings: "SDL" }, /options\.bindings must be one of "sdl", "auto", "unchecked"/],
  [{ debug: "yes" }, /options\.debug must be true or false/],
  [{ timeout: 0 }, /options\.timeout must be a number of milliseconds above 0/],
  [{ concurrency: 1.5 }, /options\.concurrency must be a whole number from 1 up/],
  [{ signal: new AbortController() }, /options\.signal must be an AbortSignal/],
  [null, /options must be an object, not null/],
])("the options %o are refused", async ([options, message]) => {
  for (const call of [
    () => compile(good, options),
    () => compileAll([good], options),
    () => compileAllSettled([], options),
  ]) {
    const error = await rejection(call());
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toMatch(message);
  }
});

test.for([
  ["a.hlsl", /must be an object with a source or a path, not "a\.hlsl"/],
  [{ name: "a" }, /must have either a source or a path/],
  [{ source: "", path: "a" }, /must have either a source or a path/],
  [{ source: new ArrayBuffer(4) }, /\.source must be a string or a Uint8Array, not an instance of ArrayBuffer/],
  [{ ...good, stage: "pixel" }, /\.stage must be one of "vertex", "fragment", "compute"/],
  [{ ...good, entryPoint: "" }, /\.entryPoint must be a string/],
  [{ ...good, name: "a\0b" }, /\.name must be a string/],
  [{ ...good, entrypoint: "main" }, /\.entrypoint is not an option/],
])("the shader %o is refused", async ([shader, message]) => {
  await expect(compile(shader)).rejects.toThrow(message);
  await expect(compileAll([good, shader])).rejects.toThrow(/^shaders\[1\]/);
  const [wrong, right] = await compileAllSettled([shader, good]);
  expect(wrong.reason.message).toMatch(message);
  expect(right.status).toBe("fulfilled");
});

test("one shader is not a list of shaders", async () => {
  await expect(compileAll(good)).rejects.toThrow("shaders must be an array or another iterable");
});

test("an option that is undefined is not given", async () => {
  expect(await compile({ ...good, stage: undefined, path: undefined }, { targets: undefined })).toEqual(
    await compile(good),
  );
});

test("compileSync refuses what it cannot honour", async () => {
  await initialize();
  expect(() => compileSync(good, { timeout: 1000 })).toThrow("timeout is not allowed in compileSync");
  expect(() => compileSync(good, { signal: AbortSignal.abort() })).toThrow("options.signal is not an option");
});
