import { platform } from "#platform";
import type { Job, Table } from "../job.js";
import { packedName } from "../pack/keys.js";
import { DiskFiles } from "./disk.js";
import type { IncludedFile } from "./file.js";
import { MemoryFiles } from "./memory.js";
import { folderOf, isInside, join, normalize } from "./paths.js";

/** The files of one call, on one thread. */
export class CallFiles {
  readonly disk: DiskFiles | undefined;
  readonly #memory: MemoryFiles[] = [];

  constructor(
    readonly tables: Table[],
    disk = platform.disk,
  ) {
    this.disk = disk && new DiskFiles(disk);
  }

  memory(table: number): MemoryFiles {
    return (this.#memory[table] ??= new MemoryFiles(this.tables[table] ?? []));
  }
}

/** One search for an include, by `#include` or `__has_include`. */
export interface Lookup {
  question: [spelled: string, angled: boolean, includers: readonly string[]];
  /** Changes with the file that is found, and with its contents. */
  answer: string;
}

/** Finds the includes of one shader. */
export class IncludeSearch {
  /** By path, in the order in which they were first included. */
  readonly included = new Map<string, IncludedFile>();
  /** Of a traced job: each different search, in order. */
  readonly lookups = new Map<string, Lookup>();
  /** How each file on disk was first reached: the path as written, and the file beside which it lay, if any. */
  readonly #routes = new Map<string, { path: string; beside: string | undefined }>();

  constructor(
    private readonly job: Job,
    private readonly files: CallFiles,
  ) {}

  /**
   * Throws where the name is ambiguous, or the file may not or cannot be read.
   * @param includers the paths of the open files, the shader's first.
   */
  find(spelled: string, angled: boolean, includers: readonly string[]): IncludedFile | undefined {
    if (!this.job.traced) return this.#find(spelled, angled, includers);
    let answer = "fault";
    try {
      const file = this.#find(spelled, angled, includers);
      answer = file ? `${file.folder}\0${file.path}\0${this.files.disk?.digest(file.contents)}` : "none";
      return file;
    } finally {
      this.lookups.set([spelled, angled, answer, ...includers].join("\0"), {
        question: [spelled, angled, includers],
        answer,
      });
    }
  }

  /** A name for the shader, or for an included file, that does not show where on this machine it is. */
  portableName(path: string): string {
    const route = this.#routes.get(path);
    if (!route) return packedName(path);
    return packedName(join(route.beside === undefined ? "" : folderOf(this.portableName(route.beside)), route.path));
  }

  #find(spelled: string, angled: boolean, includers: readonly string[]): IncludedFile | undefined {
    const path = normalize(spelled);
    const open = includers
      .slice(1)
      .reverse()
      .map((includer) => this.included.get(includer))
      .filter((file) => file !== undefined);
    const file = this.#inMemory(path, angled, open) ?? this.#onDisk(spelled, angled, open);
    if (file) this.included.set(file.path, file);
    return file;
  }

  #inMemory(path: string, angled: boolean, open: readonly IncludedFile[]): IncludedFile | undefined {
    const { name, tables, includeDirs } = this.job;
    if (tables.length === 0) return undefined;
    const beside = [...open.map((file) => file.folder), folderOf(normalize(name))];
    const listed = ["", ...includeDirs.map((folder) => folder.inMemory)];
    for (const folder of searchOrder(angled, beside, listed)) {
      const candidate = join(folder, path);
      for (const match of ["exact", "ignoringCase"] as const) {
        for (const table of tables) {
          const file = this.files.memory(table)[match](candidate);
          if (file) return file;
        }
      }
    }
    return undefined;
  }

  #onDisk(spelled: string, angled: boolean, open: readonly IncludedFile[]): IncludedFile | undefined {
    const path = normalize(spelled);
    const beside = open.filter((file) => file.onDisk).map((file) => file.folder);
    if (this.job.path !== undefined) beside.push(folderOf(this.job.path));
    const listed = this.job.includeDirs.flatMap((folder) => folder.onDisk ?? []);
    // Text from memory may be anyone's, so it reaches nothing but the folders that the caller has listed.
    const confined = this.job.path === undefined && !open[0]?.onDisk;
    let barred = false;
    for (const folder of searchOrder(angled, beside, listed)) {
      const candidate = (spelled.includes("..") && this.files.disk?.resolve(folder, spelled)) || join(folder, path);
      if (confined && !listed.some((allowed) => isInside(allowed, candidate))) {
        barred = true;
        continue;
      }
      const file = this.files.disk?.find(candidate);
      if (!file) continue;
      if (!this.included.has(file.path) && file.path !== this.job.name) {
        const isBesideShader = this.job.path !== undefined && folder === folderOf(this.job.path);
        this.#routes.set(file.path, {
          path,
          beside: isBesideShader ? this.job.name : open.find((includer) => includer.folder === folder)?.path,
        });
      }
      return file;
    }
    if (barred)
      throw new Error(`'${path}' is not inside includeDirs, and a shader given in memory can read no other folder`);
    return undefined;
  }
}

function searchOrder(angled: boolean, beside: readonly string[], listed: readonly string[]): string[] {
  return angled ? [...listed, ...beside] : [...beside, ...listed];
}
