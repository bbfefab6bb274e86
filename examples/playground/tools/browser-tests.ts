// Drives each feature of the built page in Chromium, and prints the counts of passes and failures.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import type { BrowserContextOptions } from "playwright-core";
import { Engine } from "../page/engine.ts";
import { address, close, PHONE, Visit, WIDE } from "./browser.ts";

const counts = { passed: 0, failed: 0 };

async function test(name: string, body: (visit: Visit) => Promise<void>, options: BrowserContextOptions = WIDE) {
  if (!name.includes(process.argv[2] ?? "")) return;
  const visit = await Visit.start(options);
  try {
    await body(visit);
    assert.deepEqual(visit.problems, []);
    counts.passed++;
    console.log(`ok      ${name}`);
  } catch (failure) {
    counts.failed++;
    const [screen, status] = await Promise.all([".xterm-rows", "#status"].map((it) => visit.page.innerText(it)));
    console.log(`FAILED  ${name}\n${failure}\n${status}\n${screen?.trim()}\n${visit.problems.join("\n")}`);
  }
  await visit.page.context().close();
}

function canvasPixel({ page }: Visit, x: number, y: number): Promise<string> {
  const read = (canvas: HTMLCanvasElement, [x = 0, y = 0]: number[]) =>
    canvas.getContext("2d")?.getImageData(x, y, 1, 1).data.join() ?? "";
  return page.locator("#canvas").evaluate(read, [x, y]);
}

await test("a program runs, and its words work at the prompt", async (visit) => {
  await visit.page.click("#run");
  await visit.prints("1 4 9 16 25");
  await visit.enter("12 square 1.5e");
  await visit.sees("#cells", "144");
  await visit.sees("#floats", "1.5");
});

await test("the prompt continues a definition, survives an error, and has a history", async (visit) => {
  await visit.enter(": twice ( n -- n )");
  await visit.sees("#prompt-label", "...");
  await visit.enter("2 * ;  0 @");
  await visit.prints("error: invalid address 0");
  await visit.enter("21 twice .");
  await visit.prints("42");
  await visit.page.reload();
  await visit.sees("#status", "Ready");
  await visit.page.press("#line", "ArrowUp");
  assert.equal(await visit.page.inputValue("#line"), "21 twice .");
});

await test("mistakes are underlined, and a fix mends one", async (visit) => {
  await visit.write(": é😀 ( n -- n ) dupp * ;\n: b ( -- ) 1 ;");
  await visit.sees(".cm-lintRange-warning", /^b$/);
  await visit.sees(".cm-lintRange-error", /^dupp$/);
  await visit.page.hover(".cm-lintRange-error");
  await visit.page.click(".cm-diagnosticAction");
  await visit.sees(".cm-line", "( n -- n ) dup * ;");
  await visit.page.locator(".cm-lintRange-error").waitFor({ state: "detached" });
});

await test("hover and completion know the program's words", async (visit) => {
  await visit.page.locator(".forth-own").first().hover();
  await visit.sees(".word-help", "square ( n -- n*n )");
  await visit.write("require canvas\n");
  await visit.page.keyboard.type("draw-l");
  await visit.sees(".cm-tooltip-autocomplete", "x1 y1 x2 y2 --");
  await visit.page.click(".cm-tooltip-autocomplete li");
  await visit.sees(".cm-line", "draw-line");
});

await test("key and accept read from the prompt", async (visit) => {
  await visit.run('key . key . key . pad 20 accept pad swap ." <" type ." >"');
  await visit.sees("#status", "Waiting for a key");
  await visit.page.keyboard.type("ab");
  await visit.page.keyboard.press("Enter");
  await visit.sees("#status", "Waiting for a line");
  await visit.enter("héllo");
  await visit.prints(/97 98 13 héllo\s*<héllo>/);
});

await test("a sleep says how long it is, and takes that long", async (visit) => {
  await visit.run("utime drop 600 ms utime drop swap - 600000 >= .  3600000 ms");
  await visit.prints("-1");
  await visit.sees("#status", "Sleeping for 3600 s");
  await visit.page.click("#stop");
  await visit.sees("#status", "Stopped");
});

