// Gathers compiled shaders, and writes all that is made from them.
import path from "node:path";
import { generateCHeader, generateTypeScript } from "../codegen/index.js";
import { PackBuilder } from "../pack/builder.js";
import { variantKey } from "../pack/keys.js";
import { readPack } from "../pack/read.js";
import { entryOf } from "../pack/write.js";
import { TARGETS } from "../targets.js";
import type { CompiledShader } from "../types.js";
import { type Contents, writeFiles } from "./atomic.js";
import { EXTENSIONS } from "./extensions.js";
import { Spill } from "./spill.js";
import type { OutputOptions } from "./types.js";

/** Such as `lit.frag@FOG=1,LIGHTS=4`. A macro's value may hold anything, so what a file's name cannot is escaped. */
function looseName({ name, variant }: CompiledShader): string {
  const key = variantKey(variant).replace(/[^\w.,=+-]/gu, (character) =>
    Buffer.from(character).toString("hex").replace(/../g, "%$&"),
  );
  return key === "" ? name : `${name}@${key}`;
}

/** The pack, and the code that is generated from it. */
export function* packFiles(
  builder: PackBuilder,
  { pack, cHeader, typescript }: OutputOptions,
): Generator<[string, Contents]> {
  if ((cHeader ?? typescript) !== undefined) {
    const shaders = readPack(builder.bytes());
    if (cHeader !== undefined) {
      const { path: file, ...options } = typeof cHeader === "string" ? { path: cHeader } : cHeader;
      yield [file, generateCHeader(shaders, options)];
    }
    if (typescript !== undefined) yield [typescript, generateTypeScript(shaders)];
  }
  if (pack !== undefined) yield [pack, builder.chunks()];
}

export class Outputs {
  readonly #pack: PackBuilder | undefined;
  readonly #loose: [string, Contents][] = [];
  readonly #spill = new Spill();

  constructor(
    private readonly options: OutputOptions,
    private readonly cwd: string,
  ) {
    if ((options.pack ?? options.cHeader ?? options.typescript) !== undefined)
      this.#pack = new PackBuilder(this.#spill.keep);
  }

  add(shader: CompiledShader): void {
    this.#pack?.add(entryOf(shader));
    if (this.options.outDir === undefined) return;
    const base = path.join(this.options.outDir, looseName(shader));
    const add = (extension: string, code: string | Uint8Array) =>
      this.#loose.push([base + extension, [this.#spill.keep(typeof code === "string" ? Buffer.from(code) : code)]]);
    for (const target of TARGETS) if (shader[target]) add(EXTENSIONS[target], shader[target].code);
    add(EXTENSIONS.json, `${JSON.stringify(shader.metadata, null, 2)}\n`);
  }

  /** Returns the files that changed. None of `sources` may be among them. */
  write(sources: ReadonlySet<string>): string[] {
    const loose = this.#loose.sort(([a], [b]) => (a < b ? -1 : 1));
    const files = [...loose, ...(this.#pack ? packFiles(this.#pack, this.options) : [])].map(
      ([file, contents]) => [path.resolve(this.cwd, file), contents] as const,
    );
    // Windows and macOS take names that differ in letter case for one.
    const byLowerCase = new Map<string, string>();
    for (const [file] of files) {
      const other = byLowerCase.get(file.toLowerCase());
      if (other !== undefined)
        throw new Error(
          other === file
            ? `two outputs are both ${file}`
            : `the outputs ${other} and ${file} differ only in letter case`,
        );
      if (sources.has(file)) throw new Error(`${file} is a source of this build, and will not be overwritten`);
      byLowerCase.set(file.toLowerCase(), file);
    }
    return writeFiles(files, true);
  }

  close(): void {
    this.#spill.close();
  }
}
