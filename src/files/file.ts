import { shared } from "../shared.js";

export interface IncludedFile {
  /** Unique on this thread, so that the compiler copies and lexes a file once, however many shaders include it. */
  id: number;
  /** One file has one path, however it was spelled. */
  path: string;
  /** Where the files beside it are. */
  folder: string;
  onDisk: boolean;
  contents: string | Uint8Array;
}

const last = shared("fileId", () => ({ id: 0 }));

export function newFile(path: string, folder: string, onDisk: boolean, contents: string | Uint8Array): IncludedFile {
  return { id: (last.id = (last.id + 1) >>> 0), path, folder, onDisk, contents };
}

export function ambiguous(wanted: string, matches: readonly string[]): Error {
  const names = [...matches].sort().map((match) => `'${match}'`);
  return new Error(`'${wanted}' is ambiguous: it differs only in letter case from ${names.join(" and ")}`);
}
