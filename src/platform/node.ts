import type * as Crypto from "node:crypto";
import type * as Os from "node:os";
import type * as Path from "node:path";
import type * as Url from "node:url";
import type * as V8 from "node:v8";
import type * as Threads from "node:worker_threads";
import { fs, load } from "./builtins.js";
import { withLateTierUp } from "./tier-up.js";
import type { Disk, Platform } from "./types.js";

const path = load("node:path") as typeof Path;
let crypto: typeof Crypto | undefined;
const url = () => load("node:url") as typeof Url;
const v8 = () => load("node:v8") as typeof V8;
const threads = () => load("node:worker_threads") as typeof Threads;

const NO_SUCH_FILE = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"]);

const withSlashes = (file: string) => (path.sep === "/" ? file : file.replaceAll(path.sep, "/"));

/** Half the cost of `readFileSync`, which asks for the size again. The byte to spare shows a file that has changed since. */
function readWhole(file: string, size: number): Uint8Array {
  const [bytes, descriptor] = [Buffer.allocUnsafe(size + 1), fs.openSync(file, "r")];
  try {
    return fs.readSync(descriptor, bytes, 0, size + 1, 0) === size
      ? bytes.subarray(0, size)
      : fs.readFileSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

const disk: Disk = {
  absolute(file) {
    // `resolve` would take ".." from a link to the folder above the link, and the system to the one above its target.
    const [, before, after] = (path.sep === "/" && file.includes("..") && /^(.*)\/\.\.(\/.*|)$/.exec(file)) || [];
    if (!before) return withSlashes(path.resolve(file));
    const folder = disk.absolute(before);
    return path.resolve(disk.linked(folder) ?? folder, `..${after}`);
  },
  real: (file) => withSlashes(fs.realpathSync.native(file)),
  linked(file) {
    try {
      return fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ? disk.real(file) : undefined;
    } catch {
      return undefined;
    }
  },
  read(file) {
    try {
      // A miss is common in a search and far cheaper without an exception. A device or a pipe might never end.
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      return stats?.isFile() ? readWhole(file, stats.size) : undefined;
    } catch (error) {
      if (NO_SUCH_FILE.has((error as NodeJS.ErrnoException).code ?? "")) return undefined;
      throw error;
    }
  },
  list(folder) {
    try {
      return fs.readdirSync(folder);
    } catch {
      return [];
    }
  },
  size(file) {
    try {
      return fs.statSync(file).size;
    } catch {
      return 0;
    }
  },
  digest: (contents) =>
    (crypto ??= load("node:crypto") as typeof Crypto).createHash("sha256").update(contents).digest("hex"),
};

let cores: number | undefined;
let verifies: boolean | undefined;

export const platform: Platform = {
  disk,
  sharesCallingThread: true,
  cores: () => (cores ??= (load("node:os") as typeof Os).availableParallelism()),
  verifies: () => (verifies ??= process.env["SHADERCROSS_VERIFY"] === "1"),
  // The first use of `performance` loads a dozen modules.
  now: () => process.uptime() * 1000,
  folderUrl(folder) {
    const href =
      folder instanceof URL || folder.startsWith("file:") ? String(folder) : url().pathToFileURL(folder).href;
    return new URL(href.endsWith("/") ? href : `${href}/`);
  },
  compileWasm: (file, shaders) => withLateTierUp(v8, shaders, () => WebAssembly.compile(fs.readFileSync(file))),
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  startThread() {
    // The parent's flags (loaders, --inspect, --input-type) would slow the worker down or stop it.
    const worker = new (threads().Worker)(new URL("./worker.cjs", import.meta.url), { execArgv: [] });
    return {
      post: (message, transfer) => worker.postMessage(message, transfer),
      onMessage: (listener) => void worker.on("message", listener),
      onDeath(listener) {
        worker.on("error", (error: Error) => listener(error.message));
        // A reply that cannot be read would otherwise be waited for without end.
        worker.on("messageerror", (error: Error) => listener(error.message));
        worker.on("exit", (code) => listener(`it exited with code ${code}`));
      },
      keepAlive: (keep) => (keep ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },
  parentPort() {
    const port = threads().parentPort;
    if (!port) throw new Error("this file runs only as a worker");
    port.on("messageerror", (error: Error) => {
      throw error;
    });
    return {
      post: (message, transfer) => port.postMessage(message, transfer),
      onMessage: (listener) => void port.on("message", listener),
    };
  },
};
