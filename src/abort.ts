// Node warns of a leak when a signal has more than ten listeners, so all calls that share a signal share one.
const listenersOf = new WeakMap<EventTarget, Set<() => void>>();

function tell(this: EventTarget): void {
  for (const listener of [...(listenersOf.get(this) ?? [])]) listener();
}

/** Returns what stops the listening. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => undefined;
  const listeners = listenersOf.get(signal) ?? new Set();
  listenersOf.set(signal, listeners.add(listener));
  // Adding the same function again does nothing.
  signal.addEventListener("abort", tell);
  return () => {
    if (listeners.delete(listener) && listeners.size === 0) signal.removeEventListener("abort", tell);
  };
}
