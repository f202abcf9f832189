// Temporary files, and how none is left behind.
import fs from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { platform } from "#platform";
import { crc32 } from "../pack/crc32.js";
import { codeOf } from "./faults.js";

const NAME = /^\.shadercross-(?:(\w+)_(\d+)_)?\w+\.tmp$/;
/** Another machine's file of this age was left by a process that was killed. */
const ABANDONED_MS = 60 * 60 * 1000;
const SIGNALS = ["SIGINT", "SIGTERM", ...(process.platform === "win32" ? [] : ["SIGHUP"])];

let machine: string | undefined;

/** Stands for the processes whose ids mean something here. Builds in two containers can share a folder and an id. */
function thisMachine(): string {
  const namespace = () => (fs.existsSync("/proc/self/ns/pid") ? fs.readlinkSync("/proc/self/ns/pid") : "");
  return (machine ??= crc32(Buffer.from(hostname() + namespace())).toString(36));
}

export const temporaryIn = (folder: string): string =>
  path.join(folder, `.shadercross-${thisMachine()}_${process.pid}_${Math.random().toString(36).slice(2)}.tmp`);

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/** Removes the temporary files of processes that were killed. */
export function removeAbandoned(folder: string): void {
  for (const name of platform.disk?.list(folder) ?? []) {
    const [isTemporary, owner, pid] = NAME.exec(name) ?? [];
    if (!isTemporary) continue;
    const file = path.join(folder, name);
    try {
      if ((owner === thisMachine() && hasEnded(Number(pid))) || Date.now() - fs.lstatSync(file).mtimeMs > ABANDONED_MS)
        fs.unlinkSync(file);
    } catch {
      // It is gone already, or another user's.
    }
  }
}

let holders = 0;

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, resend);
}

/** A program that listens for the signal itself decides what it means. */
function resend(signal: string): void {
  stopListening();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** Runs `work`, and only then lets a signal such as Ctrl-C end the process. */
export async function withSignalsHeld<Result>(work: () => Result): Promise<Result> {
  stopListening();
  for (const signal of SIGNALS) process.prependListener(signal as NodeJS.Signals, resend);
  holders++;
  try {
    return work();
  } finally {
    // The event loop reads signals somewhere between two turns.
    await platform.nextTurn();
    await platform.nextTurn();
    if (--holders === 0) stopListening();
  }
}
