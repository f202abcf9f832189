/** Synchronous, because the compiler asks for includes while it runs. */
export interface Disk {
  /** An absolute path with forward slashes. */
  absolute(path: string): string;
  /** The one spelling of an existing file's path: without links, and in the file's own letter case. */
  real(path: string): string;
  /** If the last part of `path` is a link, its real path. */
  linked(path: string): string | undefined;
  /** Undefined where there is no such file. Throws where there is one that cannot be read. */
  read(path: string): Uint8Array | undefined;
  /** The names in a folder; none where it cannot be listed. */
  list(folder: string): readonly string[];
  /** 0 where it is not known. */
  size(path: string): number;
  /** SHA-256, in hexadecimal. */
  digest(contents: string | Uint8Array): string;
}

export interface Port {
  post(message: unknown, transfer?: ArrayBuffer[]): void;
  onMessage(listener: (message: unknown) => void): void;
}

export interface Thread extends Port {
  onDeath(listener: (cause: string) => void): void;
  /** Whether the thread stops the process from exiting. */
  keepAlive(keep: boolean): void;
  terminate(): void;
}

/** All that differs between Node and browsers. The build points "#platform" at one or the other. */
export interface Platform {
  disk: Disk | undefined;
  /** Whether the calling thread should take its share of a batch. A page's has better things to do. */
  sharesCallingThread: boolean;
  cores(): number;
  /** Whether the compiler is to check its own IR, which is slower and finds only faults of the compiler. */
  verifies(): boolean;
  /** Milliseconds on a steady clock. */
  now(): number;
  folderUrl(folder: string | URL): URL;
  /** @param shaders how many the module is loaded for, or Infinity. */
  compileWasm(url: URL, shaders: number): Promise<WebAssembly.Module>;
  /** Resolves once the event loop has had a turn. */
  nextTurn(): Promise<void>;
  startThread(): Thread;
  /** Inside a worker, the way to the thread that started it. */
  parentPort(): Port;
}
