// The line below the terminal. It takes lines of Forth and a program's input, and keeps a history.

import { load, save } from "./storage.ts";

const LONGEST_HISTORY = 200;
const KEYS: Record<string, string> = {
  ArrowUp: "\x1b[A",
  ArrowDown: "\x1b[B",
  ArrowRight: "\x1b[C",
  ArrowLeft: "\x1b[D",
  Home: "\x1b[H",
  End: "\x1b[F",
  Delete: "\x1b[3~",
  PageUp: "\x1b[5~",
  PageDown: "\x1b[6~",
  Enter: "\r",
  Backspace: "\x7f",
  Escape: "\x1b",
};

export interface PromptListener {
  onLine(line: string): void;
  onKeys(keys: string): void;
  onEnd(): void;
  onInterrupt(): void;
  onScroll(pages: number): void;
}

export class Prompt {
  private readonly history: string[] = load("history", (it): it is string[] => Array.isArray(it)) ?? [];
  private position = this.history.length;
  private unsent = "";
  private takesKeys = false;

  constructor(
    private readonly input: HTMLInputElement,
    private readonly label: HTMLElement,
    private readonly listener: PromptListener,
  ) {
    input.addEventListener("keydown", (event) => this.handle(event) && event.preventDefault());
    // A phone's keyboard sends text, and no usable key events.
    input.addEventListener("input", () => this.passKeys());
    input.addEventListener("paste", (event) => this.paste(event));
  }

  focus(): void {
    this.input.focus({ preventScroll: true });
  }

  /** Takes the focus, except on a phone, which would bring up its keyboard. */
  attract(): void {
    if (matchMedia("(pointer: fine)").matches) this.focus();
  }

  /** Sets the text before the line, and a hint. If `takesKeys`, each key goes to the program at once. */
  setMode(label: string, hint: string, takesKeys: boolean): void {
    if (this.input.placeholder !== hint) this.input.placeholder = hint;
    if (this.label.textContent !== label) this.label.textContent = label;
    this.takesKeys = takesKeys;
    this.passKeys();
  }

  /** Sends a key that the screen's own buttons have pressed. */
  press(key: string): void {
    this.listener.onKeys(KEYS[key] ?? key);
  }

  private passKeys(): void {
    if (this.takesKeys && this.input.value) this.listener.onKeys(this.take());
  }

  private take(): string {
    const text = this.input.value;
    this.input.value = "";
    return text;
  }

  /** An input element would join pasted lines, and a comment would then swallow the rest. */
  private paste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text") ?? "";
    if (this.takesKeys || !text.trimEnd().includes("\n")) return;
    event.preventDefault();
    this.listener.onLine(this.take() + text.trimEnd());
  }

  /** Returns true if the key has been used. */
  private handle({ key, ctrlKey, metaKey, isComposing }: KeyboardEvent): boolean {
    const hasSelection = this.input.selectionStart !== this.input.selectionEnd;
    if (ctrlKey && key === "c" && !hasSelection) this.listener.onInterrupt();
    else if (ctrlKey && key === "d") this.listener.onEnd();
    else if (ctrlKey || metaKey || isComposing) return false;
    else if (this.takesKeys && Object.hasOwn(KEYS, key)) this.press(key);
    else if (key === "Enter") this.enter();
    else if (key === "ArrowUp" || key === "ArrowDown") this.recall(key === "ArrowUp" ? -1 : 1);
    else if (key === "PageUp" || key === "PageDown") this.listener.onScroll(key === "PageUp" ? -1 : 1);
    else return false;
    return true;
  }

  private enter(): void {
    const line = this.take();
    if (line.trim() && line !== this.history.at(-1)) {
      this.history.push(line);
      this.history.splice(0, this.history.length - LONGEST_HISTORY);
      save("history", this.history);
    }
    this.position = this.history.length;
    this.listener.onLine(line);
  }

  private recall(direction: number): void {
    if (this.position === this.history.length) this.unsent = this.input.value;
    this.position = Math.max(0, Math.min(this.history.length, this.position + direction));
    this.input.value = this.history[this.position] ?? this.unsent;
  }
}
