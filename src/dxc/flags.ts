// What each of dxc's flags means here. A flag that is in no table is refused.
import { CHOICES } from "../arguments.js";
import type { AnyStage, CompileOptions, RegisterShift, VulkanBinding } from "../types.js";
import type { Command } from "./command.js";

export interface Flag {
  /** How many words it takes. */
  values: number;
  /** What its one value must match to be joined to its name, as in `-Tps_6_0`. */
  joined?: RegExp;
  /** Throws where a value cannot be honoured. */
  apply(command: Command, ...values: string[]): void;
}

type Part = "options" | "dxil" | "spirv";

const ANY = /./;
const IDENTIFIER = /^[A-Za-z_]\w*$/;
const PROFILES = new Map<string, AnyStage>([
  ["vs", "vertex"],
  ["ps", "fragment"],
  ["cs", "compute"],
  ["hs", "tessellationControl"],
  ["ds", "tessellationEvaluation"],
  ["gs", "geometry"],
  ["as", "task"],
  ["ms", "mesh"],
  ["lib", "library"],
]);
/** What -Zi puts in SPIR-V, unless -fspv-debug says what. */
const DEFAULT_DEBUG = ["line", "tool"] as const;

const plain = (apply: Flag["apply"]): Flag => ({ values: 0, apply });
const separate = (apply: Flag["apply"], values = 1): Flag => ({ values, apply });
const joinable = (joined: RegExp, apply: Flag["apply"]): Flag => ({ values: 1, joined, apply });
const sets = (part: Part, options: CompileOptions) => plain((command) => Object.assign(command[part], options));
const file = (name: keyof Command["files"]) => joinable(ANY, (command, path) => (command.files[name] = path));

function choice<const Choice extends string>(value: string, choices: readonly Choice[], prefix = ""): Choice {
  const found = choices.find((it) => prefix + it === value);
  if (found === undefined) throw new Error(`only ${choices.map((it) => prefix + it).join(", ")} can be honoured`);
  return found;
}

/** A flag with a value that changes nothing as long as it is one of these. */
const only = (...choices: string[]) => joinable(ANY, (_, value) => choice(value, choices));

function count(text: string | undefined): number {
  if (!/^\d+$/.test(text ?? "") || Number(text) >= 2 ** 32) throw new Error(`${text} is not a whole number of 32 bits`);
  return Number(text);
}

const bindingOf = (binding?: string, set?: string): VulkanBinding => ({ binding: count(binding), set: count(set) });

function profile(command: Command, spelling: string): void {
  const [kind = "", ...numbers] = spelling.split("_");
  const [stage, version] = [PROFILES.get(kind), numbers.join(".")];
  if (kind === "rootsig")
    return void (command.profile = { spelling, rootSignatureVersion: choice(version, CHOICES.rootSignatureVersion) });
  if (!stage) throw new Error(`only the profiles ${[...PROFILES.keys()].join(", ")} and rootsig are supported`);
  command.profile = { spelling, stage };
  command.options.shaderModel = choice(version, CHOICES.shaderModel);
}

