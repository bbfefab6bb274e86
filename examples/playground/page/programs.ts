// The menu of programs. Each entry keeps its own edits, so choosing another entry or opening a link loses nothing.

import { content } from "./content.ts";
import { STANDARD } from "./dialects.ts";
import { byId } from "./dom.ts";
import type { Subject } from "./engine.ts";
import { isProgram, isText, load, save, watch } from "./storage.ts";

const OWN = "own";
const LINKED = "linked";
/** The most programs from links that are kept. */
const MOST_LINKED = 9;

export class Programs {
  private readonly menu = byId<HTMLSelectElement>("program");
  private readonly dialects = byId<HTMLSelectElement>("dialect");
  private readonly restore = byId<HTMLButtonElement>("restore");
  /** The edits of this visit, which hold even if the browser stores nothing. */
  private readonly drafts = new Map<string, Subject>();

  constructor(private readonly onOpen: (program: Subject) => void) {
    this.menu.append(...content.examples.map(({ name, title }) => new Option(title, name)));
    this.menu.append(new Option("My program", OWN));
    for (let number = 1; number <= MOST_LINKED; number++) {
      if (this.draft(LINKED + number)) this.addLinked(number);
    }
    this.menu.onchange = () => this.open(this.menu.value);
    this.dialects.onchange = () => {
      this.keep(this.current.text);
      this.open(this.menu.value);
    };
    this.restore.onclick = () => {
      if (!confirm("Discard your changes to this example?")) return;
      this.drafts.delete(this.menu.value);
      save(`program:${this.menu.value}`, null);
      this.open(this.menu.value);
    };
  }

  get current(): Subject {
    const example = content.examples.find(({ name }) => name === this.menu.value);
    return this.draft(this.menu.value) ?? example ?? { dialect: STANDARD, text: "" };
  }

  get dialect(): string {
    return this.dialects.value;
  }

  openLast(): void {
    this.open(load("open", isText) ?? "");
  }

  /** Takes over the edits of other tabs, which this tab would otherwise overwrite with its older text. */
  followOtherTabs(onChange: (program: Subject) => void): void {
    watch((key) => {
      const name = key.match(/^program:(.*)/)?.[1];
      if (name === undefined) return;
      this.drafts.delete(name);
      if (name !== this.menu.value) return;
      if (this.current.dialect !== this.dialect) return this.open(name);
      this.showRestore();
      onChange(this.current);
    });
  }

  /** Opens a program from a link, in an entry of its own. */
  openLinked(program: Subject): void {
    const numbers = Array.from({ length: MOST_LINKED }, (_, index) => index + 1);
    const isSame = (number: number) => JSON.stringify(this.draft(LINKED + number)) === JSON.stringify(program);
    const latest = load("linked", (it): it is number => Number.isInteger(it)) ?? 0;
    const number = numbers.find(isSame) ?? (latest % MOST_LINKED) + 1;
    if (!isSame(number)) save("linked", number);
    this.addLinked(number);
    this.drafts.set(LINKED + number, program);
    save(`program:${LINKED}${number}`, program);
    this.open(LINKED + number);
  }

  /** Stores the editor's text. Returns false if the browser refuses. */
  keep(text: string): boolean {
    const program: Subject = { dialect: this.dialect, text };
    this.drafts.set(this.menu.value, program);
    this.showRestore();
    return save(`program:${this.menu.value}`, program);
  }

  private draft(name: string): Subject | null {
    return this.drafts.get(name) ?? load(`program:${name}`, isProgram);
  }

  private addLinked(number: number): void {
    const isListed = [...this.menu.options].some(({ value }) => value === LINKED + number);
    if (!isListed) this.menu.append(new Option(`From a link (${number})`, LINKED + number));
  }

  private showRestore(): void {
    const name = this.menu.value;
    this.restore.hidden = !(this.draft(name) && content.examples.some((example) => example.name === name));
  }

  private open(name: string): void {
    this.menu.value = name;
    this.menu.selectedIndex = Math.max(0, this.menu.selectedIndex);
    this.dialects.value = this.current.dialect;
    this.dialects.selectedIndex = Math.max(0, this.dialects.selectedIndex);
    save("open", this.menu.value);
    this.showRestore();
    this.onOpen({ dialect: this.dialect, text: this.current.text });
  }
}