await test("tasks sleep and read side by side", async (visit) => {
  await visit.run("require tasks : tick 3 0 do 30 ms i . loop ;  0 ' tick spawn drop  key emit");
  await visit.prints("0 1 2");
  await visit.page.keyboard.type("x");
  await visit.prints("0 1 2 x");
});

await test("Stop always works, and the page stays responsive", async (visit) => {
  const programs = [
    "begin again",
    ': f begin ." endless output " again ; f',
    "begin 0 ms again",
    "require canvas begin 0 0 999 999 fill-box again",
    ": f begin ['] key catch 2drop again ; f",
    ": f begin again ; ' f at-exit f",
    "0 >in !",
  ];
  for (const program of programs) {
    await visit.run(program);
    await visit.sees("#status", /Running|Waiting|Sleeping/);
    await visit.page.waitForTimeout(300);
    await visit.page.click("#stop");
    await visit.sees("#status", "Stopped");
    await visit.enter("6 7 *");
    await visit.sees("#cells", "42");
  }
});

await test("running out of memory is a Forth error", async (visit) => {
  const programs = [
    "100000000 allot",
    "begin 1000 allocate throw drop again",
    'begin s" variable v" evaluate again',
    "require tasks : f 9999 ms ; begin 0 ['] f spawn drop again",
  ];
  for (const program of programs) {
    await visit.run(program);
    // The report quotes the program, which tells it from the previous program's report.
    await visit.prints(program);
    await visit.prints("out of memory");
    await visit.enter("6 7 *");
    await visit.sees("#cells", "42");
  }
});

await test("the debugger steps through a word", async (visit) => {
  await visit.write(": square ( n -- n ) dup * ;\n7 square .");
  await visit.page.click("#step");
  for (const [word, stack] of [
    ["7", "( )"],
    ["square", "( 7 )"],
    ["dup", "( 7 )"],
    ["*", "( 7 7 )"],
  ] as const) {
    await visit.sees(".next-word", word);
    await visit.sees(".stack-beside", stack);
    await visit.page.keyboard.press("F10");
  }
  await visit.sees(".stack-beside", "( 49 )");
  await visit.page.click("[data-command=c]");
  await visit.prints("49");
  await visit.enter("3 dbg square");
  await visit.sees(".next-word", "dup");
  await visit.enter("1+");
  await visit.sees("#cells", "4");
  await visit.enter("c");
  await visit.sees("#cells", "16");
});

await test("a step can read a key, and is not restarted while it runs", async (visit) => {
  await visit.write("key . 5 .");
  await visit.page.click("#step");
  await visit.sees(".next-word", "key");
  await visit.page.keyboard.press("F10");
  await visit.sees("#status", "Waiting for a key");
  await visit.page.keyboard.press("F10");
  await visit.page.keyboard.type("x");
  await visit.sees(".stack-beside", "( 120 )");
  await visit.write("\\ The text has moved.\nkey . 5 .");
  await visit.page.keyboard.press("F10");
  await visit.sees("#stop-report", "main.fs:1:7");
  assert.equal(await visit.page.locator(".next-word").count(), 0);
});

await test("a double click runs the program once", async (visit) => {
  await visit.write("1 . 200 ms 2 .");
  await visit.page.dblclick("#run");
  await visit.prints("1 2");
  assert.equal((await visit.page.innerText(".xterm-rows")).trim(), "1 2");
});

await test(
  "the output scrolls by key and by touch, and a new line shows its end",
  async (visit) => {
    await visit.run(": f 1200 1000 do i . cr loop ; f");
    await visit.prints("1199");
    await visit.page.press("#line", "PageUp");
    await visit.prints("1160");
    await visit.enter("12345 .");
    await visit.prints("12345");
    const { x = 0, y = 0 } = (await visit.page.locator("#terminal").boundingBox()) ?? {};
    const browser = await visit.page.context().newCDPSession(visit.page);
    for (const [type, down] of [
      ["touchStart", 10],
      ["touchMove", 100],
      ["touchMove", 250],
    ] as const) {
      await browser.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x: x + 99, y: y + down }] });
    }
    await visit.prints("1160");
  },
  PHONE,
);

