// Takes one entry point out of a module that has several.
import fs from "node:fs";
import { Module, Op } from "./spirv.mjs";

/** None for a file that cannot be read, which whoever loads it then reports. */
export function entryPointNames(path) {
  try {
    return new Module(fs.readFileSync(path)).entryPoints.map(({ name }) => name);
  } catch {
    return [];
  }
}

/** The module with that entry point alone, and the functions and variables that it reaches. */
export function isolate(bytes, name) {
  const module = new Module(bytes);
  const entry = module.entryPoints.find((other) => other.name === name);
  if (!entry) throw new Error(`it has no entry point ${name}`);
  const functions = new Map();
  let body;
  for (const instruction of module.code) {
    if (instruction.op === Op.Function) functions.set(instruction.args[1], (body = []));
    body.push(instruction);
  }
  const reached = new Set([entry.main]);
  for (const id of reached)
    for (const { op, args } of functions.get(id)) if (op === Op.FunctionCall) reached.add(args[2]);
  module.code = [...functions].flatMap(([id, code]) => (reached.has(id) ? code : []));
  // Only from version 1.4 on does an entry point list all of its variables.
  if (module.version >= 0x10400)
    module.variables = module.variables.filter(
      ({ op, args }) => op !== Op.Variable || entry.variables.includes(args[1]),
    );
  module.head = module.head.filter((instruction) => {
    const { op, args } = instruction;
    if (op === Op.EntryPoint) return instruction === entry.instruction;
    return (op !== Op.ExecutionMode && op !== Op.ExecutionModeId) || args[0] === entry.main;
  });
  return module.toBytes();
}
