#!/usr/bin/env node
// The `shadercross` command. Build systems start it once for every output, and V8 scans all of a file that it loads,
// so compiling one shader has a bundle of its own.
import { createRequire } from "node:module";
import type { Subcommand } from "./subcommands-main.js";

const SUBCOMMANDS: Record<Subcommand, true> = { build: true, merge: true, dxc: true, inspect: true };

const isSubcommand = Object.hasOwn(SUBCOMMANDS, process.argv[2] ?? "");
createRequire(import.meta.url)(isSubcommand ? "./cli-subcommands.cjs" : "./cli-convert.cjs");
