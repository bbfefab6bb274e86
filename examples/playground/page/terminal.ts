// The terminal, which shows the program's output. Input comes from the prompt below it.

import { FitAddon } from "@xterm/addon-fit";
import { Terminal as XTerm } from "@xterm/xterm";
import { forPage } from "./dialects.ts";
import type { Chunk } from "./engine.ts";

/** The font shrinks until this many columns fit, which is what Snake needs. */
const LEAST_COLUMNS = 62;
/** If so many lines on the screen are too long, the font shrinks to fit the usual width, which pictures need. */
const MANY_WRAPPED = 6;
const USUAL_COLUMNS = 80;
const LARGEST_FONT = 14;
/** On a screen as short as a phone on its side, the font is small enough for Snake's rows. */
const SHORT_SCREEN = 500;
const SHORT_SCREEN_FONT = 8;
const CHARACTER_WIDTH = 0.61;
const HYPERLINK = 8;
const [RED, YELLOW, DIM, PLAIN] = ["\x1b[31m", "\x1b[33m", "\x1b[90m", "\x1b[0m"];
const HIDE_CURSOR = "\x1b[?25l";

const LIGHT_COLOURS = { red: "#b42318", green: "#1a7f37", yellow: "#8a5a00", blue: "#0b5cad", brightBlack: "#656d76" };
const DARK_COLOURS = { red: "#ff8b84", green: "#7ee0a0", yellow: "#e8c15a", blue: "#82b8ff", brightBlack: "#97a1ad" };

export class Terminal {
  private readonly xterm = new XTerm({
    convertEol: true,
    // A program's escape sequences can ask the terminal for replies, which must not become input.
    disableStdin: true,
    cursorInactiveStyle: "none",
    scrollback: 2000,
    screenReaderMode: true,
    fontFamily: getComputedStyle(document.documentElement).getPropertyValue("--mono"),
  });
  private readonly fitter = new FitAddon();
  private leastColumns = LEAST_COLUMNS;

  constructor(
    private readonly element: HTMLElement,
    focusPrompt: () => void,
  ) {
    this.xterm.loadAddon(this.fitter);
    this.xterm.open(element);
    // What a program prints stays text, so it cannot make links.
    this.xterm.parser.registerOscHandler(HYPERLINK, () => true);
    this.xterm.textarea?.setAttribute("tabindex", "-1");
    this.xterm.attachCustomKeyEventHandler((event) => {
      if (event.type === "keydown" && !event.ctrlKey && !event.metaKey) focusPrompt();
      return false;
    });
    element.addEventListener("click", () => this.xterm.hasSelection() || focusPrompt());
    this.scrollByTouch();
    new ResizeObserver(() => this.fit()).observe(element);
    this.fit();
  }

  get columns(): number {
    return this.xterm.cols;
  }

  get rows(): number {
    return this.xterm.rows;
  }

  /** xterm.js scrolls only with a wheel. */
  private scrollByTouch(): void {
    let last = 0;
    this.element.addEventListener("pointerdown", ({ clientY }) => {
      last = clientY;
    });
    this.element.addEventListener("pointermove", ({ clientY, pointerType }) => {
      const height = this.element.clientHeight / this.rows;
      const lines = pointerType === "touch" ? Math.trunc((last - clientY) / height) : 0;
      last -= lines * height;
      if (lines !== 0) this.xterm.scrollLines(lines);
    });
  }

  scrollPages(count: number): void {
    this.xterm.scrollPages(count);
  }

  scrollToEnd(): void {
    this.xterm.scrollToBottom();
  }

  private fitColumns(columns: number): void {
    if (columns === this.leastColumns) return;
    this.leastColumns = columns;
    this.fit();
  }

  private fit(): void {
    const fitting = Math.floor(((this.element.clientWidth - 16) / this.leastColumns / CHARACTER_WIDTH) * 2) / 2;
    if (fitting <= 0) return;
    this.xterm.options.fontSize = Math.min(innerHeight < SHORT_SCREEN ? SHORT_SCREEN_FONT : LARGEST_FONT, fitting);
    this.fitter.fit();
  }

  setTheme(isDark: boolean): void {
    const { color: foreground, backgroundColor: background } = getComputedStyle(this.element);
    const colours = isDark ? DARK_COLOURS : LIGHT_COLOURS;
    this.xterm.options.theme = { ...colours, foreground, background, selectionBackground: "#6aa0ff55" };
  }

  /** Resolves when the text is on the screen. */
  write(text: string): Promise<void> {
    return new Promise((resolve) => this.xterm.write(text, resolve));
  }

  /** Goes to the start of a line, unless the cursor is there. */
  async endLine(): Promise<void> {
    await this.write("");
    if (this.xterm.buffer.active.cursorX > 0) await this.write("\n");
  }

  async print(output: Chunk[]): Promise<void> {
    let text = "";
    for (const chunk of output) {
      if (chunk.isMessage) {
        const isOpenLine = text ? !text.replaceAll(PLAIN, "").endsWith("\n") : this.xterm.buffer.active.cursorX > 0;
        const coloured = forPage(chunk.text)
          .replace(/error:/, `${RED}$&${PLAIN}`)
          .replace(/warning:/, `${YELLOW}$&${PLAIN}`);
        text += (isOpenLine ? "\n" : "") + coloured;
      } else {
        text += chunk.text;
      }
    }
    if (text) await this.write(text);
    const { active } = this.xterm.buffer;
    const lines = Array.from({ length: this.rows }, (_, row) => active.getLine(active.baseY + row));
    if (lines.filter((line) => line?.isWrapped).length >= MANY_WRAPPED) this.fitColumns(USUAL_COLUMNS);
  }

  /** Writes a line of the page's own. */
  async remark(text: string): Promise<void> {
    await this.endLine();
    await this.write(`${PLAIN}${DIM}${text}${PLAIN}\n`);
  }

  /** Clears the screen and undoes whatever a program has set, after any output that is still on its way. */
  reset(): Promise<void> {
    this.fitColumns(LEAST_COLUMNS);
    return this.write(`\x18\x1bc${HIDE_CURSOR}`);
  }
}
