// Each entry point is one file, for a quick start, and comes as ESM and as CommonJS. So a process may hold several copies of a module.
import { version } from "../package.json";

const folder = import.meta.url.slice(0, import.meta.url.lastIndexOf("/"));
/** Another installation of the package has other wasm files, and keeps to itself. */
const KEY = Symbol.for(`shadercross-wasm ${version} ${folder}`);

/** The one value called `name` on this thread, made by whichever copy asks first. */
export function shared<Value>(name: string, make: () => Value): Value {
  const values = ((globalThis as Record<symbol, Map<string, unknown> | undefined>)[KEY] ??= new Map<string, unknown>());
  if (!values.has(name)) values.set(name, make());
  return values.get(name) as Value;
}