function define({ options }: Command, definition: string): void {
  const equals = definition.indexOf("=");
  const name = equals < 0 ? definition : definition.slice(0, equals);
  const value = equals < 0 || definition.slice(equals + 1);
  // Unlike an assignment, this takes __proto__ for a name.
  Object.defineProperty((options.defines ??= {}), name, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
  options.undefines &&= options.undefines.filter((it) => it !== name.split("(")[0]);
}

function undefine({ options }: Command, name: string): void {
  options.undefines = [...(options.undefines ?? []), name];
}

function warning({ options }: Command, flag: string): void {
  options.dxcWarnings = [...(options.dxcWarnings ?? []), flag];
}

function exportShaders({ options }: Command, list: string): void {
  if (list.includes("=")) throw new Error("an export cannot be renamed");
  options.exports = [...(options.exports ?? []), ...list.split(";").filter(Boolean)];
}

function matrixPacking(packing: CompileOptions["matrixPacking"]): Flag {
  return plain(({ options }) => {
    if ((options.matrixPacking ??= packing) !== packing) throw new Error("-Zpr and -Zpc exclude one another");
  });
}

/** Of several layouts dxc takes the first in this order, wherever they stand. */
const LAYOUTS = ["direct3d", "opengl", "scalar"] as const;

function layout(given: (typeof LAYOUTS)[number]): Flag {
  return plain(({ spirv }) => (spirv.bufferLayout = LAYOUTS.find((it) => it === given || it === spirv.bufferLayout)));
}

function shift(registerClass: RegisterShift["class"]): Flag {
  return separate(({ spirv }, amount, space) => {
    const added = {
      class: registerClass,
      shift: count(amount),
      space: space === "all" ? space : count(space),
    } as const;
    spirv.registerShifts = [...(spirv.registerShifts ?? []), added];
  }, 2);
}

const bindRegister = separate(({ spirv }, register, space, binding, set) => {
  const added = { register, space: count(space), ...bindingOf(binding, set) };
  spirv.registerBindings = [...(spirv.registerBindings ?? []), added];
}, 4);

const binds = (option: `${"globals" | "resourceHeap" | "samplerHeap" | "counterHeap"}Binding`) =>
  separate(({ spirv }, binding, set) => (spirv[option] = bindingOf(binding, set)), 2);

const rootSignatureVersion = joinable(ANY, ({ dxil }, version) => {
  dxil.rootSignatureVersion = choice(version, ["1_0", "1_1"], "rootsig_") === "1_0" ? "1.0" : "1.1";
});

/** A name that ends in "=" has its value joined to it. */
const HONOURED: Record<string, Flag> = {
  T: joinable(/^[a-z]+_\d_\w$/, profile),
  E: joinable(IDENTIFIER, (command, name) => (command.entryPoint = name)),
  D: joinable(/^[A-Za-z_]\w*([(=]|$)/, define),
  U: joinable(IDENTIFIER, undefine),
  I: joinable(ANY, ({ options }, folder) => (options.includeDirs = [...(options.includeDirs ?? []), folder])),
  HV: separate(({ options }, year) => (options.hlslVersion = choice(year, ["2018", "2021"]) === "2018" ? 2018 : 2021)),
  "enable-16bit-types": sets("options", { enable16BitTypes: true }),
  Zpr: matrixPacking("row-major"),
  Zpc: matrixPacking("column-major"),
  Gis: sets("options", { precise: true }),
  Zi: plain(({ options, spirv }) => {
    options.debug = true;
    spirv.spirvDebug ??= DEFAULT_DEBUG;
  }),
  Qstrip_debug: plain((command) => (command.stripsDebug = true)),
  WX: plain((command) => warning(command, "-Werror")),
  "no-warnings": plain((command) => warning(command, "-w")),
  w: plain((command) => warning(command, "-w")),
  W: joinable(/^[#a-z][\w#+=-]*$/, (command, name) => warning(command, `-W${name}`)),

  Fo: file("object"),
  Fh: file("header"),
  Fi: file("preprocessed"),
  Fe: file("messages"),
  Vn: joinable(IDENTIFIER, (command, name) => (command.variableName = name)),
  P: plain((command) => (command.preprocesses = true)),
  Po: plain((command) => (command.preprocesses = true)),
  M: plain((command) => (command.dependencies ??= "print")),
  MD: plain((command) => (command.dependencies = "write")),
  MF: file("dependencies"),

  "rootsig-define": separate(({ dxil }, name) => (dxil.rootSignatureDefine = name)),
  "force-rootsig-ver": rootSignatureVersion,
  force_rootsig_ver: rootSignatureVersion,
  Qstrip_rootsignature: sets("dxil", { stripRootSignature: true }),
  Qstrip_reflect: sets("dxil", { stripReflection: true }),
  "enable-payload-qualifiers": sets("dxil", { payloadQualifiers: true }),
  "disable-payload-qualifiers": sets("dxil", { payloadQualifiers: false }),
  "auto-binding-space": joinable(ANY, ({ options }, space) => (options.defaultSpace = count(space))),
  exports: separate(exportShaders),

  spirv: plain((command) => (command.isSpirv = true)),
  "fspv-target-env=": joinable(
    ANY,
    // Vulkan 1.2 takes SPIR-V 1.5, and only adds rules to it.
    ({ spirv }, name) =>
      (spirv.vulkanVersion = name === "universal1.5" ? "1.2" : choice(name, CHOICES.vulkanVersion, "vulkan")),
  ),
  "fspv-extension=": joinable(
    ANY,
    ({ spirv }, name) => (spirv.spirvExtensions = [...(spirv.spirvExtensions ?? []), name]),
  ),
  "fspv-entrypoint-name=": joinable(ANY, ({ spirv }, name) => (spirv.spirvEntryPoint = name)),
  "fspv-debug=": joinable(ANY, ({ spirv }, kind) => {
    const earlier = spirv.spirvDebug === DEFAULT_DEBUG ? undefined : spirv.spirvDebug;
    spirv.spirvDebug = [...(earlier ?? []), choice(kind, CHOICES.spirvDebug)];
    spirv.debug = true;
  }),
  "fspv-flatten-resource-arrays": sets("spirv", { flattenResourceArrays: true }),
  "fspv-reflect": sets("spirv", { spirvReflection: true }),
  "fspv-preserve-interface": sets("spirv", { keepUnusedInputs: true }),
  "fspv-preserve-bindings": sets("spirv", { cullUnusedBindings: false }),
  "fvk-use-gl-layout": layout("opengl"),
  "fvk-use-dx-layout": layout("direct3d"),
  "fvk-use-scalar-layout": layout("scalar"),
  "fvk-b-shift": shift("b"),
  "fvk-t-shift": shift("t"),
  "fvk-s-shift": shift("s"),
  "fvk-u-shift": shift("u"),
  "fvk-auto-shift-bindings": sets("spirv", { autoShiftBindings: true }),
  "fvk-bind-register": bindRegister,
  vkbr: bindRegister,
  "fvk-bind-globals": binds("globalsBinding"),
  "fvk-bind-resource-heap": binds("resourceHeapBinding"),
  "fvk-bind-sampler-heap": binds("samplerHeapBinding"),
  "fvk-bind-counter-heap": binds("counterHeapBinding"),
  "fvk-invert-y": sets("spirv", { invertY: true }),
  "fvk-use-dx-position-w": sets("spirv", { direct3dPositionW: true }),
  "fvk-support-nonzero-base-vertex": sets("spirv", { direct3dVertexIds: true }),
  "fvk-support-nonzero-base-instance": sets("spirv", { direct3dInstanceIds: true }),

  denorm: only("any"),
  "default-linkage": only("internal"),
  encoding: only("utf8"),
  "fvk-stage-io-order=": only("decl"),
  "fdiagnostics-format=": only("clang"),
};

/** They steer the optimiser, the validator or listings, or ask for what is done anyway. */
const WITHOUT_EFFECT = `O0 O1 O2 O3 Od Oconfig= Vd Gfa Gfp Ges Zs Zss Zsb nologo Cc Ni No Lx
  Qembed_debug Qsource_in_debug_module Qstrip_priv Qstrip_reflect_from_dxil Qunused-arguments
  all-resources-bound all_resources_bound res-may-alias res_may_alias pack-prefix-stable pack_prefix_stable
  enable-lifetime-markers disable-lifetime-markers force-zero-store-lifetimes
  ffinite-math-only fdisable-loc-tracking fdiagnostics-show-option
  fno-diagnostics-show-option ferror-limit= fspv-reduce-load-size
  fspv-fix-func-call-arguments fspv-use-emulated-heap`.split(/\s+/);

const ignored = (name: string): Flag => (name.endsWith("=") ? joinable(ANY, () => {}) : plain(() => {}));

export const FLAGS: ReadonlyMap<string, Flag> = new Map([
  ...Object.entries(HONOURED),
  ...WITHOUT_EFFECT.map((name) => [name, ignored(name)] as const),
]);

/** Why the flags that builds most often have are refused. */
export const REFUSALS: readonly (readonly [RegExp, string])[] = [
  [/^(Fd|Qpdb_in_private$)/, "no PDB file is written; -Zi puts debug information in the shader"],
  [/^(Fc|Fx|dumpbin$)/, "there is no disassembler"],
  [/^Fre$/, "reflection stays in the shader"],
  [/^(Frs|extractrootsignature)$/, "compile the root signature with -T rootsig_1_1"],
  [/^pack[-_]optimized$/, "signatures are always packed in the prefix-stable way"],
  [/^(Gec|flegacy-.*)$/, "FXC's older rules are not supported"],
];
