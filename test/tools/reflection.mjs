// DXC's ID3D12ShaderReflection, through dxreflect.c, which is built beside the other tools on first use.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bin } from "./reference.mjs";

const home = join(bin, "..");

function program() {
  const source = fileURLToPath(new URL("dxreflect.c", import.meta.url));
  const hash = createHash("sha256").update(fs.readFileSync(source)).digest("hex").slice(0, 12);
  const built = join(home, "windows", `dxreflect-${hash}.exe`);
  if (!fs.existsSync(built)) {
    const partial = `${built}.${process.pid}.exe`;
    execFileSync("x86_64-w64-mingw32-gcc", ["-O1", "-o", partial, source]);
    fs.renameSync(partial, built);
  }
  return built;
}

/** The lines that describe each DXIL container. */
export function reflectDxil(files) {
  const output = execFileSync("wine", [program()], {
    input: files.map((file) => `${file}\n`).join(""),
    env: { ...process.env, WINEPREFIX: join(home, "wine"), WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree=;mshtml=" },
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  return output.split("\n\n", files.length).map((answer) => answer.split("\n"));
}
