// The workers, which all calls share.
import pLimit from "p-limit";
import { platform } from "#platform";
import { messageOf } from "../errors.js";
import type { Thread } from "../platform/types.js";
import type { Reply, Request } from "./messages.js";

/** Messages in flight to one worker: enough that it has work while the calling thread is busy with a slice. */
export const MESSAGES_IN_FLIGHT = 3;
/** How long the work of an aborted call may run on before its worker is stopped. */
const GRACE_MS = 500;

/** Why a request got no reply. "bystander": it was waiting behind the one that was running. */
export interface Loss {
  kind: "timeout" | "death" | "bystander";
  cause: string;
}

interface Pending {
  call: number | undefined;
  timeout: number | undefined;
  settle(answer: Reply | Loss): void;
}

const workers = new Set<PoolWorker>();

export class PoolWorker {
  /** Bounds the messages in flight, and gives concurrent calls their turns. */
  readonly limit = pLimit(MESSAGES_IN_FLIGHT);
  readonly started: Promise<Reply | Loss>;
  /** How many calls use this worker. It keeps the process alive only while there is one. */
  users = 0;
  /** Why it is gone. */
  death: string | undefined;
  readonly #pending: Pending[] = [];
  #thread: Thread | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(compiler: WebAssembly.Module) {
    workers.add(this);
    try {
      this.#thread = platform.startThread();
      this.#thread.onMessage((reply) => this.#receive(reply as Reply));
      this.#thread.onDeath((cause) => this.#stop({ kind: "death", cause }));
    } catch (error) {
      this.#stop({ kind: "death", cause: messageOf(error) });
    }
    this.started = this.ask({ kind: "start", compiler });
  }

  /** `timeout` counts from when the worker gets to this request. */
  ask(request: Request, timeout?: number): Promise<Reply | Loss> {
    return new Promise((settle) => {
      if (this.death !== undefined) return settle({ kind: "bystander", cause: this.death });
      this.#thread?.post(request);
      if (this.#pending.push({ call: request.kind === "start" ? undefined : request.call, timeout, settle }) === 1)
        this.#watch();
    });
  }

  retain(): this {
    if (this.users++ === 0) this.#thread?.keepAlive(true);
    return this;
  }

  release(call: number): void {
    if (this.death !== undefined) return;
    if (--this.users === 0) this.#thread?.keepAlive(false);
    this.#thread?.post({ kind: "forget", call } satisfies Request);
    for (const pending of this.#pending) if (pending.call === call) pending.timeout = GRACE_MS;
    if (this.#pending[0]?.call === call) this.#watch();
  }

  #receive(reply: Reply): void {
    this.#pending.shift()?.settle(reply);
    this.#watch();
  }

  #watch(): void {
    clearTimeout(this.#timer);
    const running = this.#pending[0];
    if (running?.timeout === undefined) return;
    const expire = () => {
      if (this.#pending[0] === running) this.#stop({ kind: "timeout", cause: "its time was up" });
    };
    // If this thread was held up, the reply may be waiting already: give it a turn to arrive.
    this.#timer = setTimeout(() => void platform.nextTurn().then(expire), running.timeout);
  }

  #stop(loss: Loss): void {
    if (this.death !== undefined) return;
    this.death = loss.cause;
    workers.delete(this);
    clearTimeout(this.#timer);
    this.#thread?.terminate();
    this.#pending
      .splice(0)
      .forEach((pending, index) => pending.settle(index === 0 ? loss : { ...loss, kind: "bystander" }));
  }
}

export function poolSize(): number {
  return workers.size;
}

/** The least busy worker outside `taken`. Where `mayStart`, a new one is preferred to one that another call is using. */
export function hire(
  compiler: WebAssembly.Module,
  taken: ReadonlySet<PoolWorker>,
  mayStart: boolean,
): PoolWorker | undefined {
  const [best] = [...workers].filter((worker) => !taken.has(worker)).sort((a, b) => a.users - b.users);
  const starts = mayStart && (!best || (best.users > 0 && workers.size < platform.cores()));
  return (starts ? new PoolWorker(compiler) : best)?.retain();
}
