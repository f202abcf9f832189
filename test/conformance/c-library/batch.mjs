// Compiles through batch.c, and through the wasm build, to results that can be compared.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { compileAllSettled, metadataFor } from "shadercross-wasm";
import { folderWith, run } from "../packs/tools.mjs";

export const TARGETS = ["spirv", "dxil", "msl", "dxbc", "hlsl", "wgsl"];
const NULL = 0xffffffff;

const digest = (code) => createHash("sha256").update(code).digest("hex");
const json = (options) => (typeof options === "string" ? options : JSON.stringify(options));

function encode(field) {
  const size = Buffer.alloc(4);
  const bytes = field === undefined ? undefined : Buffer.from(field);
  size.writeUInt32LE(bytes?.length ?? NULL);
  return bytes ? [size, bytes, Buffer.of(0)] : [size];
}

function* decode(bytes) {
  for (let at = 0; at < bytes.length;) {
    const size = bytes.readUInt32LE(at);
    yield size === NULL ? undefined : bytes.subarray(at + 4, at + 4 + size);
    at += size === NULL ? 4 : size + 5;
  }
}

function readResult(next) {
  const text = () => next()?.toString();
  const [ok, name, stage, metadata, messages, diagnostics] = Array.from({ length: 6 }, text);
  const [dependencies, outputs] = [[], {}];
  for (let path; (path = text());) dependencies.push(path);
  for (let target; (target = text());) {
    const [code, entryPoint, version, counts] = [digest(next()), text(), text(), next()];
    outputs[target] = { code, entryPoint, version, counts: [...new Uint32Array(new Uint8Array(counts).buffer)] };
  }
  const reported = { messages, diagnostics: JSON.parse(diagnostics) };
  return ok ? { name, stage, metadata: JSON.parse(metadata), dependencies, outputs, ...reported } : reported;
}

/** `command` runs batch.c. Options are those of `compileAll`; `options`, on the call or a shader, is JSON to send as it is. */
export function compileInC(command, shaders, { includes = {}, concurrency = 0, ...shared }) {
  const fields = [
    shared.options ?? json(shared),
    ...[concurrency, shaders.length, Object.keys(includes).length].map(String),
    ...shaders.flatMap(({ name, source, path, ...own }) => [name, source, path, own.options ?? json(own)]),
    ...Object.entries(includes).flat(),
  ];
  const folder = folderWith({ request: Buffer.concat(fields.flatMap(encode)) });
  run(process.cwd(), ...command, join(folder, "request"), join(folder, "response"));
  const response = decode(fs.readFileSync(join(folder, "response")));
  fs.rmSync(folder, { recursive: true });
  return shaders.map(() => readResult(() => response.next().value));
}

function countsOf({ counts = {}, threadCount = [0, 0, 0] }) {
  return [
    counts.samplers,
    counts.storageTextures ?? counts.readonlyStorageTextures,
    counts.storageBuffers ?? counts.readonlyStorageBuffers,
    counts.readwriteStorageTextures,
    counts.readwriteStorageBuffers,
    counts.uniformBuffers,
    ...threadCount,
  ].map((count) => count ?? 0);
}

export async function compileInWasm(shaders, options) {
  return (await compileAllSettled(shaders, options)).map(({ value, reason }) => {
    if (reason && !reason.diagnostics) throw reason;
    const all = value?.warnings ?? reason.diagnostics;
    const reported = {
      messages: all.map(({ rendered }) => rendered.trimEnd()).join("\n"),
      diagnostics: all.map((it) => Object.fromEntries(Object.entries(it).filter(([key]) => key !== "rendered"))),
    };
    if (!value) return reported;
    const outputs = TARGETS.filter((target) => value[target]).map((target) => {
      const { code, entryPoint, version = "" } = value[target];
      return [target, { code: digest(code), entryPoint, version, counts: countsOf(metadataFor(value, target)) }];
    });
    const { name, stage, metadata, dependencies } = value;
    return { name, stage, metadata, dependencies, outputs: Object.fromEntries(outputs), ...reported };
  });
}
