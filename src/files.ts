// Answers the compiler's questions about files: `FileSystem` in the compiler crate, which has the rules of the search.
import { platform } from "#platform";
import { messageOf } from "./errors.js";
import type { Table } from "./job.js";
import { shared } from "./shared.js";

/** Past this, a call forgets what it has read, so that memory does not grow with the number of files. */
const MAX_KEPT_BYTES = 32 << 20;

const last = shared("files", () => ({ id: 0 }));

export type Question =
  | [kind: "read", path: string]
  | [kind: "spellings", folder: string, name: string]
  | [kind: "linkTarget", path: string]
  | [kind: "keys", table: number]
  | [kind: "entry", table: number, index: number];

export interface DiskFile {
  contents: Uint8Array;
  real?: string;
  digest?: string;
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  const value = known.get(key);
  if (value !== undefined || known.has(key)) return value as Value;
  const made = make(key);
  known.set(key, made);
  return made;
}

/** The files as one call sees them on one thread: each is looked for once and read once. */
export class CallFiles {
  /** Unique on this thread. The compiler keeps the answers for as long as it is given the same one. */
  readonly id = (last.id = (last.id + 1) >>> 0);
  readonly #files = new Map<string, DiskFile | undefined>();
  readonly #listings = new Map<string, Map<string, string[]>>();
  readonly #links = new Map<string, string | undefined>();
  readonly #tableDigests = new Map<string, string | undefined>();
  #keptBytes = 0;

  constructor(readonly tables: Table[]) {}

  /** Throws where there is a file that cannot be read. */
  read(path: string): DiskFile | undefined {
    return remembered(this.#files, path, () => {
      if (this.#keptBytes > MAX_KEPT_BYTES) {
        this.#files.clear();
        this.#keptBytes = 0;
      }
      const contents = platform.disk?.read(path);
      this.#keptBytes += contents?.length ?? 0;
      return contents && { contents };
    });
  }

  realPath(path: string): string | undefined {
    const file = this.read(path);
    return file && (file.real ??= platform.disk?.real(path));
  }

  spellings(folder: string, name: string): string[] | undefined {
    const listing = remembered(this.#listings, folder, () => {
      const names = new Map<string, string[]>();
      for (const entry of platform.disk?.list(folder) ?? [])
        remembered(names, entry.toLowerCase(), () => []).push(entry);
      return names;
    });
    return listing.size === 0 ? undefined : (listing.get(name.toLowerCase()) ?? []);
  }

  linkTarget(path: string): string | undefined {
    return remembered(this.#links, path, () => platform.disk?.linked(path));
  }

  keys(table: number): string[] {
    return (this.tables[table] ?? []).map(([key]) => key);
  }

  entry(table: number, index: number): string | Uint8Array {
    return this.tables[table]?.[index]?.[1] ?? "";
  }

  /** Of the file's contents. Undefined where it is missing or cannot be read. */
  digest(path: string): string | undefined {
    try {
      const file = this.read(path);
      return file && (file.digest ??= platform.disk?.digest(file.contents));
    } catch {
      return undefined;
    }
  }

  /** A text that changes whenever the answer does. */
  fingerprint(question: Question): string | undefined {
    switch (question[0]) {
      case "read":
        try {
          const real = this.realPath(question[1]);
          return real && `${real}\0${this.digest(question[1])}`;
        } catch (error) {
          return messageOf(error);
        }
      case "spellings":
        return this.spellings(question[1], question[2])?.join("\0");
      case "linkTarget":
        return this.linkTarget(question[1]);
      case "keys":
      case "entry":
        return remembered(this.#tableDigests, question.join(), () =>
          platform.disk?.digest(
            question[0] === "keys" ? this.keys(question[1]).join("\0") : this.entry(question[1], question[2]),
          ),
        );
    }
  }
}

/** What a compile has asked and been told, which may not be so by now. The same answers would give the same result. */
export interface Trace {
  /** The source's digest. */
  source: string | undefined;
  questions: Question[];
  /** Their fingerprints. */
  answers: (string | undefined)[];
}
