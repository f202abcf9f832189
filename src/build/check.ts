// Checks a build's options, which often come from a config file.
import {
  BATCH_OPTIONS,
  check,
  COMPILE_OPTIONS,
  flag,
  isName,
  isRecord,
  listOf,
  type Rule,
  rule,
  SHADER,
  text,
  wrongArgument,
} from "../arguments.js";
import { generatesCode } from "./generated.js";
import type { BuildOptions, CacheOptions, ShaderGroup } from "./types.js";

const isCount = (value: unknown) => Number.isSafeInteger(value) && Number(value) >= 1;
const count = rule("a whole number from 1 up", isCount);
/** `expandVariants` checks these. */
const later: Rule = () => undefined;

/** An object with these fields, or a value that is `plain`. */
function fields(
  allowed: string,
  rules: Record<string, Rule>,
  required: readonly string[],
  plain?: (value: unknown) => boolean,
): Rule {
  return (value, owner, key) => {
    if (plain?.(value)) return;
    const name = owner ? `${owner}.${key}` : key;
    check(value, name, rules, allowed);
    for (const field of required)
      if (isRecord(value) && value[field] === undefined) rules[field]?.(undefined, name, field);
  };
}

const GROUP: Record<keyof ShaderGroup, Rule> = {
  files: rule("a glob, or an array of globs", (value) => [value].flat().every(isName)),
  name: text,
  entryPoint: text,
  stage: SHADER.stage,
  axes: later,
  exclude: later,
  ...COMPILE_OPTIONS,
};

const CACHE: Record<keyof CacheOptions, Rule> = { dir: text, maxBytes: count };

const chain = rule(
  "an array of two or more names of shaders",
  (value) => Array.isArray(value) && value.length >= 2 && value.every(isName),
);

const pipelines: Rule = (value, owner, key) => {
  if (value === false) return;
  if (!isRecord(value))
    throw wrongArgument(`${owner}.${key}`, 'false, or an object such as { lit: ["lit.vert", "lit.frag"] }', value);
  for (const [name, shaders] of Object.entries(value)) chain(shaders, `${owner}.${key}`, name);
};

const BUILD: Record<keyof BuildOptions, Rule> = {
  shaders: listOf("globs and groups", fields("a glob, or an object with files", GROUP, ["files"], isName)),
  pack: text,
  strip: flag,
  compress: flag,
  outDir: text,
  cHeader: fields("a path, or an object with a path", { path: text, prefix: text, embed: flag }, ["path"], isName),
  typescript: text,
  rust: text,
  zig: text,
  cSharp: text,
  cwd: text,
  root: text,
  pipelines,
  cache: fields("false or an object", CACHE, [], (value) => value === false),
  shard: fields("an object with an index and a count", { index: count, count }, ["index", "count"]),
  ...BATCH_OPTIONS,
};

/** @param name what errors call the options. */
export function checkBuildOptions(options: unknown, name: string): asserts options is BuildOptions {
  fields("an object", BUILD, ["shaders"])(options, "", name);
  const { shaders, shard } = options as BuildOptions;
  if (shaders.length === 0) throw new TypeError(`${name}.shaders must have at least one glob`);
  if (shard && shard.index > shard.count)
    throw wrongArgument(`${name}.shard.index`, `from 1 to ${shard.count}`, shard.index);
  if (shard && generatesCode(options as BuildOptions)) {
    throw new TypeError(
      `${name}.shard has only some of the shaders, and cHeader and typescript need all, as do rust, zig and cSharp: generate them when you merge the packs`,
    );
  }
}
