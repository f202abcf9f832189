// Gathers compiled shaders, and writes all that is made from them.
import { createHash } from "node:crypto";
import path from "node:path";
import { generateCHeader, generateCSharp, generateRust, generateTypeScript, generateZig } from "../codegen/index.js";
import { cSharpName } from "../codegen/c-sharp.js";
import { PackBuilder } from "../pack/builder.js";
import { variantKey } from "../pack/keys.js";
import { readPack } from "../pack/read.js";
import { shrinkPack } from "../pack/shrink.js";
import { entryOf } from "../pack/write.js";
import { TARGETS } from "../targets.js";
import type { AnyCompiledShader } from "../types.js";
import type { Contents } from "./atomic.js";
import { EXTENSIONS } from "./extensions.js";
import { generatesCode } from "./generated.js";
import { Spill } from "./spill.js";
import type { OutputOptions } from "./types.js";

/** File systems take 255 bytes, and the longest ending has five. */
const MAX_NAME_BYTES = 250;
const HASH_DIGITS = 16;

/** A name that is too long ends in a hash of the whole. */
function shortened(name: string): string {
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES - HASH_DIGITS - 1));
  return `${name.slice(0, read)}~${createHash("sha256").update(name).digest("hex").slice(0, HASH_DIGITS)}`;
}

/** Such as `lit.frag@FOG=1,LIGHTS=4`. A macro's value may hold anything, so what a file's name cannot is escaped. */
function looseName({ name, variant }: AnyCompiledShader): string {
  const key = variantKey(variant).replace(/[^\w.,=+-]/gu, (character) =>
    Buffer.from(character).toString("hex").replace(/../g, "%$&"),
  );
  return (key === "" ? name : `${name}@${key}`).replace(/[^/]+$/, shortened);
}

/** The pack, and the code that is generated from it. */
export function* packFiles(builder: PackBuilder, options: OutputOptions): Generator<[string, Contents]> {
  const { pack, strip, compress, cHeader, typescript, rust, zig, cSharp } = options;
  const { path: header, ...headerOptions } = typeof cHeader === "object" ? cHeader : { path: cHeader, embed: false };
  const shrinks = (strip || compress) && (pack !== undefined || headerOptions.embed);
  const whole = shrinks || generatesCode(options) ? builder.bytes() : undefined;
  const shrunk = whole && shrinks ? shrinkPack(whole, { strip, compress }) : undefined;
  if (whole) {
    const shaders = readPack(whole);
    const embed = headerOptions.embed && (shrunk ?? true);
    if (header !== undefined) yield [header, generateCHeader(shaders, { ...headerOptions, embed })];
    if (typescript !== undefined) yield [typescript, generateTypeScript(shaders)];
    if (rust !== undefined) yield [rust, generateRust(shaders)];
    if (zig !== undefined) yield [zig, generateZig(shaders)];
    if (cSharp !== undefined)
      yield [cSharp, generateCSharp(shaders, { className: cSharpName(path.parse(cSharp).name) })];
  }
  if (pack !== undefined) yield [pack, shrunk ?? builder.chunks()];
}

export class Outputs {
  readonly #pack: PackBuilder | undefined;
  readonly #loose: [string, Contents][] = [];
  readonly #spill = new Spill();

  constructor(
    private readonly options: OutputOptions,
    private readonly cwd: string,
  ) {
    if (options.pack !== undefined || generatesCode(options)) this.#pack = new PackBuilder(this.#spill.keep);
  }

  add(shader: AnyCompiledShader): void {
    this.#pack?.add(entryOf(shader));
    if (this.options.outDir === undefined) return;
    const base = path.join(this.options.outDir, looseName(shader));
    const add = (extension: string, code: string | Uint8Array) =>
      this.#loose.push([base + extension, [this.#spill.keep(typeof code === "string" ? Buffer.from(code) : code)]]);
    for (const target of TARGETS) if (shader[target]) add(EXTENSIONS[target], shader[target].code);
    add(EXTENSIONS.json, `${JSON.stringify(shader.metadata, null, 2)}\n`);
  }

  /** By their absolute paths. They can be read until `close`. */
  files(): (readonly [string, Contents])[] {
    const loose = this.#loose.sort(([a], [b]) => (a < b ? -1 : 1));
    return [...loose, ...(this.#pack ? packFiles(this.#pack, this.options) : [])].map(
      ([file, contents]) => [path.resolve(this.cwd, file), contents] as const,
    );
  }

  close(): void {
    this.#spill.close();
  }
}
