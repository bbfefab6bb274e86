// Runs the cases under tests/forth on the playground's WebAssembly module. tests/suite/cases.rs describes their format.

import { readdirSync, readFileSync } from "node:fs";
import { fileOf } from "../page/dialects.ts";
import { Engine, type Slice } from "../page/engine.ts";

const FOLDER = "../../tests/forth";
const MACHINES = ["qwc/64", "qwc/32", "fwc/64", "qwc62/64", "cf/64", "dwc/32", "forth2012/64", "forth2012/32"];
/** The memory for a case that needs more than the playground gives. */
const LARGE_MEMORY = 64 << 20;
const REFUSAL = /the sandbox allows no access|there is no C/;

interface Run {
  out: string;
  err: string;
  status: number;
}

const engine = await Engine.create(await WebAssembly.compile(readFileSync("dist/qwc.wasm")));

function setting(text: string, name: string): string | undefined {
  return text.match(new RegExp(`\\\\ ${name}: (.*)`))?.[1];
}

function unescaped(text: string): string {
  return text.replaceAll("\\n", "\n").replaceAll("\\t", "\t").replaceAll("\\e", "\x1b");
}

function words(text: string): string {
  return text.trim().split(/\s+/).join(" ");
}

function run(text: string, machine: string, memory?: number): Run {
  const [dialect = "", bits] = machine.split("/");
  const file = fileOf(dialect).replace("main", "case");
  engine.call("boot", { dialect, file, warns: false, bits: Number(bits), memory });
  engine.call("run", {
    file,
    text: text
      .split("\n")
      .filter((line) => !line.startsWith("\\ "))
      .join("\n")
      .trimEnd(),
  });
  engine.call("feed", { text: unescaped(setting(text, "input") ?? ""), isEnd: true });
  const result: Run = { out: "", err: "", status: 0 };
  // The clock runs only by the slices and the sleeps, so no case has to wait.
  for (let now = Date.now(); ; now += 0.1) {
    const slice: Slice = engine.call("resume", { steps: 10_000, now, columns: 80, rows: 24 });
    for (const chunk of slice.output) result[chunk.isMessage ? "err" : "out"] += chunk.text;
    if (slice.progress === "done") return { ...result, status: slice.status };
    now += slice.sleep;
  }
}

function passes(text: string, { out, err, status }: Run): boolean {
  const [exactly, error] = [setting(text, "exactly"), setting(text, "error")];
  const expected = [...text.matchAll(/\\ => (.*)/g)].map((match) => match[1]).join(" ");
  const printsRightly = exactly === undefined ? words(out) === words(expected) : out === unescaped(exactly);
  if (error === undefined) return printsRightly && status === 0 && err === "";
  const hasReport = error.split("|").every((part) => err.includes(unescaped(part)));
  return printsRightly && hasReport && status === Number(setting(text, "status") ?? 1);
}

const counts = { passed: 0, failed: 0, skipped: 0 };
for (const machine of MACHINES) {
  const folders = [machine.startsWith("forth2012") ? "standard" : "family", "both"].map((name) => `${FOLDER}/${name}`);
  const files = folders.flatMap((folder) =>
    readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8")),
  );
  for (const text of files.flatMap((file) => file.split("\n\n"))) {
    const isForMachine = setting(text, "only")?.split(" ").includes(machine) ?? true;
    if (!isForMachine || text.split("\n").every((line) => line === "" || line.startsWith("\\"))) continue;
    let result = setting(text, "needs") ? null : run(text, machine);
    if (result && !passes(text, result) && !REFUSAL.test(result.err)) result = run(text, machine, LARGE_MEMORY);
    if (result && passes(text, result)) {
      counts.passed++;
    } else if (!result || REFUSAL.test(result.err + result.out)) {
      counts.skipped++;
    } else {
      counts.failed++;
      console.log(`${machine}:\n${text}\n${JSON.stringify(result)}\n`);
    }
  }
}
console.log(`${counts.skipped} cases are skipped, because they need files, the shell, the environment or C`);
console.log(`test result: WebAssembly. ${counts.passed} passed; ${counts.failed} failed`);
process.exitCode = Number(counts.failed > 0);
