// Runs a machine in slices, and gives the browser its turn between them.

import type { Chunk, Engine, Slice } from "./engine.ts";

const STEPS = 50_000;
/** The most milliseconds, and about the most characters of output, between two turns of the browser. */
const TURN_TIME = 10;
const TURN_OUTPUT = 8_000;
const LONGEST_TIMER = 2 ** 31 - 1;

export interface Screen {
  readonly columns: number;
  readonly rows: number;
  /** Shows what the latest slices have done. The run waits for this, so output cannot pile up. */
  show(slice: Slice): Promise<void> | void;
}

/** Resolves in a later task. A timer would be delayed by 4 ms, and by a second in a hidden tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export class Runner {
  /** Identifies the run in progress, so that the loop of a stopped run ends. */
  private current: symbol | null = null;
  private wakeForInput = () => {};
  private wakeForStop = () => {};
  private hasNewInput = false;

  constructor(
    readonly engine: Engine,
    private readonly screen: Screen,
  ) {}

  get isRunning(): boolean {
    return this.current !== null;
  }

  /** Drives the run that has been started in the engine. Resolves to false if it is stopped before its end. */
  async drive(): Promise<boolean> {
    const own = Symbol();
    this.current = own;
    while (this.current === own) {
      const slice = this.takeTurn();
      if (slice.progress === "done") this.current = null;
      await this.screen.show(slice);
      if (slice.progress === "done") return true;
      if (this.current === own) await this.pause(slice);
    }
    return false;
  }

  feed(text: string, isEnd = false): void {
    this.engine.call("feed", { text, isEnd });
    this.hasNewInput = true;
    this.wakeForInput();
  }

  /** Ends the run, or the definition that the prompt has left open. */
  stop(): Slice {
    this.current = null;
    this.wakeForStop();
    return this.engine.call("stop", {});
  }

  private takeTurn(): Slice {
    const { columns, rows } = this.screen;
    const [end, output]: [number, Chunk[]] = [performance.now() + TURN_TIME, []];
    let [pixels, length]: [number | null, number] = [null, 0];
    this.hasNewInput = false;
    for (;;) {
      const now = performance.timeOrigin + performance.now();
      const slice = this.engine.call("resume", { steps: STEPS, now, columns, rows });
      for (const chunk of slice.output) {
        output.push(chunk);
        length += chunk.text.length;
      }
      pixels ??= slice.pixels;
      if (slice.progress !== "running" || length > TURN_OUTPUT || performance.now() > end) {
        return { ...slice, output, pixels };
      }
    }
  }

  private pause(slice: Exclude<Slice, { progress: "done" }>): Promise<void> {
    if (slice.progress === "running" || (slice.progress === "waiting" && this.hasNewInput)) return nextTask();
    return new Promise((resolve) => {
      const isSleeping = slice.progress === "sleeping";
      const timer = isSleeping ? setTimeout(resolve, Math.min(Math.ceil(slice.sleep), LONGEST_TIMER)) : undefined;
      this.wakeForStop = () => {
        clearTimeout(timer);
        resolve();
      };
      this.wakeForInput = isSleeping ? () => {} : resolve;
    });
  }
}
