// What `shadercross` runs without a subcommand.
import { compiler } from "../compiler.js";
import { run } from "./convert.js";
import { fail } from "./terminal.js";

// Another thread compiles the module while this one reads the flags. A failure is reported by the next use.
compiler.load().catch(() => undefined);
run(process.argv.slice(2)).catch(fail);
