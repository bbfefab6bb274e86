// The machine behind the terminal: it runs the editor's program and the prompt's lines, and shows its state.

import { fileOf, forPage } from "./dialects.ts";
import { byId, make } from "./dom.ts";
import { Engine, type Slice, type Stack, type Stop, type Subject } from "./engine.ts";
import { Prompt } from "./prompt.ts";
import { Runner, type Screen } from "./runner.ts";
import { Terminal } from "./terminal.ts";

/** A shorter sleep is not announced, because the status would flicker. */
const LONG_SLEEP = 400;

/** Highlights a stop in the editor, and returns the word there. */
type MarkStop = (stop: Stop | null, file: string) => string | null;

function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

function showStack(element: HTMLElement, { depth, top }: Stack): void {
  const items = depth > top.length ? [`${depth - top.length} more`, ...top] : top;
  if (element.dataset.shown === items.join()) return;
  element.dataset.shown = items.join();
  element.replaceChildren(...items.map((item) => make("li", "", item)));
  element.scrollLeft = element.scrollWidth;
}

export class Session implements Screen {
  readonly terminal = new Terminal(byId("terminal"), () => this.prompt.focus());
  readonly prompt = new Prompt(byId("line"), byId("prompt-label"), {
    onLine: (line) => this.guard(() => this.enter(line)),
    onKeys: (keys) => this.runner.isRunning && this.runner.feed(keys),
    onEnd: () => this.runner.isRunning && this.runner.feed("", true),
    onInterrupt: () => this.stop(),
    onScroll: (pages) => this.terminal.scrollPages(pages),
  });
  private readonly canvas = byId<HTMLCanvasElement>("canvas");
  private runner: Runner;
  private dialect = "";
  private isDefining = false;
  private takesKeys = false;
  private stopShown: Stop | null = null;
  /** True from the debugger's first stop to the end of that run. */
  private hasStopped = false;
  private boots = 0;

  constructor(
    private readonly module: WebAssembly.Module,
    engine: Engine,
    private readonly markStop: MarkStop,
  ) {
    this.runner = new Runner(engine, this);
  }

  get columns(): number {
    return this.terminal.columns;
  }

  get rows(): number {
    return this.terminal.rows;
  }

  get isDebugging(): boolean {
    return this.stopShown !== null;
  }

  /** True while a step of the debugger is still running. */
  get isStepping(): boolean {
    return this.hasStopped && !this.isDebugging;
  }

  get isRunning(): boolean {
    return this.runner.isRunning;
  }

  /** Replaces the machine with a fresh one, and returns the sentence that introduces its dialect. */
  boot(dialect: string): string {
    if (this.runner.isRunning) this.runner.stop();
    const introduction = this.runner.engine.call("boot", { dialect, file: fileOf(dialect), warns: true });
    [this.dialect, this.isDefining] = [dialect, false];
    this.boots++;
    this.canvas.hidden = true;
    this.terminal.reset();
    this.showIdle("Ready");
    return forPage(introduction);
  }

  /** Runs a program in a fresh machine. Its words can then be used at the prompt. */
  run({ dialect, text }: Subject, debugs: boolean): Promise<void> {
    return this.guard(async () => {
      this.boot(dialect);
      const own = this.boots;
      await this.terminal.write("");
      // A second click may have replaced the machine meanwhile.
      if (own !== this.boots) return;
      this.runner.engine.call("run", { file: fileOf(dialect), text, debugs });
      await this.runner.drive();
    });
  }

  stop(): Promise<void> {
    return this.guard(async () => {
      if (!this.runner.isRunning && !this.isDefining) return;
      await this.show(this.runner.stop());
      this.showIdle("Stopped");
    });
  }

  /** Gives the debugger a command. */
  command(letter: string): void {
    if (!this.isDebugging) return;
    this.stopShown = null;
    this.runner.feed(`${letter}\n`);
  }

