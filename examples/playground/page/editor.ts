// The editor: colours, underlined mistakes, hover, completion, and the debugger's mark.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { history, historyKeymap, standardKeymap } from "@codemirror/commands";
import { type Diagnostic, linter, lintKeymap } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, type StateEffectType, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, hoverTooltip, keymap, lineNumbers, WidgetType } from "@codemirror/view";
import { EditorView } from "codemirror";
import type { Analysis } from "./analysis.ts";
import { forPage } from "./dialects.ts";
import { make } from "./dom.ts";
import type { Finding, Range, Stop, Word } from "./engine.ts";

const setColours = StateEffect.define<DecorationSet>();
const setStop = StateEffect.define<DecorationSet>();
const ANALYSIS_DELAY = 120;

/** Holds the decorations that an effect sets, and moves them along with the edits. */
function decorations(effect: StateEffectType<DecorationSet>): Extension {
  return StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.findLast((it) => it.is(effect))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
}

class StackWidget extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  toDOM(): HTMLElement {
    return make("span", "stack-beside", this.text);
  }
}

function describe(word: Word): HTMLElement {
  const heading = make("code", "", word.effect ? `${word.name} ( ${word.effect} )` : word.name);
  return make("div", "word-help", heading, make("p", "", word.description), make("small", "", word.home));
}

function underline({ range: [from, to], isError, message, fixes }: Finding, subject: EditorState): Diagnostic {
  const actions = fixes.map(({ title, range: [from, to], text }) => ({
    name: title,
    // The offsets of a fix hold only for the text that was analysed.
    apply: (view: EditorView) =>
      view.state.doc.eq(subject.doc) && view.dispatch({ changes: { from, to, insert: text } }),
  }));
  return { from, to, message: forPage(message), actions, severity: isError ? "error" : "warning" };
}

export class Editor {
  private readonly view: EditorView;
  private dialect = "";

  constructor(
    parent: HTMLElement,
    private readonly analysis: Analysis,
    private readonly onEdit: (text: string) => void,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  open(text: string, dialect: string): void {
    this.dialect = dialect;
    const extensions: Extension = [
      // The page runs the program on this key, so the editor must not insert a line.
      keymap.of([{ key: "Mod-Enter", run: () => true }, ...lintKeymap]),
      keymap.of([...standardKeymap, ...historyKeymap]),
      history(),
      lineNumbers(),
      decorations(setColours),
      decorations(setStop),
      linter((view) => this.analyze(view), { delay: ANALYSIS_DELAY }),
      hoverTooltip((_view, offset) => this.hover(offset)),
      autocompletion({ override: [(context) => this.complete(context)], icons: false }),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => update.docChanged && this.onEdit(this.text)),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** Returns the range of the word at which the debugger has stopped, if that word is in the editor. */
  private rangeOf({ place }: Stop, file: string): Range | null {
    if (place?.file !== file || place.line > this.view.state.doc.lines) return null;
    const line = this.view.state.doc.line(place.line);
    const offset = (column: number) => line.from + [...line.text].slice(0, column - 1).join("").length;
    const [from, to] = [offset(place.column), offset(place.endColumn)];
    return from < to ? [from, to] : null;
  }

  /** Highlights the word at which the debugger has stopped, and returns that word. */
  markStop(stop: Stop | null, file: string): string | null {
    const range = stop && this.rangeOf(stop, file);
    if (!range) {
      this.view.dispatch({ effects: setStop.of(Decoration.none) });
      return null;
    }
    const widget = new StackWidget(stop.notes[0]?.replace("stack: ", "") ?? "");
    const marks = Decoration.set([
      Decoration.mark({ class: "next-word" }).range(...range),
      Decoration.widget({ widget, side: 1 }).range(this.view.state.doc.lineAt(range[1]).to),
    ]);
    this.view.dispatch({ effects: [setStop.of(marks), EditorView.scrollIntoView(range[0], { yMargin: 40 })] });
    return this.view.state.sliceDoc(...range);
  }

  private async analyze(view: EditorView): Promise<Diagnostic[]> {
    const subject = view.state;
    const result = await this.analysis.ask("analyze", { dialect: this.dialect, text: this.text });
    if (!result || view.state.doc !== subject.doc) return [];
    const marks = result.colours.map(({ range, name }) => Decoration.mark({ class: `forth-${name}` }).range(...range));
    view.dispatch({ effects: setColours.of(Decoration.set(marks)) });
    return result.findings.map((finding) => underline(finding, subject));
  }

  private async hover(offset: number) {
    const found = await this.analysis.ask("hover", { dialect: this.dialect, text: this.text, offset });
    return found && { pos: found.range[0], end: found.range[1], create: () => ({ dom: describe(found.word) }) };
  }

  private async complete(context: CompletionContext): Promise<CompletionResult | null> {
    const typed = context.matchBefore(/\S*/);
    // Most short words and all numbers are complete as they are, and a list would take the Enter that follows them.
    if (!typed || (!context.explicit && (typed.text.length < 3 || /^-?\d/.test(typed.text)))) return null;
    const words = await this.analysis.ask("complete", { dialect: this.dialect, text: this.text, offset: context.pos });
    const start = typed.text.toLowerCase();
    const matches = (words ?? []).filter((word) => word.name.toLowerCase().startsWith(start));
    if (!context.explicit && matches.some((word) => word.name.length === start.length)) return null;
    const options = matches.map((word) => ({ label: word.name, detail: word.effect, info: word.description }));
    return { from: typed.from, options };
  }
}
