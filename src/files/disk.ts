import type { Disk } from "../platform/types.js";
import { ambiguous, type IncludedFile, newFile } from "./file.js";
import { folderOf, join, rootOf } from "./paths.js";

/** Past this, a call forgets what it has read, so that memory does not grow with the number of files. */
const MAX_KEPT_BYTES = 32 << 20;

/** The disk as one call sees it on one thread: each file is looked for once and read once. */
export class DiskFiles {
  readonly #contents = new Map<string, Uint8Array | undefined>();
  readonly #found = new Map<string, IncludedFile | undefined>();
  readonly #listings = new Map<string, Map<string, string[]>>();
  readonly #digests = new Map<string | Uint8Array, string>();
  #keptBytes = 0;

  constructor(private readonly disk: Disk) {}

  read(path: string): Uint8Array | undefined {
    if (this.#contents.has(path)) return this.#contents.get(path);
    if (this.#keptBytes > MAX_KEPT_BYTES) {
      this.#contents.clear();
      this.#found.clear();
      this.#digests.clear();
      this.#keptBytes = 0;
    }
    const contents = this.disk.read(path);
    this.#contents.set(path, contents);
    this.#keptBytes += contents?.length ?? 0;
    return contents;
  }

  digest(contents: string | Uint8Array): string {
    let digest = this.#digests.get(contents);
    if (digest === undefined) this.#digests.set(contents, (digest = this.disk.digest(contents)));
    return digest;
  }

  /** Joins as the system does: ".." from a link to a folder leads to the folder above its target. */
  resolve(folder: string, spelled: string): string {
    const slashed = spelled.replaceAll("\\", "/");
    const root = rootOf(slashed);
    return slashed
      .slice(root.length)
      .split("/")
      .reduce((at, part) => {
        if (part === "..") return folderOf(this.disk.linked(at) ?? at);
        return part === "" || part === "." ? at : join(at, part);
      }, root || folder);
  }

  /** The file at `path`, or at the one path that differs from it in letter case alone. */
  find(path: string): IncludedFile | undefined {
    if (this.#found.has(path)) return this.#found.get(path);
    const matches = this.read(path) ? [path] : this.#spellings(path).filter((spelling) => this.read(spelling));
    if (matches.length > 1) throw ambiguous(path, matches);
    const contents = matches[0] === undefined ? undefined : this.read(matches[0]);
    const file =
      matches[0] && contents ? newFile(this.disk.real(matches[0]), folderOf(matches[0]), true, contents) : undefined;
    this.#found.set(path, file);
    return file;
  }

  /** The existing paths that equal `path` but for letter case. A folder that exists as spelled is taken as it is. */
  #spellings(path: string): string[] {
    if (path === rootOf(path)) return [];
    const folder = folderOf(path);
    const name = path.slice(path.lastIndexOf("/") + 1).toLowerCase();
    const folders = this.#listing(folder).size > 0 ? [folder] : this.#spellings(folder);
    return folders.flatMap((parent) => (this.#listing(parent).get(name) ?? []).map((entry) => join(parent, entry)));
  }

  #listing(folder: string): Map<string, string[]> {
    let listing = this.#listings.get(folder);
    if (!listing) {
      this.#listings.set(folder, (listing = new Map<string, string[]>()));
      for (const name of this.disk.list(folder))
        listing.set(name.toLowerCase(), [...(listing.get(name.toLowerCase()) ?? []), name]);
    }
    return listing;
  }
}
