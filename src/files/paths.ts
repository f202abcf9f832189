// Paths as #include writes them: the same on every platform, with either kind of slash.

const ROOT = /^(\/\/(?!\/)|\/|[A-Za-z]:\/)/;

/** "/", "C:/", "//" or, for a relative path, "". */
export function rootOf(path: string): string {
  return ROOT.exec(path)?.[0] ?? "";
}

/** With forward slashes, and without the "." and ".." that can be worked out. */
export function normalize(path: string): string {
  const slashed = path.replaceAll("\\", "/");
  const root = rootOf(slashed);
  const parts: string[] = [];
  for (const part of slashed.slice(root.length).split("/")) {
    if (part === "" || part === ".") continue;
    if (part !== "..") parts.push(part);
    else if (parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (!root) parts.push(part);
  }
  return root + parts.join("/");
}

/** Both paths must be normalized, and so is the result. */
export function join(folder: string, path: string): string {
  if (folder === "" || rootOf(path)) return path;
  const joined = folder.endsWith("/") ? folder + path : `${folder}/${path}`;
  return path.startsWith("..") ? normalize(joined) : joined;
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), rootOf(path).length));
}

export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}
