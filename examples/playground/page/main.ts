// Starts the page, and connects its parts.

import "@xterm/xterm/css/xterm.css";
import "./style.css";
import { Analysis } from "./analysis.ts";
import { byId } from "./dom.ts";
import { Editor } from "./editor.ts";
import { Engine } from "./engine.ts";
import { Programs } from "./programs.ts";
import { Session } from "./session.ts";
import { isText, linkTo, load, programIn, save } from "./storage.ts";
import { Tutorial } from "./tutorial.ts";

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch("qwc.wasm");
  if (!response.ok) throw new Error(`qwc.wasm could not be loaded: ${response.status}`);
  // Not every server knows the type that compiling during the download needs.
  const isStreamable = response.headers.get("content-type") === "application/wasm";
  return isStreamable ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

function connectTheme(session: Session): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = load("theme", isText);
  const isDark = () => (chosen === null ? system.matches : chosen === "dark");
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    session.terminal.setTheme(isDark());
  };
  system.onchange = apply;
  byId("theme").onclick = () => {
    chosen = isDark() ? "light" : "dark";
    save("theme", chosen);
    apply();
    if (session.isRunning) session.prompt.attract();
  };
  apply();
}

function connectRunning(session: Session, tutorial: Tutorial, start: (debugs: boolean) => void): void {
  const step = () => (session.isDebugging ? session.command("s") : session.isStepping || start(true));
  const stop = () => Promise.all([session.stop(), tutorial.stop()]);
  byId("run").onclick = () => start(false);
  byId("step").onclick = step;
  byId("stop").onclick = stop;
  for (const button of document.querySelectorAll<HTMLElement>("[data-command]")) {
    button.onclick = () => session.command(button.dataset.command ?? "");
  }
  for (const button of document.querySelectorAll<HTMLElement>("[data-key]")) {
    button.onclick = () => session.prompt.press(button.dataset.key ?? "");
  }
  document.addEventListener("keydown", (event) => {
    const isCommand = event.ctrlKey || event.metaKey;
    const example = (event.target as Element).closest(".example")?.querySelector("button");
    if (isCommand && event.key === "Enter") (example ?? byId("run")).click();
    else if (isCommand && event.key === ".") stop();
    else if (event.key === "F10") step();
    else return;
    event.preventDefault();
  });
}

function connectSharing(link: () => Promise<string>): void {
  byId("share").onclick = async () => {
    const field = byId<HTMLInputElement>("link");
    field.value = await link();
    byId("copied").hidden = true;
    byId<HTMLDialogElement>("sharing").showModal();
    field.select();
    // Without the clipboard, the link is still there to copy by hand.
    const isCopied = await navigator.clipboard?.writeText(field.value).then(
      () => true,
      () => false,
    );
    byId("copied").hidden = !isCopied;
  };
}

async function main(): Promise<void> {
  const module = await compile();
  let runningText = "";
  // The debugger's locations hold only for the text that was run.
  const session = new Session(module, await Engine.create(module), (stop, file) =>
    editor.markStop(editor.text === runningText ? stop : null, file),
  );
  const tutorial = new Tutorial(byId("tutorial"), module);
  const editor = new Editor(byId("editor"), new Analysis(module), (text) => {
    if (!programs.keep(text)) byId("status").textContent = "The browser does not store your changes";
  });
  const programs = new Programs(({ dialect, text }) => {
    session.terminal.remark(session.boot(dialect).trim());
    performance.mark("ready");
    editor.open(text, dialect);
    if (!byId("tutorial").hidden) tutorial.show(dialect);
  });
  programs.followOtherTabs(({ dialect, text }) => editor.open(text, dialect));
  const current = () => ({ dialect: programs.dialect, text: editor.text });
  const showTutorial = (isShown: boolean) => {
    [byId("tutorial").hidden, byId("learn").ariaExpanded] = [!isShown, String(isShown)];
    if (isShown) tutorial.show(programs.dialect);
    else tutorial.stop();
  };
  const openLink = async () => {
    const program = await programIn(location.hash).catch((failure) =>
      failure instanceof RangeError
        ? "The program in this link is too large."
        : "This link is damaged, perhaps because it was cut short.",
    );
    if (program === null) return;
    // The program is stored now, so a reload must bring back the edits and not the link's text.
    history.replaceState(null, "", location.pathname + location.search);
    if (isText(program)) return session.terminal.remark(program);
    programs.openLinked(program);
    await session.terminal.remark("This program is from a link. Read it, and then press Run.");
  };

  programs.openLast();
  connectTheme(session);
  connectSharing(() => linkTo(current()));
  connectRunning(session, tutorial, (debugs) => {
    // On a narrow screen the tutorial covers the terminal.
    if (byId("terminal").clientWidth === 0) showTutorial(false);
    if (!debugs) session.prompt.attract();
    runningText = editor.text;
    session.run(current(), debugs);
  });
  byId("learn").onclick = () => showTutorial(Boolean(byId("tutorial").hidden));
  addEventListener("hashchange", openLink);
  await openLink();
}

main().catch((failure) => {
  byId("status").textContent = `The playground cannot start: ${failure}`;
});
