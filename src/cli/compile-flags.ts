// The flags that stand for compile options, which the subcommands share.
import { checkCompileOptions } from "../arguments.js";
import { messageOf } from "../errors.js";
import { STAGES } from "../stages.js";
import { TARGETS } from "../targets.js";
import type { CompileOptions } from "../types.js";
import { choose, defined, type Given } from "./flags.js";
import { INTERFACE_FLAGS, interfaceOptionsOf } from "./interface-flags.js";

export const ENTRY_FLAGS = {
  stage: {
    short: "t",
    value: "stage",
    choices: STAGES,
    help: "Default: from the source, or else its name.",
  },
  entrypoint: { short: "e", value: "name", help: "The function to compile." },
} as const;

/** Those that can change the metadata. */
export const SOURCE_FLAGS = {
  include: { short: "I", value: "folder", help: "Search this folder for includes. May be repeated." },
  define: { short: "D", value: "name[=value]", help: "Define a macro, by default as 1. May be repeated." },
  undefine: { short: "U", value: "name", help: "Undefine a macro. May be repeated." },
  "target-define": { value: "target:name[=value]", help: "Define a macro for one target. May be repeated." },
  cull: { short: "c", help: "Leave out the resources that the entry point does not use." },
  bindings: {
    value: "mode",
    choices: ["sdl", "auto", "unchecked"],
    help: "Check SDL's registers (default), assign them, or neither.",
  },
  "hlsl-version": { value: "year", choices: ["2018", "2021"], help: "Default: 2021." },
  "enable-16bit-types": { help: "Make half 16 bits wide." },
  "reflect-source": { help: "Add defaults, annotations, comments and the use of members to the metadata." },
  ...INTERFACE_FLAGS,
} as const;

export const COMPILE_FLAGS = {
  ...SOURCE_FLAGS,
  "msl-version": { value: "version", help: "Such as 2.3. Default: the lowest from 1.2 up that the shader needs." },
  debug: { short: "g", help: "Keep source text, lines and variables for a debugger." },
  precise: { help: "Make all arithmetic precise." },
  pssl: { short: "p", help: "Make HLSL output suit PSSL." },
  "warnings-as-errors": { help: "Fail on a warning that version 0.1 had." },
  "all-warnings-as-errors": { help: "Fail on any warning." },
  warning: {
    short: "W",
    value: "code=level",
    help: "Make one warning off, warn or error. Also -Wno-code, -Werror=code.",
  },
  "no-warnings": { short: "w", help: "Turn off every warning that has no level of its own." },
  diagnostics: { value: "format", choices: ["text", "json"], help: "json prints an object on each line." },
} as const;

function macroOf(definition: string): [name: string, value: string | true] {
  const equals = definition.indexOf("=");
  return equals < 0 ? [definition, true] : [definition.slice(0, equals), definition.slice(equals + 1)];
}

function targetDefinesOf(values: readonly string[]): CompileOptions["targetDefines"] {
  const defines: Record<string, Record<string, string | true>> = {};
  for (const value of values) {
    const [target = "", ...definition] = value.split(":");
    const [name, text] = macroOf(definition.join(":"));
    (defines[choose("--target-define, before its colon,", TARGETS, target)] ??= {})[name] = text;
  }
  return defines;
}

const LEVELS_BY_PREFIX = { "no-error=": "warn", "error=": "error", "no-": "off" } as const;

/** `code=level`, or what follows -W in a C compiler. */
function warningOf(value: string): [code: string, level: "off" | "warn" | "error"] {
  const [code = "", ...level] = value.split("=");
  for (const [prefix, meant] of Object.entries(LEVELS_BY_PREFIX))
    if (value.startsWith(prefix) && !value.includes("=", prefix.length)) return [value.slice(prefix.length), meant];
  return [
    code,
    level.length === 0 ? "warn" : choose("--warning, after its =,", ["off", "warn", "error"], level.join("=")),
  ];
}

export function compileOptionsOf(flags: Given<typeof COMPILE_FLAGS>): CompileOptions {
  const year = flags["hlsl-version"]?.at(-1);
  const named = flags.warning?.filter((value) => value !== "error");
  const promotesAll = flags["all-warnings-as-errors"] ?? flags.warning?.includes("error");
  const options = defined<CompileOptions>({
    includeDirs: flags.include,
    defines: flags.define && Object.fromEntries(flags.define.map(macroOf)),
    undefines: flags.undefine,
    targetDefines: flags["target-define"] && targetDefinesOf(flags["target-define"]),
    warnings: named && Object.fromEntries(named.map(warningOf)),
    dxcWarnings: flags["no-warnings"] && ["-w"],
    ...interfaceOptionsOf(flags),
    cullUnusedBindings: flags.cull,
    bindings: flags.bindings?.at(-1),
    hlslVersion: year && (year === "2018" ? 2018 : 2021),
    enable16BitTypes: flags["enable-16bit-types"],
    mslVersion: flags["msl-version"]?.at(-1),
    debug: flags.debug,
    reflectSource: flags["reflect-source"],
    precise: flags.precise,
    pssl: flags.pssl,
    warningsAsErrors: promotesAll ? "all" : flags["warnings-as-errors"],
  });
  try {
    checkCompileOptions(options);
  } catch (cause) {
    throw new Error(
      messageOf(cause)
        .replace(/options\.defines\.?/, "-D")
        .replace(/options\.undefines(\[\d+\])?/, "-U")
        .replace("options.warnings", "-W")
        .replace("options.mslVersion", "--msl-version"),
      { cause },
    );
  }
  return options;
}
