import fs from "node:fs";
import { FileError } from "../build/faults.js";

export function readInput(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (cause) {
    throw new FileError("read", file, cause);
  }
}

export const isSpirv = (bytes: Buffer): boolean => ["03022307", "07230203"].includes(bytes.toString("hex", 0, 4));

export const notSpirv = (file: string): Error =>
  new Error(`${file} is not SPIR-V: word 0 is not the magic number 0x07230203`);
