// The file system's errors, in words that name the user's file.
import { messageOf } from "../errors.js";

const REASONS: Record<string, string> = {
  EACCES: "permission is denied",
  EBUSY: "another program has it open",
  EDQUOT: "the disk quota is used up",
  EISDIR: "it is a folder",
  ELOOP: "its links go in a circle",
  ENAMETOOLONG: "its name is too long",
  ENOENT: "there is no such file",
  ENOSPC: "the disk is full",
  ENOTDIR: "a part of its path is not a folder",
  EPERM: "it is protected, or another program has it open",
  EROFS: "the disk is read-only",
};

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? "";

export const reasonOf = (error: unknown): string => REASONS[codeOf(error)] ?? messageOf(error);

/** It keeps the system's code, such as ENOSPC. */
export class FileError extends Error {
  readonly code: string;

  constructor(action: "read" | "write", file: string, cause: unknown) {
    super(`cannot ${action} ${file}: ${reasonOf(cause)}${codeOf(cause) && ` (${codeOf(cause)})`}`, { cause });
    this.code = codeOf(cause);
  }
}
