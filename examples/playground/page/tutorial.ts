// The tutorials, whose examples can be edited and run where they stand.

import { content } from "./content.ts";
import { fileOf, forPage, STANDARD } from "./dialects.ts";
import { make } from "./dom.ts";
import { Engine, type Slice } from "./engine.ts";
import { Runner, type Screen } from "./runner.ts";

const LONGEST_OUTPUT = 4000;
// biome-ignore lint/suspicious/noControlCharactersInRegex: it matches the sequences that move a terminal's cursor
const ESCAPE = /\x1b\[[\d;?]*[A-Za-z]/g;
const INPUT = /^\\ input: (.*)$/gm;

/** Collects an example's output as plain text. */
class Result implements Screen {
  readonly columns = 60;
  readonly rows = 24;
  /** Where the output goes. It is null while earlier examples are run for their definitions. */
  element: HTMLElement | null = null;

  show({ output }: Slice): void {
    if (!this.element || output.length === 0) return;
    let text = this.element.textContent ?? "";
    for (const chunk of output) text += (chunk.isMessage && /[^\n]$/.test(text) ? "\n" : "") + chunk.text;
    this.element.textContent = forPage(text).replace(ESCAPE, "").slice(-LONGEST_OUTPUT);
  }
}

export class Tutorial {
  private readonly result = new Result();
  private runner: Promise<Runner> | null = null;
  private dialect = "";
  /** The button of the example that is running. */
  private running: HTMLButtonElement | null = null;

  constructor(
    private readonly element: HTMLElement,
    private readonly module: WebAssembly.Module,
  ) {
    element.addEventListener("click", (event) => {
      const link = (event.target as Element).closest<HTMLElement>("[data-dialect]");
      if (link?.dataset.dialect) this.show(link.dataset.dialect);
    });
  }

  /** Shows the tutorial of a dialect's language. */
  show(dialect: string): void {
    const own = dialect === STANDARD ? STANDARD : "qwc";
    if (own === this.dialect) return;
    this.stop();
    this.dialect = own;
    // The build has made this HTML from the manual. Nothing that a user or a program writes comes here.
    this.element.innerHTML = own === STANDARD ? content.tutorials.standard : content.tutorials.family;
    this.element.scrollTop = 0;
    const sources: HTMLTextAreaElement[] = [];
    for (const block of this.element.querySelectorAll("pre.runnable")) {
      const source = make("textarea", "", block.textContent ?? "");
      Object.assign(source, { rows: source.value.split("\n").length, wrap: "off", spellcheck: false });
      Object.assign(source, { autocapitalize: "off", ariaLabel: "Example" });
      const [button, output] = [make("button", "", "Run"), make("output", "")];
      const upToHere = [...sources, source];
      button.onclick = () => (this.running === button ? this.stop() : this.run(upToHere, button, output));
      sources.push(source);
      block.replaceWith(make("div", "example", source, make("div", "example-result", button, output)));
    }
  }

  async stop(): Promise<void> {
    const button = this.running;
    if (!button) return;
    [this.running, button.textContent] = [null, "Run"];
    (await this.runner)?.stop();
  }

  /** Runs the last of `sources` in a fresh machine. The others come first, since it may need their words. */
  private async run(sources: HTMLTextAreaElement[], button: HTMLButtonElement, output: HTMLElement): Promise<void> {
    await this.stop();
    [this.running, button.textContent, output.textContent] = [button, "Stop", ""];
    this.runner ??= Engine.create(this.module).then((engine) => new Runner(engine, this.result));
    try {
      const runner = await this.runner;
      runner.engine.call("boot", { dialect: this.dialect, file: fileOf(this.dialect), warns: true });
      for (const [index, { value: text }] of sources.entries()) {
        if (this.running !== button) return;
        const isOwn = index === sources.length - 1;
        // The user sees this text if an earlier example has been changed so that it never ends.
        output.textContent = isOwn ? "" : `Running example ${index + 1} first`;
        this.result.element = isOwn ? output : null;
        runner.engine.call("run", { file: "example", text });
        runner.feed([...text.matchAll(INPUT)].map((match) => `${match[1]}\n`).join(""), true);
        if (!(await runner.drive())) return;
      }
      const cells = runner.engine.call("stacks", {})?.cells.top ?? [];
      output.textContent ||= cells.length > 0 ? `ok ( ${cells.join(" ")} )` : "ok";
    } catch (failure) {
      [output.textContent, this.runner] = [String(failure), null];
    }
    if (this.running === button) [this.running, button.textContent] = [null, "Run"];
  }
}