  async show(slice: Slice): Promise<void> {
    this.showMachine(slice.pixels);
    if (slice.progress === "done") {
      this.isDefining = slice.isDefining;
      this.showIdle(slice.status === 0 ? "Ready" : "Failed");
    } else {
      this.showRunning(slice);
    }
    await this.terminal.print(slice.output);
  }

  private async enter(line: string): Promise<void> {
    const isCommand = !this.runner.isRunning || this.isDebugging;
    const label = byId("prompt-label").textContent;
    const shown = line.replace(/[^\P{Control}\n]/gu, " ");
    const echo = isCommand
      ? this.terminal.endLine().then(() => this.terminal.write(`\x1b[0;90m${label}\x1b[0m ${shown}\n`))
      : this.terminal.write(`${shown}\n`);
    await echo;
    this.terminal.scrollToEnd();
    if (this.runner.isRunning) return this.runner.feed(`${line}\n`);
    this.runner.engine.call("enter", { text: line });
    await this.runner.drive();
  }

  /** Runs `work`. If the module itself fails, the page says so and carries on with a new instance. */
  private async guard(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (failure) {
      if (failure instanceof WebAssembly.RuntimeError || failure instanceof RangeError) {
        this.runner = new Runner(await Engine.create(this.module), this);
        this.boot(this.dialect);
      }
      await this.terminal.remark(failure instanceof Error ? failure.message : String(failure));
    }
  }

  private showMachine(pixels: number | null): void {
    const stacks = this.runner.engine.call("stacks", {});
    if (stacks) {
      showStack(byId("cells"), stacks.cells);
      showStack(byId("floats"), stacks.floats);
    }
    if (pixels === null) return;
    const { width, height } = this.canvas;
    const bytes = new Uint8ClampedArray(this.runner.engine.memory, pixels, width * height * 4);
    this.canvas.getContext("2d")?.putImageData(new ImageData(bytes, width, height), 0, 0);
    this.canvas.hidden = false;
  }

  private showIdle(status: string): void {
    [this.takesKeys, this.hasStopped] = [false, false];
    this.showStop(null);
    this.showMachine(null);
    this.showControls(status);
    this.prompt.setMode(this.isDefining ? "..." : ">", "Type Forth here, such as 2 3 + .", false);
  }

  private showRunning({ progress, sleep, wanted, stop }: Exclude<Slice, { progress: "done" }>): void {
    this.takesKeys = wanted === null ? this.takesKeys : wanted === "key";
    this.showStop(progress === "waiting" ? stop : null);
    if (this.isDebugging) {
      this.hasStopped = true;
      this.showControls("Paused");
      this.prompt.setMode("debug>", "Type a command, or Forth", false);
      return;
    }
    if (this.hasStopped && progress === "waiting") this.prompt.attract();
    const isAsleep = progress === "sleeping" && sleep >= LONG_SLEEP;
    const awake = progress === "waiting" ? `Waiting for a ${wanted ?? "line"}` : "Running";
    this.showControls(isAsleep ? `Sleeping for ${Number((sleep / 1000).toFixed(1))} s` : awake);
    const hint = this.takesKeys ? "Keys go to the program" : "Lines go to the program";
    this.prompt.setMode(this.takesKeys ? "key" : "input", hint, this.takesKeys);
  }

  private showControls(status: string): void {
    setText(byId("status"), status);
    byId("stop").ariaDisabled = String(!this.runner.isRunning && !this.isDefining);
    byId("keypad").hidden = !this.takesKeys;
  }

  private showStop(stop: Stop | null): void {
    const panel = byId("debugger");
    if (stop === null && panel.hidden) return;
    const word = this.markStop(stop, fileOf(this.dialect));
    this.stopShown = stop;
    // Making a definition has nothing to show, so the debugger goes on to the code that runs.
    if (word === ":") {
      this.command("s");
      return;
    }
    if (stop === null && panel.contains(document.activeElement)) this.prompt.focus();
    panel.hidden = stop === null;
    setText(
      byId("stop-report"),
      word === null ? (stop?.report ?? "") : [stop?.message, ...(stop?.notes ?? [])].join("   "),
    );
  }
}
