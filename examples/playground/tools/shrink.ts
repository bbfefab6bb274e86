// Makes the WebAssembly module and the scripts smaller to download.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { minify_sync } from "terser";

const BOOT = "../../boot";
/** What Rust's code for WebAssembly uses. */
const FEATURES = ["bulk-memory", "nontrapping-float-to-int", "sign-ext"];
/** These passes make the module shorter, but make it compress worse. */
const SKIPPED_PASSES = ["inlining-optimizing", "memory-packing", "merge-similar-functions"];

/** Returns Forth source without its line comments, except those that describe a word for `help`. The lines keep their numbers. */
function withoutRemarks(source: string, keepsDescriptions: boolean): string {
  const lines = source.split("\n");
  const shortened = lines.map((line, number) => {
    const described = lines[number + 1]?.match(/^(?!\\).*?(\S+) \( /)?.[1];
    if (!line.startsWith("\\ ")) return line.replace(/ {2,}\\ [^"]*$/, "").replace(/(?<=^ .*\S) {3,}\( [^";]* \)$/, "");
    if (described === undefined || /^\(.*\)$/.test(described)) return "";
    // An empty description still tells qwc which library has the word.
    return keepsDescriptions ? line : "\\ ";
  });
  return shortened.join("\n");
}

export function shrinkModule(from: string, to: string): void {
  const module = readFileSync(from);
  for (const name of readdirSync(BOOT, { recursive: true, encoding: "utf8" }).filter((it) => it.endsWith(".fth"))) {
    const source = readFileSync(join(BOOT, name), "latin1");
    const start = module.indexOf(source, 0, "latin1");
    // The text must keep its length, and blanks at its end take no room in a compressed download.
    if (start >= 0)
      module.write(withoutRemarks(source, !name.includes("gforth")).padEnd(source.length), start, "latin1");
  }
  writeFileSync(to, module);
  const options = [...FEATURES.map((it) => `--enable-${it}`), ...SKIPPED_PASSES.map((it) => `--skip-pass=${it}`)];
  const optimizing = ["-Oz", "--flatten", "--rereloop", "-Oz", "--gufa", "-Oz"];
  // Functions with similar names have similar code, which compresses better when it is close together.
  const passes = [...optimizing, "--reorder-functions-by-name", "--strip-debug", "--strip-producers"];
  execFileSync("wasm-opt", [to, ...options, ...passes, "-o", to], { stdio: "inherit" });
}

/** Minifies a script again. Terser does better than esbuild, and also shortens the private names of xterm.js. */
export function shrinkScript(path: string): void {
  const script = readFileSync(path, "utf8");
  const mangle = { properties: { regex: /^_[a-z]/, keep_quoted: true } };
  writeFileSync(path, minify_sync(script, { ecma: 2020, compress: { passes: 2 }, mangle }).code ?? script);
}
