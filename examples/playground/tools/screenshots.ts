// Takes screenshots of the built page into a folder, which the first argument names. The README shows `wide-light.png`.

import { join } from "node:path";
import { close, PHONE, Visit, WIDE } from "./browser.ts";

const folder = process.argv[2] ?? ".";

for (const [size, options] of Object.entries({ wide: WIDE, narrow: PHONE })) {
  for (const colorScheme of ["light", "dark"] as const) {
    const visit = await Visit.start({ ...options, colorScheme });
    const shoot = (scene: string) =>
      visit.page.screenshot({ path: join(folder, `${size}-${colorScheme}${scene}.png`) });
    await visit.page.click("#step");
    await visit.sees(".next-word", /./);
    for (let steps = 0; steps < 9; steps++) {
      await visit.page.click("[data-command=s]");
      await visit.sees("#status", "Paused");
    }
    await shoot("-debugger");
    await visit.choose("Snake");
    await visit.page.click("#run");
    await visit.sees("#prompt-label", "key");
    await shoot("-snake");
    await visit.choose("Mandelbrot");
    await visit.page.click("#run");
    await visit.prints("@@@");
    await visit.sees("#status", "Ready");
    await shoot("-mandelbrot");
    await visit.choose("Curves from lines");
    await visit.page.click("#run");
    await visit.sees("#status", "Running");
    await visit.sees("#status", "Ready");
    await visit.enter("60 spot");
    await visit.page.locator(".cm-line", { hasText: "dup shade pen" }).fill("  dup shade pen dup");
    await visit.page.locator(".cm-lintRange").hover();
    await visit.sees(".cm-diagnostic", "leaves");
    await shoot("");
    await visit.page.click("#learn");
    await visit.page.locator(".example button").first().click();
    await visit.sees(".example output", "14");
    await shoot("-tutorial");
  }
}
await close();
