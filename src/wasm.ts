import { platform } from "#platform";
import { messageOf } from "./errors.js";
import { shared } from "./shared.js";

/** What wasm-bindgen generates for a module: its imports, wrappers of its exports, and this. */
interface Bindings {
  __wbg_set_wasm(exports: WebAssembly.Exports): void;
}

/** A wasm memory never shrinks, so an instance that one huge shader has grown past this is replaced. */
const MAX_KEPT_MEMORY = 256 << 20;

const settings = shared("wasm", (): { directory?: URL } => ({}));

/** Applies to the modules that are not loaded yet. */
export function setWasmDirectory(folder: string | URL): void {
  settings.directory = platform.folderUrl(folder);
}

/** One of the package's wasm modules, with this thread's instance of it. */
export class WasmModule<B extends Bindings> {
  #loadedFrom: URL | undefined;
  #loading: Promise<WebAssembly.Module> | undefined;
  #module: WebAssembly.Module | undefined;
  #memory: WebAssembly.Memory | undefined;

  constructor(
    private readonly name: string,
    private readonly bindings: B,
    private readonly defaultUrl: () => URL,
  ) {}

  get loaded(): boolean {
    return this.#module !== undefined;
  }

  get url(): URL {
    const { directory } = settings;
    return this.#loadedFrom ?? (directory ? new URL(`${this.name}.wasm`, directory) : this.defaultUrl());
  }

  /** Fetches and compiles the module, once. A failure is not remembered. `shaders` is the size of the batch at hand. */
  load(shaders = Infinity): Promise<WebAssembly.Module> {
    return (this.#loading ??= this.#compile(shaders));
  }

  /** Takes a module that another thread has compiled. */
  adopt(module: WebAssembly.Module): void {
    this.#module = module;
  }

  /** Runs `work` on the loaded module. After an exception the instance is in an unknown state, so the next call gets a new one. */
  call<Result>(work: (bindings: B) => Result): Result {
    const memory = (this.#memory ??= this.#instantiate());
    try {
      const result = work(this.bindings);
      if (memory.buffer.byteLength > MAX_KEPT_MEMORY) this.#discard(memory);
      return result;
    } catch (error) {
      this.#discard(memory);
      throw error;
    }
  }

  async #compile(shaders: number): Promise<WebAssembly.Module> {
    const url = (this.#loadedFrom = this.url);
    try {
      const module = await platform.compileWasm(url, shaders);
      // Browsers limit the size of what a page's thread may instantiate synchronously.
      this.#memory = this.#bind(await WebAssembly.instantiate(module, this.#imports));
      return (this.#module = module);
    } catch (cause) {
      this.#loading = this.#loadedFrom = undefined;
      throw new Error(
        `cannot load ${url.href}: ${messageOf(cause)}. If the file is elsewhere, call initialize({ wasmDirectory }) first`,
        { cause },
      );
    }
  }

  #instantiate(): WebAssembly.Memory {
    if (!this.#module) throw new Error(`the ${this.name} module is not loaded`);
    return this.#bind(new WebAssembly.Instance(this.#module, this.#imports));
  }

  get #imports(): WebAssembly.Imports {
    return { [`./${this.name}_bg.js`]: this.bindings as unknown as WebAssembly.ModuleImports };
  }

  #bind({ exports }: WebAssembly.Instance): WebAssembly.Memory {
    this.bindings.__wbg_set_wasm(exports);
    (exports.__wbindgen_start as (() => void) | undefined)?.();
    return exports.memory as WebAssembly.Memory;
  }

  #discard(memory: WebAssembly.Memory): void {
    // Growing detaches the buffer, which is what makes the bindings drop their cached views of it.
    memory.grow(0);
    this.#memory = undefined;
  }
}

/** @param defaultUrl must hold a literal `new URL("...", import.meta.url)`, by which bundlers find the file. */
export const wasmModule = <B extends Bindings>(name: string, bindings: B, defaultUrl: () => URL): WasmModule<B> =>
  shared(`${name}.wasm`, () => new WasmModule(name, bindings, defaultUrl));
