export type PackErrorCode = "not-a-pack" | "truncated" | "corrupt" | "newer-version" | "duplicate" | "too-large";

/** A pack cannot be read, or the given shaders cannot be one pack. */
export class PackError extends Error {
  override name = "PackError";

  constructor(
    readonly code: PackErrorCode,
    message: string,
  ) {
    super(message);
  }

  /** Each entry point has its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): value is PackError {
    return value instanceof Error && value.name === "PackError";
  }
}
