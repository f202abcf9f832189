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
}
