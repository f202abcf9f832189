#!/usr/bin/env node
// The `shadercross-dxc` program, for build systems whose compiler setting takes one path.
import { run } from "./dxc.js";
import { fail } from "./terminal.js";

run(process.argv.slice(2)).catch(fail);
