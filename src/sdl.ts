// The entry point shadercross-wasm/sdl: creates SDL GPU's objects through koffi, which is loaded on first use.
import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import { check, isName, isRecord, rule, typeOf, wrongArgument } from "./arguments.js";
import { messageOf } from "./errors.js";
import type { Metadata } from "./metadata.js";
import { labelOf, variantKey } from "./pack/keys.js";
import { checkCompiledShader } from "./pack/shaders.js";
import { stageInWords } from "./stages.js";
import type { AnyCompiledShader, CompiledShader, Stage } from "./types.js";
import { metadataFor } from "./views.js";

/** `SDL_GPUShaderStage` */
const SHADER_STAGES = { vertex: 0, fragment: 1 } satisfies Record<Exclude<Stage, "compute">, number>;

/** A pointer as koffi gives it: a bigint from koffi 3, an opaque object from koffi 2. */
export type Pointer = bigint | object;

export interface SdlOptions {
  /** The SDL3 that made the device: its path, or what `koffi.load` gave for it. Default: the platform's usual name. */
  library?: string | { func: unknown };
}

type Library = ReturnType<typeof Koffi.load>;
type Create = (device: Pointer, info: object) => Pointer | null;

interface Sdl {
  getFormats(device: Pointer): number;
  getError(): string;
  createShader: Create;
  createComputePipeline: Create;
}

const OPTIONS = {
  library: rule(
    "the path of SDL3, or what koffi.load gave for it",
    (value) => isName(value) || typeof (value as Library | null)?.func === "function",
  ),
};
const USUAL_NAME = { win32: "SDL3.dll", darwin: "libSDL3.0.dylib" }[process.platform as string] ?? "libSDL3.so.0";
/** `SDL_GPUShaderFormat`, in the order of preference. */
const FORMATS = [
  ["spirv", 1 << 1],
  ["dxil", 1 << 3],
  ["msl", 1 << 4],
  ["dxbc", 1 << 2],
] as const;

const loaded = new Map<SdlOptions["library"], Sdl>();

function loadKoffi(): typeof Koffi {
  try {
    return createRequire(import.meta.url)("koffi") as typeof Koffi;
  } catch (cause) {
    throw new Error("shadercross-wasm/sdl needs the package koffi: run `npm install koffi`", { cause });
  }
}

function loadLibrary(koffi: typeof Koffi, path: string): Library {
  try {
    return koffi.load(path);
  } catch (cause) {
    throw new Error(`SDL3 could not be loaded from ${path}; give its path as options.library: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function bind(library: NonNullable<SdlOptions["library"]>): Sdl {
  const koffi = loadKoffi();
  const sdl = typeof library === "string" ? loadLibrary(koffi, library) : (library as Library);
  // The structs have no names, because koffi has one namespace for the whole program.
  const creator = (name: string, words: string[]) => {
    const fields = Object.fromEntries([...words, "props"].map((word) => [word, "uint32_t"]));
    const info = koffi.struct({
      codeSize: "size_t",
      code: "const void *",
      entryPoint: "const char *",
      format: "uint32_t",
      ...fields,
    });
    return sdl.func(name, "void *", ["void *", koffi.pointer(info)]) as Create;
  };
  return {
    getFormats: sdl.func("uint32_t SDL_GetGPUShaderFormats(void *device)") as Sdl["getFormats"],
    getError: sdl.func("const char *SDL_GetError(void)") as Sdl["getError"],
    createShader: creator("SDL_CreateGPUShader", [
      "stage",
      "samplers",
      "storageTextures",
      "storageBuffers",
      "uniformBuffers",
    ]),
    createComputePipeline: creator("SDL_CreateGPUComputePipeline", [
      ...[
        "samplers",
        "readonlyStorageTextures",
        "readonlyStorageBuffers",
        "readwriteStorageTextures",
        "readwriteStorageBuffers",
      ],
      ...["uniformBuffers", "threadsX", "threadsY", "threadsZ"],
    ]),
  };
}

function fieldsOf(metadata: Metadata): object {
  if (metadata.stage !== "compute") return { ...metadata.counts, stage: SHADER_STAGES[metadata.stage] };
  const [threadsX, threadsY, threadsZ] = metadata.threadCount;
  return { ...metadata.counts, threadsX, threadsY, threadsZ };
}

function create(
  kind: "createShader" | "createComputePipeline",
  device: Pointer,
  shader: CompiledShader,
  options: SdlOptions,
): Pointer {
  const isPointer =
    typeof device === "bigint"
      ? device > 0n
      : typeOf(device) === "Object" && !(isRecord(device) && Object.getPrototypeOf(device));
  if (!isPointer) throw wrongArgument("device", "an SDL_GPUDevice pointer from koffi", device);
  check(options, "options", OPTIONS);
  if (shader.metadata.convention)
    throw new TypeError(`shader must be in SDL's convention, but ${shader.name} was compiled in the native one`);
  const sdl = loaded.get(options.library) ?? bind(options.library ?? USUAL_NAME);
  loaded.set(options.library, sdl);

  const label = labelOf(shader.name, variantKey(shader.variant));
  const supported = sdl.getFormats(device);
  const taken = FORMATS.filter(([, format]) => supported & format);
  for (const [target, format] of taken) {
    const output = shader[target];
    if (!output) continue;
    // A copy is aligned as Vulkan needs, and has a zero after text.
    const bytes = typeof output.code === "string" ? new TextEncoder().encode(output.code) : output.code;
    const code = new Uint8Array(bytes.length + 1);
    code.set(bytes);
    const made = sdl[kind](device, {
      codeSize: bytes.length,
      code,
      entryPoint: output.entryPoint,
      format,
      ...fieldsOf(metadataFor(shader, target)),
      props: 0,
    });
    if (!made) throw new Error(`SDL could not create ${label}: ${sdl.getError()}`);
    return made;
  }
  throw new Error(
    `${label} has no format that the device takes: compile it to ${taken.map(([target]) => target).join(" or ") || "one that SDL GPU supports"}`,
  );
}

function checkSdlShader(shader: AnyCompiledShader): asserts shader is CompiledShader {
  checkCompiledShader(shader, "shader");
  const { stage, counts } = shader.metadata;
  if (!counts)
    throw new TypeError(
      `shader must be of a stage that SDL GPU has, but ${shader.name} is of the stage ${stageInWords(stage)}`,
    );
}

/** An `SDL_GPUShader`, from the output that the device takes. Release it with `SDL_ReleaseGPUShader`. */
export function createGraphicsShader(device: Pointer, shader: AnyCompiledShader, options: SdlOptions = {}): Pointer {
  checkSdlShader(shader);
  if (shader.metadata.stage === "compute")
    throw new TypeError(
      `shader must be a vertex or fragment shader, but ${shader.name} is a compute shader: use createComputePipeline`,
    );
  return create("createShader", device, shader, options);
}

/** An `SDL_GPUComputePipeline`, from the output that the device takes. Release it with `SDL_ReleaseGPUComputePipeline`. */
export function createComputePipeline(device: Pointer, shader: AnyCompiledShader, options: SdlOptions = {}): Pointer {
  checkSdlShader(shader);
  const { metadata } = shader;
  if (metadata.stage !== "compute")
    throw new TypeError(
      `shader must be a compute shader, but ${shader.name} is a ${metadata.stage} shader: use createGraphicsShader`,
    );
  return create("createComputePipeline", device, shader, options);
}
