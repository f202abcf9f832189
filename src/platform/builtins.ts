// Importing a built-in module evaluates all of its lazy exports, which costs a new process several milliseconds.
import { createRequire } from "node:module";
import type * as Fs from "node:fs";

export const load = createRequire(import.meta.url);
export const fs = load("node:fs") as typeof Fs;
