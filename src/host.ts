// What the compiler calls while it runs: `Host` in the compiler-wasm crate.
import type { Outcome } from "./compiler.js";
import { messageOf, textOf } from "./errors.js";
import type { CallFiles, Question, Trace } from "./files.js";
import { defineLazily } from "./lazy.js";
import type { AnyStage, Diagnostic } from "./types.js";
import { wgslWriter } from "./wgsl.js";

const encoder = new TextEncoder();
export const bytesOf = (contents: string | Uint8Array): Uint8Array =>
  typeof contents === "string" ? encoder.encode(contents) : contents;

/** Lists cross as one string, with a NUL after each item. */
const joined = (items: readonly string[]) => items.map((item) => `${item}\0`).join("");

function diagnosticsOf(json: string): Diagnostic[] {
  const reports = JSON.parse(json) as Required<Diagnostic>[];
  for (const report of reports) report.rendered = textOf(report.parts);
  return reports;
}

export class Host {
  readonly outcome: Outcome = { metadata: undefined, outputs: {}, diagnostics: [], dependencies: [] };
  #contents: Uint8Array | undefined;
  #failure: string | undefined;

  constructor(
    private readonly files: CallFiles,
    private readonly trace: Trace | undefined,
  ) {}

  /** A traced job has to ask all its questions itself, so it has none. */
  filesId(): number | undefined {
    return this.trace ? undefined : this.files.id;
  }

  /** Gives the file's real path, or "" if it cannot be read. */
  read(path: string): string | undefined {
    this.#note("read", path);
    try {
      this.#contents = this.files.read(path)?.contents;
      return this.files.realPath(path);
    } catch (error) {
      this.#failure = messageOf(error);
      return "";
    }
  }

  lastContents(): Uint8Array | undefined {
    return this.#contents;
  }

  lastFailure(): string | undefined {
    return this.#failure;
  }

  spellings(folder: string, name: string): string | undefined {
    this.#note("spellings", folder, name);
    const names = this.files.spellings(folder, name);
    return names && joined(names);
  }

  linkTarget(path: string): string | undefined {
    this.#note("linkTarget", path);
    return this.files.linkTarget(path);
  }

  keys(table: number): string {
    this.#note("keys", table);
    return joined(this.files.keys(table));
  }

  entry(table: number, index: number): Uint8Array {
    this.#note("entry", table, index);
    return bytesOf(this.files.entry(table, index));
  }

  included(paths: string): void {
    this.outcome.dependencies = paths.split("\0");
  }

  reports(json: string): void {
    defineLazily(this.outcome, { diagnostics: () => diagnosticsOf(json) });
  }

  /** `code` is a view of the wasm memory. */
  binary(target: "spirv" | "dxil" | "dxbc", code: Uint8Array, entryPoint: string): void {
    this.outcome.outputs[target] = { code: code.slice(), entryPoint };
  }

  msl(code: string, entryPoint: string, major: number, minor: number): void {
    this.outcome.outputs.msl = { code, entryPoint, version: `${major}.${minor}` };
  }

  hlsl(code: string, entryPoint: string): void {
    this.outcome.outputs.hlsl = { code, entryPoint };
  }

  writeWgsl(request: Uint8Array): Uint8Array {
    try {
      return wgslWriter.call((wasm) => wasm.write(request));
    } catch (cause) {
      // Wrapped, so that this module's trap is not taken for the compiler's.
      throw new Error(`in the WGSL writer: ${messageOf(cause).replace("unreachable", "a panic")}`, { cause });
    }
  }

  wgsl(code: string, entryPoint: string): void {
    this.outcome.outputs.wgsl = { code, entryPoint };
  }

  entryPoint(entryPoint: string, stage: AnyStage | undefined): void {
    (this.outcome.entryPoints ??= []).push({ entryPoint, stage });
  }

  rootSignature(container: Uint8Array): void {
    this.outcome.rootSignature = container.slice();
  }

  preprocessed(text: string): void {
    this.outcome.preprocessed = text;
  }

  metadata(json: string): void {
    this.outcome.metadata = json;
  }

  #note(...question: Question): void {
    this.trace?.questions.push(question);
    this.trace?.answers.push(this.files.fingerprint(question));
  }
}
