import type { Table } from "../job.js";
import { ambiguous, type IncludedFile, newFile } from "./file.js";
import { folderOf, normalize } from "./paths.js";

/** One `includes` object. */
export class MemoryFiles {
  readonly #exact = new Map<string, IncludedFile>();
  readonly #byLowerCase = new Map<string, IncludedFile[]>();

  constructor(table: Table) {
    for (const [key, contents] of table) {
      const path = normalize(key);
      const file = newFile(key, folderOf(path), false, contents);
      this.#exact.set(path, file);
      this.#byLowerCase.set(path.toLowerCase(), [...(this.#byLowerCase.get(path.toLowerCase()) ?? []), file]);
    }
  }

  exact(path: string): IncludedFile | undefined {
    return this.#exact.get(path);
  }

  ignoringCase(path: string): IncludedFile | undefined {
    const matches = this.#byLowerCase.get(path.toLowerCase()) ?? [];
    if (matches.length > 1)
      throw ambiguous(
        path,
        matches.map((file) => file.path),
      );
    return matches[0];
  }
}
