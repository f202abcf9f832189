// Checks what JavaScript callers pass. Every error names the argument and what is allowed.
import { STAGES } from "./stages.js";
import { TARGETS } from "./targets.js";
import type { AnyShader, BatchOptions, CompileOptions, InitializeOptions, InterfaceOptions } from "./types.js";

/** Throws unless `value`, which is the `key` of the argument `owner`, is allowed. */
export type Rule = (value: unknown, owner: string, key: string) => void;

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "an array" : `an instance of ${typeOf(value)}`;
}

/** Unlike `instanceof`, this holds for values from another realm, such as a test runner's sandbox. */
export function typeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function wrongArgument(name: string, allowed: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${allowed}, not ${describe(value)}`);
}

export const isRecord = (value: unknown): value is Record<string, unknown> => typeOf(value) === "Object";
const isLine = (value: unknown): value is string => typeof value === "string" && !/[\0\r\n]/.test(value);
export const isContents = (value: unknown) => typeof value === "string" || typeOf(value) === "Uint8Array";
export const isIterable = (value: unknown): boolean =>
  typeof value === "object" && value !== null && Symbol.iterator in value;

/** An argument that is no other's field has "" for its owner. */
const pathOf = (owner: string, key: string) => (owner ? `${owner}.${key}` : key);

export function rule(allowed: string, test: (value: unknown) => boolean): Rule {
  return (value, owner, key) => {
    if (!test(value)) throw wrongArgument(pathOf(owner, key), allowed, value);
  };
}

function oneOf(values: readonly unknown[]): Rule {
  return rule(`one of ${values.map(describe).join(", ")}`, (value) => values.includes(value));
}

export function listOf(items: string, item: Rule): Rule {
  return (value, owner, key) => {
    if (!Array.isArray(value)) throw wrongArgument(pathOf(owner, key), `an array of ${items}`, value);
    for (let index = 0; index < value.length; index++) item(value[index], owner, `${key}[${index}]`);
  };
}

function recordOf(names: string, isName: (name: string) => boolean, item: Rule): Rule {
  return (value, owner, key) => {
    if (!isRecord(value)) throw wrongArgument(pathOf(owner, key), "a plain object", value);
    for (const name of Object.keys(value)) {
      if (!isName(name)) throw wrongArgument(`each name in ${pathOf(owner, key)}`, names, name);
      item(value[name], owner, `${key}.${name}`);
    }
  };
}

/** An object that has each of these fields, and no other. */
function shapeOf(fields: Record<string, Rule>): Rule {
  return (value, owner, key) => {
    const name = pathOf(owner, key);
    check(value, name, fields, `an object with ${Object.keys(fields).join(", ")}`);
    for (const [field, rule] of Object.entries(fields)) rule((value as Record<string, unknown>)[field], name, field);
  };
}

const optional =
  (rule: Rule): Rule =>
  (value, owner, key) =>
    value === undefined || rule(value, owner, key);
const matching = (allowed: string, pattern: RegExp) =>
  rule(allowed, (value) => typeof value === "string" && pattern.test(value));

const MACRO_NAME = /^[A-Za-z_]\w*(\([\w ,.]*\))?$/;
const MSL_VERSION = /^(1\.[0-2]|2\.[0-4]|3\.[0-2]|4\.0)(\.0)?$/;
const MAX_TIMER = 2 ** 31 - 1;

/** The values of the options that the command's flags list too. */
export const CHOICES = {
  convention: ["sdl", "native"],
  bufferLayout: ["vulkan", "direct3d", "scalar", "opengl"],
  matrixPacking: ["column-major", "row-major"],
  shaderModel: ["6.0", "6.1", "6.2", "6.3", "6.4", "6.5", "6.6", "6.7", "6.8"],
  vulkanVersion: ["1.0", "1.1", "1.1spirv1.4", "1.2", "1.3"],
  rootSignatureVersion: ["1.0", "1.1"],
  spirvDebug: ["file", "source", "line", "tool", "vulkan", "vulkan-with-source"],
} as const;

export const isName = (value: unknown): value is string => isLine(value) && value !== "";
export const flag = rule("true or false", (value) => typeof value === "boolean");
export const text = rule("a string of one line that is not empty", isName);
const contents = rule("a string or a Uint8Array", isContents);
const replacement = rule(
  "a string of one line, a finite number or a boolean",
  (value) => isLine(value) || Number.isFinite(value) || typeof value === "boolean" || value === undefined,
);
const macros = recordOf("a macro name such as FOG or SQUARE(x)", (name) => MACRO_NAME.test(name), replacement);

const identifier = matching("a name of letters, digits and underscores", /^[A-Za-z_]\w*$/);
const isWord = (value: unknown) => typeof value === "number" && value === value >>> 0;
const word = rule("a whole number from 0 to 4294967295", isWord);
const VULKAN_BINDING = { binding: word, set: word };

const INTERFACE_OPTIONS: Record<keyof InterfaceOptions, Rule> = {
  convention: oneOf(CHOICES.convention),
  bufferLayout: oneOf(CHOICES.bufferLayout),
  matrixPacking: oneOf(CHOICES.matrixPacking),
  shaderModel: oneOf(CHOICES.shaderModel),
  vulkanVersion: oneOf(CHOICES.vulkanVersion),
  spirvExtensions: listOf("extensions", matching('"KHR" or a name such as "SPV_KHR_multiview"', /^(KHR|SPV_\w+)$/)),
  spirvEntryPoint: text,
  spirvReflection: flag,
  defaultSpace: word,
  registerShifts: listOf(
    "shifts",
    shapeOf({
      class: oneOf(["b", "t", "s", "u"]),
      space: rule('the number of a space, or "all"', (value) => value === "all" || isWord(value)),
      shift: word,
    }),
  ),
  autoShiftBindings: flag,
  registerBindings: listOf(
    "bindings",
    shapeOf({ register: matching('a register such as "t3"', /^[btsu]\d{1,9}$/i), space: word, ...VULKAN_BINDING }),
  ),
  globalsBinding: shapeOf(VULKAN_BINDING),
  resourceHeapBinding: shapeOf(VULKAN_BINDING),
  samplerHeapBinding: shapeOf(VULKAN_BINDING),
  counterHeapBinding: shapeOf(VULKAN_BINDING),
  flattenResourceArrays: flag,
  keepUnusedInputs: flag,
  direct3dPositionW: flag,
  direct3dVertexIds: flag,
  direct3dInstanceIds: flag,
  invertY: flag,
  rootSignatureDefine: identifier,
  rootSignatureVersion: oneOf(CHOICES.rootSignatureVersion),
  stripRootSignature: flag,
  stripReflection: flag,
  exports: listOf("function names", identifier),
  payloadQualifiers: flag,
};

/** `includes` is shared by many shaders and can be large, so `checkIncludes` reads its entries once for a call. */
export const COMPILE_OPTIONS: Record<keyof CompileOptions, Rule> = {
  targets: listOf("targets", oneOf(TARGETS)),
  defines: macros,
  undefines: listOf("macro names", identifier),
  targetDefines: recordOf(
    `one of ${TARGETS.join(", ")}`,
    (name) => TARGETS.some((it) => it === name),
    optional(macros),
  ),
  includes: rule("a plain object", isRecord),
  includeDirs: listOf("folders", text),
  hlslVersion: oneOf([2018, 2021]),
  enable16BitTypes: flag,
  mslVersion: rule(
    'a version of MSL (1.0 to 1.2, 2.0 to 2.4, 3.0 to 3.2, or 4.0) as a string such as "2.3" or "1.2.0"',
    (value) => typeof value === "string" && MSL_VERSION.test(value),
  ),
  bindings: oneOf(["sdl", "auto", "unchecked"]),
  cullUnusedBindings: flag,
  debug: flag,
  spirvDebug: listOf("kinds of debug information", oneOf(CHOICES.spirvDebug)),
  debugName: text,
  warningsAsErrors: oneOf([true, false, "all"]),
  dxcWarnings: listOf(
    "flags",
    rule('a flag such as "-Wno-conversion"', (value) => isLine(value) && /^-(w|W\S+)$/.test(value)),
  ),
  reflectSource: flag,
  precise: flag,
  warnings: recordOf(
    'a code such as "implicit-truncation"',
    (name) => /^[a-z\d-]+$/.test(name),
    optional(oneOf(["off", "warn", "error"])),
  ),
  pssl: flag,
  timeout: rule(
    `a number of milliseconds above 0 and up to ${MAX_TIMER}`,
    (value) => typeof value === "number" && value > 0 && value <= MAX_TIMER,
  ),
  ...INTERFACE_OPTIONS,
};

export const BATCH_OPTIONS: Record<keyof BatchOptions, Rule> = {
  ...COMPILE_OPTIONS,
  concurrency: rule(
    "a whole number from 1 up",
    (value) => (Number.isInteger(value) && Number(value) >= 1) || value === Infinity,
  ),
  signal: rule("an AbortSignal", (value) => typeOf(value) === "AbortSignal"),
  onProgress: rule("a function", (value) => typeof value === "function"),
};

export const SHADER: Record<keyof AnyShader, Rule> = {
  name: text,
  source: contents,
  path: text,
  stage: oneOf(STAGES),
  entryPoint: text,
  variant: macros,
  ...COMPILE_OPTIONS,
};

const INITIALIZE_OPTIONS: Record<keyof InitializeOptions, Rule> = {
  wasmDirectory: rule("a URL or a string", (value) => isName(value) || typeOf(value) === "URL"),
  targets: COMPILE_OPTIONS.targets,
};

export function check(value: unknown, name: string, rules: Record<string, Rule>, allowed = "an object"): void {
  if (!isRecord(value)) throw wrongArgument(name, allowed, value);
  for (const key in value) {
    const known = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!known && rules === SHADER && key === "axes")
      throw new TypeError(`${name}.axes must be expanded first: compile variantsOf(shader)`);
    if (!known)
      throw new TypeError(`${name}.${key} is not an option; the options are ${Object.keys(rules).join(", ")}`);
    if (value[key] !== undefined) known(value[key], name, key);
  }
}

const includeEntries = recordOf("a path", isName, contents);

export const checkIncludes = (includes: unknown, owner: string): void => includeEntries(includes, owner, "includes");
export const checkVariant = (variant: unknown, owner: string, key = "variant"): void => macros(variant, owner, key);
export const checkCompileOptions = (options: unknown): void => check(options, "options", COMPILE_OPTIONS);
export const checkBatchOptions = (options: unknown): void => check(options, "options", BATCH_OPTIONS);
export const checkInitializeOptions = (options: unknown): void => check(options, "options", INITIALIZE_OPTIONS);

export function checkShader(shader: AnyShader, name: string): void {
  check(shader, name, SHADER, "an object with a source or a path");
  if ((shader.source === undefined) === (shader.path === undefined))
    throw new TypeError(`${name} must have either a source or a path`);
}

export function checkShaderList(shaders: unknown): void {
  if (!isIterable(shaders)) throw wrongArgument("shaders", "an array or another iterable of shaders", shaders);
}
