// Writes our containers, DXC's and FXC's into FOLDER.
import fs from "node:fs";
import { buildContainers } from "../../../test/conformance/direct3d/containers.mjs";

fs.mkdirSync(process.argv[2], { recursive: true });
await buildContainers(process.argv[2]);
