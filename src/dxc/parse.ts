// Reads a dxc command line.
import { checkShader } from "../arguments.js";
import { messageOf } from "../errors.js";
import { fs } from "../platform/builtins.js";
import type { Shader } from "../types.js";
import type { Command } from "./command.js";
import { type Flag, FLAGS, REFUSALS } from "./flags.js";
import { expandResponseFiles } from "./words.js";

type DxcShader = Shader & { path: string; convention: "native" };

/** The flag that a word spells after its dash or slash, and the value that is joined to it. */
interface Spelled {
  flag: Flag;
  joined?: string;
}

/** By their first letter. */
const JOINABLE = new Map<string, { name: string; flag: Flag }[]>();
FLAGS.forEach((flag, name) => {
  if (flag.joined) JOINABLE.set(name.charAt(0), [...(JOINABLE.get(name.charAt(0)) ?? []), { name, flag }]);
});

function flagOf(spelling: string): Spelled | undefined {
  const flag = FLAGS.get(spelling);
  if (flag && !spelling.endsWith("=")) return { flag };
  const found = JOINABLE.get(spelling.charAt(0))?.find(
    ({ name, flag }) => spelling.startsWith(name) && flag.joined?.test(spelling.slice(name.length)),
  );
  return found && { flag: found.flag, joined: spelling.slice(found.name.length) };
}

const refusalOf = (word: string) => REFUSALS.find(([pattern]) => pattern.test(word.slice(1)))?.[1];

/** A slash starts a flag on Windows and a path elsewhere, and builds for either are run anywhere. */
function isInput(word: string): boolean {
  if (!word.startsWith("/")) return !word.startsWith("-");
  if (fs.existsSync(word)) return true;
  return !flagOf(word.slice(1)) && !refusalOf(word) && /[./]/.test(word.slice(1));
}

/** Throws a TypeError that names what cannot be honoured. */
export function parseCommand(args: readonly string[]): Command {
  const command: Command = { inputs: [], responseFiles: [], options: {}, dxil: {}, spirv: {}, files: {} };
  const words = expandResponseFiles(args, command.responseFiles);
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as string;
    if (isInput(word)) {
      if (/^[-/]Po?$/.test(words[at - 1] ?? "")) command.afterPreprocessFlag = word;
      if (word !== "") command.inputs.push(word);
      continue;
    }
    const { flag, joined } = flagOf(word.slice(1)) ?? {};
    if (!flag) throw new TypeError(`${word} cannot be honoured: ${refusalOf(word) ?? "this flag is not supported"}`);
    const following = joined === undefined ? words.slice(at + 1, at + 1 + flag.values) : [];
    if (joined === undefined && following.length < flag.values)
      throw new TypeError(`${word} needs ${flag.values === 1 ? "a value" : `${flag.values} values`}`);
    at += following.length;
    try {
      if (joined === undefined) flag.apply(command, ...following);
      else flag.apply(command, joined);
    } catch (cause) {
      throw new TypeError(`${[word, ...following].join(" ")}: ${messageOf(cause)}`, { cause });
    }
  }
  const { inputs, afterPreprocessFlag: output, files } = command;
  if (output !== undefined && inputs.length === 2 && files.preprocessed === undefined)
    [files.preprocessed] = inputs.splice(inputs.indexOf(output), 1);
  if (inputs.length === 0) throw new TypeError("there is no input file");
  if (inputs.length > 1) throw new TypeError(`there are several input files: ${inputs.join(", ")}`);
  return command;
}

/** The source and its options. Under a root signature's profile, the entry point names the macro. */
export function shaderOf(command: Command): DxcShader {
  const { profile, entryPoint = "main", isSpirv } = command;
  const shader: DxcShader = {
    path: command.inputs[0] as string,
    dxcWarnings: [],
    ...command.options,
    ...(isSpirv
      ? { targets: ["spirv"], vulkanVersion: "1.0", ...command.spirv }
      : { targets: ["dxil"], ...command.dxil }),
    convention: "native",
  };
  if (command.stripsDebug && !isSpirv) delete shader.debug;
  // As in dxc, -E means nothing to a library.
  if (profile && "stage" in profile)
    Object.assign(shader, { stage: profile.stage }, profile.stage !== "library" && { entryPoint });
  else if (profile && isSpirv) throw new TypeError(`-spirv cannot go with -T ${profile.spelling}`);
  else if (profile)
    Object.assign(shader, { rootSignatureDefine: entryPoint, rootSignatureVersion: profile.rootSignatureVersion });
  else if (!command.preprocesses) throw new TypeError("there is no profile: give -T, such as -T ps_6_0");
  try {
    checkShader(shader, "shader");
  } catch (cause) {
    const flags = {
      defines: "-D",
      undefines: "-U",
      entryPoint: "-E",
      exports: "-exports",
      includeDirs: "-I",
      registerBindings: "-fvk-bind-register",
    };
    const spell = (whole: string, key: string) => (flags as Record<string, string>)[key] ?? whole;
    throw new TypeError(messageOf(cause).replace(/shader\.(\w+)\S*/, spell), { cause });
  }
  return shader;
}
