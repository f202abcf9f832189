import fs from "node:fs";
import { messageOf } from "../errors.js";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

export function readInput(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (cause) {
    throw new Error(
      `cannot read ${file}: ${REASONS[(cause as NodeJS.ErrnoException).code ?? ""] ?? messageOf(cause)}`,
      { cause },
    );
  }
}

export const isSpirv = (bytes: Buffer): boolean => ["03022307", "07230203"].includes(bytes.toString("hex", 0, 4));

export const notSpirv = (file: string): Error =>
  new Error(`${file} is not SPIR-V: word 0 is not the magic number 0x07230203`);