await test("two tabs keep each other's edits", async (visit) => {
  const other = await visit.page.context().newPage();
  await other.goto(address);
  await other.locator(".cm-content").fill("\\ from the other tab");
  await visit.sees(".cm-line", "from the other tab");
});

await test("a tutorial's example that never ends is named, and can be stopped", async (visit) => {
  await visit.page.click("#learn");
  await visit.page.locator(".example textarea").first().fill("begin again");
  await visit.page.locator(".example textarea").nth(1).press("Control+Enter");
  await visit.sees(".example output", "Running example 1 first");
  await visit.page.keyboard.press("Control+.");
  await visit.page.locator(".example button", { hasText: "Stop" }).waitFor({ state: "detached" });
});

await test("the canvas has pixels and lines, in both languages", async (visit) => {
  for (const dialect of ["forth2012", "dwc"]) {
    await visit.page.selectOption("#dialect", dialect);
    await visit.run("require canvas $FF0000 pen 5 6 pixel  $FF pen -999999999 20 999999999 20 draw-line -1 -1 pixel");
    await visit.page.locator("#canvas").waitFor();
    const pixels = await Promise.all([canvasPixel(visit, 5, 6), canvasPixel(visit, 319, 20), canvasPixel(visit, 0, 0)]);
    assert.deepEqual(pixels, ["255,0,0,255", "0,0,255,255", "0,0,0,255"]);
  }
});

