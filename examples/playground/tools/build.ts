// Builds the playground into the folder `dist`, and prints its size.

import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { Marked } from "marked";
import type { Content, Example } from "../page/content.ts";
import { shrinkModule, shrinkScript } from "./shrink.ts";

const TARGET = "wasm32-unknown-unknown";
const EXAMPLES: [path: string, title: string][] = [
  ["programs/welcome.fs", "Welcome"],
  ["programs/curves.fs", "Curves from lines"],
  ["programs/life.fs", "Life on the canvas"],
  ["programs/guess.fs", "Guess the number"],
  ["../primes.fs", "Primes, with tasks"],
  ["../snake.fth", "Snake"],
  ["../life.fth", "Life as text"],
  ["../mandelbrot.fth", "Mandelbrot"],
  ["../queens.fth", "Eight queens"],
];
const DIALECT_OF_TUTORIAL: Record<string, string> = { "tutorial.md": "qwc", "tutorial-standard.md": "forth2012" };

function example([path, title]: [string, string]): Example {
  const dialect = path.endsWith(".fs") ? "forth2012" : "qwc";
  return { name: path.replace(/.*\//, ""), title, dialect, text: readFileSync(path, "utf8") };
}

function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

/** Returns the HTML of a page of the manual. The rest of the manual is not included, so most links become plain text. */
function tutorial(page: string): string {
  const marked = new Marked({
    renderer: {
      code({ lang, text }) {
        const [isForth, needsFiles] = [lang?.startsWith("forth"), /fopen|open-file/.test(text)];
        const remark =
          isForth && needsFiles ? "<p><em>This example needs files, which the playground lacks.</em></p>" : "";
        return `<pre${isForth && !needsFiles ? ' class="runnable"' : ""}>${escaped(text)}</pre>${remark}`;
      },
      link({ href, tokens }) {
        const [dialect, text] = [DIALECT_OF_TUTORIAL[href.replace(/#.*/, "")], this.parser.parseInline(tokens)];
        return dialect ? `<button data-dialect="${dialect}">${text}</button>` : text;
      },
      // The page has a first-level heading of its own.
      heading({ depth, tokens }) {
        return `<h${depth + 1}>${this.parser.parseInline(tokens)}</h${depth + 1}>`;
      },
    },
  });
  const remark = "*Here you need no terminal: each example has a button that runs it, and you can edit it first.*";
  const text = readFileSync(`../../docs/${page}`, "utf8").replace("\n", `\n\n${remark}\n`);
  return marked.parse(text, { async: false });
}

/** Builds the WebAssembly module, and returns its path. */
function buildModule(): string {
  const options = ["--locked", "--no-default-features", "--example=playground", "--profile=playground"];
  const format = "--message-format=json-render-diagnostics";
  const { status, stdout: messages } = spawnSync("cargo", ["build", ...options, `--target=${TARGET}`, format], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0) process.exit(1);
  const files: string[] = messages
    .trim()
    .split("\n")
    .flatMap((line) => JSON.parse(line).filenames ?? []);
  return files.find((file) => file.endsWith(".wasm")) ?? "";
}

/** Returns the licence of each package that the bundle has code from. */
function licences(inputs: string[]): string {
  const packages = new Set(inputs.flatMap((input) => input.match(/node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const texts = [...packages].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace("node_modules/", "")}\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
  });
  return [`qwc\n\n${readFileSync("../../LICENSE", "utf8")}`, ...texts].join("\n\n");
}

if (!execFileSync("rustup", ["target", "list", "--installed"], { encoding: "utf8" }).includes(TARGET)) {
  execFileSync("rustup", ["target", "add", TARGET], { stdio: "inherit" });
}
const module = buildModule();
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
shrinkModule(module, "dist/qwc.wasm");
copyFileSync("page/index.html", "dist/index.html");
const content: Content = {
  examples: EXAMPLES.map(example),
  tutorials: { standard: tutorial("tutorial-standard.md"), family: tutorial("tutorial.md") },
};
const { metafile } = await build({
  entryPoints: ["page/main.ts", "page/worker.ts"],
  outdir: "dist",
  bundle: true,
  minify: true,
  charset: "utf8",
  legalComments: "none",
  metafile: true,
  define: { CONTENT: JSON.stringify(content) },
});
shrinkScript("dist/main.js");
writeFileSync("dist/licences.txt", licences(Object.keys(metafile.inputs)));

let total = 0;
for (const name of readdirSync("dist")) {
  const size = gzipSync(readFileSync(join("dist", name)), { level: 9 }).length / 1000;
  total += size;
  console.log(`${size.toFixed(0).padStart(5)} KB  ${name}`);
}
console.log(`${total.toFixed(0).padStart(5)} KB  in all, gzipped`);
