// What `shadercross` runs for a subcommand. Each is loaded on use.
import { fail } from "./terminal.js";

const SUBCOMMANDS = {
  build: () => import("./build.js"),
  merge: () => import("./merge.js"),
  dxc: () => import("./dxc.js"),
  inspect: () => import("./inspect.js"),
};

export type Subcommand = keyof typeof SUBCOMMANDS;

SUBCOMMANDS[process.argv[2] as Subcommand]()
  .then(({ run }) => run(process.argv.slice(3)))
  .catch(fail);
