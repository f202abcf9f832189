// The flags for threads and the cache, which the commands that compile many shaders share.
import type { Given } from "./flags.js";

export const SPEED_FLAGS = {
  concurrency: { short: "j", value: "count", help: "Most shaders compiled at once. Default: one per core." },
  "cache-dir": { value: "folder", help: "Default: .shadercross-cache." },
  "no-cache": { help: "Neither read nor write the cache." },
} as const;

export function concurrencyOf(flags: Given<typeof SPEED_FLAGS>): number | undefined {
  const text = flags.concurrency?.at(-1);
  if (text === undefined) return undefined;
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--concurrency takes a whole number from 1 up, not '${text}'`);
  return Number(text);
}
