import type { Platform, Port } from "./types.js";

/** Vite's development server runs a copy of this file from its cache, and leaves the files beside it behind. */
function outsideViteCache(url: URL): URL {
  return new URL(
    url.href
      .replace(/\/\.vite\/deps[^/]*\//, "/shadercross-wasm/dist/")
      .replace("/.vite/wasm/", "/shadercross-wasm/wasm/"),
  );
}

function startWorker(): Worker {
  // Bundlers find the worker by this exact form.
  if (!import.meta.url.includes("/.vite/deps"))
    return new Worker(new URL("./worker.browser.js", import.meta.url), { type: "module" });
  const here = outsideViteCache(new URL(import.meta.url));
  return new Worker(new URL("./worker.browser.js", here), { type: "module" });
}

function portOf(target: Worker): Port {
  return {
    post: (message, transfer = []) => target.postMessage(message, transfer),
    onMessage: (listener) => target.addEventListener("message", (event) => listener(event.data)),
  };
}

export const platform: Platform = {
  disk: undefined,
  sharesCallingThread: false,
  cores: () => navigator.hardwareConcurrency || 2,
  verifies: () => false,
  now: () => performance.now(),
  folderUrl(folder) {
    const url = new URL(folder, location.href);
    if (!url.pathname.endsWith("/")) url.pathname += "/";
    return url;
  },
  async compileWasm(url) {
    const response = await fetch(outsideViteCache(url));
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // Streaming insists on a content type that not every server sends.
    if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
    return WebAssembly.compile(await response.arrayBuffer());
  },
  // Unlike a timer, a message is not delayed when nested or in a background tab.
  nextTurn: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(undefined);
    }),
  startThread() {
    const worker = startWorker();
    return {
      ...portOf(worker),
      onDeath: (listener) =>
        worker.addEventListener("error", (event) => listener(event.message || "its script did not load")),
      keepAlive() {},
      terminate: () => worker.terminate(),
    };
  },
  parentPort: () => portOf(self as unknown as Worker),
};
