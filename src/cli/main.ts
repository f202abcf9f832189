#!/usr/bin/env node
// The `shadercross` command. Each subcommand is loaded on use, because build systems start this once for every output.
import { fail } from "./terminal.js";

interface Command {
  run(args: string[]): Promise<void> | void;
}

const SUBCOMMANDS = new Map<string | undefined, () => Promise<Command>>([
  ["build", () => import("./build.js")],
  ["merge", () => import("./merge.js")],
  ["dxc", () => import("./dxc.js")],
  ["inspect", () => import("./inspect.js")],
]);

async function main(args: string[]): Promise<void> {
  const subcommand = SUBCOMMANDS.get(args[0]);
  if (subcommand) await (await subcommand()).run(args.slice(1));
  else await (await import("./convert.js")).run(args);
}

main(process.argv.slice(2)).catch(fail);
