// Keeps the canvas up to date with a fragment shader and its values, or says why it cannot.
import { type AnyCompiledShader, metadataFor } from "shadercross-wasm";
import { find } from "./dom.js";
import { type Drawable, PreviewError, Scene, type ValueOf } from "./scene.js";

/** It is no fault of the shader's, so another try may help. */
class DeviceError extends PreviewError {}

const [canvas, retry] = [find<HTMLCanvasElement>("#preview canvas"), find("#retry")];
let opened: Promise<GPUDevice> | undefined;
let running: AbortController | undefined;
/** From the top left, as a share of the canvas. */
let mouse = [0, 0];

canvas.onpointermove = ({ offsetX, offsetY }) =>
  (mouse = [offsetX / canvas.clientWidth, offsetY / canvas.clientHeight]);

function say(message: string, details = ""): void {
  [find("#notice p").textContent, find("#notice").hidden] = [message, message === ""];
  [find("#notice pre").textContent, find("#notice details").hidden] = [details, details === ""];
  retry.hidden = true;
}

function explain(error: unknown): void {
  if (error instanceof PreviewError) say(error.message, String(error.cause ?? ""));
  else say("The preview cannot run: WebGPU failed.", error instanceof Error ? error.message : String(error));
  retry.hidden = !(error instanceof DeviceError);
}

async function openDevice(): Promise<GPUDevice> {
  const adapter = await (navigator.gpu as GPU | undefined)?.requestAdapter();
  if (!adapter) throw new DeviceError("This browser gives no WebGPU. Everything else works without it.");
  const device = await adapter.requestDevice({ requiredFeatures: [...adapter.features] as GPUFeatureName[] });
  void device.lost.then(() => (opened = undefined));
  return device;
}

function drawableOf(shader: AnyCompiledShader): Drawable {
  if (shader.stage !== "fragment") throw new PreviewError("The preview is for fragment shaders.");
  const metadata = metadataFor(shader, "wgsl");
  if (!shader.wgsl || !metadata.wgsl) throw new PreviewError("WebGPU cannot run this shader: see the WGSL tab.");
  if (!metadata.outputs.some(({ location, scalar }) => location === 0 && scalar.startsWith("float")))
    throw new PreviewError("The preview needs floats in SV_Target0.");
  return { code: shader.wgsl.code, metadata: { ...metadata, wgsl: metadata.wgsl } };
}

/** Draws only when something has changed, and waits for each frame, so that a slow shader piles up no work. */
async function animate(scene: Scene, valueOf: ValueOf, signal: AbortSignal): Promise<void> {
  for (let drawn = ""; !signal.aborted; await new Promise(requestAnimationFrame)) {
    const resolution = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.max(Math.round(side * devicePixelRatio), 1),
    );
    const [width = 1, height = 1] = resolution;
    const pointer = resolution.map((side, axis) => side * (mouse[axis] ?? 0));
    const live = { time: [performance.now() / 1000], resolution, mouse: pointer };
    const values = new Map(scene.properties.map((it) => [it, it.follows ? live[it.follows] : valueOf(it)]));
    const wanted = String([resolution, ...values.values()]);
    if (wanted === drawn) continue;
    drawn = wanted;
    try {
      const frame = await scene.render(width, height, (property) => values.get(property) ?? []);
      if (signal.aborted) return;
      if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
      canvas.getContext("2d")?.putImageData(frame, 0, 0);
      say("");
    } catch (error) {
      // Other values may mend it.
      if (!signal.aborted) explain(error);
    }
  }
}

/** Resolves, with the reason, only if the device is lost before `signal` is aborted. */
async function runUntilLost(drawable: Drawable, valueOf: ValueOf, signal: AbortSignal): Promise<string> {
  const device = await (opened ??= openDevice()).catch((error: unknown) => {
    opened = undefined;
    throw error;
  });
  const loss = new AbortController();
  void device.lost.then(({ message }) => loss.abort(message));
  const scene = await Scene.create(device, drawable);
  await animate(scene, valueOf, AbortSignal.any([signal, loss.signal]));
  scene.destroy();
  signal.throwIfAborted();
  return String(loss.signal.reason);
}

export function stopPreview(message: string): void {
  running?.abort();
  say(message);
}

export async function showPreview(shader: AnyCompiledShader, valueOf: ValueOf): Promise<void> {
  running?.abort();
  const { signal } = (running = new AbortController());
  retry.onclick = () => void showPreview(shader, valueOf);
  try {
    const drawable = drawableOf(shader);
    await runUntilLost(drawable, valueOf, signal);
    // A second loss may be this shader's doing, and browsers ban a page that goes on.
    const cause = await runUntilLost(drawable, valueOf, signal);
    throw new DeviceError("The GPU was lost twice while it ran this shader.", { cause });
  } catch (error) {
    if (!signal.aborted) explain(error);
  }
}