await test("Snake can be played", async (visit) => {
  await visit.choose("Snake");
  await visit.page.click("#run");
  await visit.sees("#prompt-label", "key");
  await visit.page.keyboard.press("ArrowUp");
  await visit.prints("Game over");
  assert.match((await visit.page.innerText(".xterm-rows")).split("\n")[1] ?? "", /^##.*\[\].*##/);
});

await test("Life can be played", async (visit) => {
  await visit.choose("Life on the canvas");
  await visit.page.click("#run");
  await visit.sees("#prompt-label", "key");
  const picture = () => visit.page.locator("#canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  const first = await picture();
  await visit.page.waitForTimeout(500);
  assert.notEqual(await picture(), first);
  await visit.page.keyboard.type(" q");
  await visit.sees("#status", "Ready");
});

await test("the other examples run, and have no mistakes", async (visit) => {
  const outputs = {
    "Primes, with tasks": "23 29",
    "Life as text": "generation 16",
    Mandelbrot: "@@@@@",
    "Eight queens": "92 solutions",
    "Guess the number": "Your guess?",
  };
  for (const [title, output] of Object.entries(outputs)) {
    await visit.choose(title);
    await visit.page.click("#run");
    await visit.prints(output);
  }
  const titles = await visit.page.locator("#program option").allInnerTexts();
  for (const title of titles.slice(0, -1)) {
    await visit.choose(title);
    await visit.page.locator(".forth-comment").first().waitFor();
    assert.equal(await visit.page.locator(".cm-lintRange").count(), 0, title);
  }
});

await test("each example of both tutorials prints what it says", async (visit) => {
  await visit.page.click("#learn");
  for (const [dialect, heading] of [
    ["forth2012", "standard Forth"],
    ["qwc", "the qwc dialect"],
  ] as const) {
    await visit.page.selectOption("#dialect", dialect);
    await visit.sees("#tutorial h2", heading);
    const examples = await visit.page.locator(".example").all();
    assert.ok(examples.length > 5);
    for (const example of examples) {
      const source = await example.locator("textarea").inputValue();
      await example.locator("button").click();
      await example.locator("output", { hasText: /\S/ }).waitFor();
      await example.locator("button", { hasText: "Run" }).waitFor();
      const expected = [...source.matchAll(/\\ => (.*)/g)].map((match) => match[1]).join("");
      assert.equal((await example.locator("output").innerText()).replace(/\s/g, ""), expected.replace(/\s/g, ""));
    }
  }
});

await test("a link holds the program, does not run it, and replaces no work", async (visit) => {
  await visit.page.selectOption("#dialect", "qwc");
  await visit.write("6 7 * . \\ shared é");
  await visit.page.click("#share");
  await visit.page.locator("#sharing").waitFor();
  const link = await visit.page.inputValue("#link");
  await visit.page.keyboard.press("Escape");
  await visit.write("\\ my own work");
  await visit.page.goto("about:blank");
  await visit.page.goto(link);
  await visit.prints("from a link");
  await visit.sees(".cm-line", "shared é");
  assert.equal(await visit.page.inputValue("#dialect"), "qwc");
  assert.doesNotMatch(await visit.page.innerText(".xterm-rows"), /42/);
  await visit.choose("Welcome");
  await visit.page.reload();
  await visit.sees(".cm-line", "my own work");
  await visit.page.goto(link.slice(0, -6));
  await visit.prints("damaged");
});

await test("what a program prints stays text", async (visit) => {
  await visit.run(
    `: <img/src=x> ; ." <b>bold</b>" s\\" \\e]8;;${address}\\alink\\e]8;;\\a\\e]0;title\\a\\e[6n" type key? .`,
  );
  await visit.prints("<b>bold</b>link0");
  assert.equal(await visit.page.locator("main b, main img, main a, .xterm-underline-5").count(), 0);
  assert.equal(await visit.page.title(), "qwc playground");
});

await test("the keyboard reaches everything", async (visit) => {
  const reached = new Set<string>();
  for (let presses = 0; presses < 14; presses++) {
    await visit.page.keyboard.press("Tab");
    reached.add(await visit.page.evaluate(() => document.activeElement?.id || `${document.activeElement?.ariaLabel}`));
  }
  for (const name of ["program", "dialect", "run", "step", "stop", "learn", "share", "theme", "Program", "line"]) {
    assert.ok(reached.has(name), name);
  }
  await visit.write("begin again");
  await visit.page.keyboard.press("Control+Enter");
  await visit.sees("#status", "Running");
  await visit.page.keyboard.press("Control+c");
  await visit.sees("#status", "Stopped");
});

await test(
  "the theme follows the system until it is chosen",
  async (visit) => {
    const background = () => visit.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await background(), "rgb(22, 25, 30)");
    await visit.page.click("#theme");
    await visit.page.reload();
    await visit.sees("#status", "Ready");
    assert.equal(await background(), "rgb(255, 255, 255)");
  },
  { ...WIDE, colorScheme: "dark" },
);

await test(
  "a phone shows everything, and has keys for games",
  async (visit) => {
    await visit.choose("Snake");
    await visit.page.tap("#run");
    await visit.page.tap("[data-key=q]");
    await visit.prints("Game over");
    assert.match((await visit.page.innerText(".xterm-rows")).split("\n")[0] ?? "", /^#{60}\s*$/);
    const { width = 0, height = 0 } = PHONE.viewport ?? {};
    for (const element of await visit.page.locator("header button:visible, select, #line, #cells, #status").all()) {
      const box = await element.boundingBox();
      assert.ok(box && box.x >= 0 && box.x + box.width <= width && box.y + box.height <= height);
    }
  },
  PHONE,
);

await test("the download takes less than 700 KB", async () => {
  const sizes = readdirSync("dist").map((name) => gzipSync(readFileSync(`dist/${name}`), { level: 9 }).length);
  assert.ok(sizes.reduce((sum, size) => sum + size) < 700_000);
});

await test("a machine takes less than 32 MiB", async (visit) => {
  const engine = await Engine.create(await WebAssembly.compile(readFileSync("dist/qwc.wasm")));
  for (const dialect of ["forth2012", "qwc", "dwc", "forth2012"])
    engine.call("boot", { dialect, file: "", warns: true });
  const mebibytes = engine.memory.byteLength / 2 ** 20;
  const delay = await visit.page.evaluate(() => {
    const ends = performance.getEntriesByType("resource").map((it) => (it as PerformanceResourceTiming).responseEnd);
    const ready = performance.getEntriesByName("ready")[0]?.startTime ?? Number.NaN;
    return ready - Math.max(...ends.filter((end) => end < ready));
  });
  console.log(`        ${mebibytes.toFixed(1)} MiB; standard Forth is ready ${delay.toFixed(0)} ms after the download`);
  assert.ok(mebibytes < 32);
});

await close();
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = Number(counts.failed > 0);
