// Serves the built page, and opens it in headless Chromium.

import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname } from "node:path";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};
export const WIDE: BrowserContextOptions = { viewport: { width: 1280, height: 720 } };
export const PHONE: BrowserContextOptions = { viewport: { width: 390, height: 780 }, isMobile: true, hasTouch: true };

// The page is served from a folder, as it would be on most hosts.
const server = createServer(async (request, response) => {
  const name = request.url?.endsWith("/") ? "index.html" : basename(request.url ?? "");
  const body = await readFile(`dist/${name}`).catch(() => null);
  response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(body);
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
export const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/playground/`;

const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });

/** A visitor's page, with the actions that the tests share. */
export class Visit {
  /** Errors in the page, and requests to anywhere else. */
  readonly problems: string[] = [];
  readonly page: Page;

  private constructor(page: Page) {
    this.page = page;
    page.setDefaultTimeout(10_000);
    page.on("pageerror", (error) => this.problems.push(String(error)));
    page.on("console", (message) => message.type() === "error" && this.problems.push(message.text()));
    page.on("request", (request) => request.url().startsWith(address) || this.problems.push(request.url()));
  }

  static async start(options: BrowserContextOptions): Promise<Visit> {
    const visit = new Visit(await (await browser.newContext(options)).newPage());
    await visit.page.goto(address);
    await visit.sees("#status", "Ready");
    return visit;
  }

  /** Waits until an element has a text. */
  async sees(selector: string, text: string | RegExp): Promise<void> {
    await this.page.locator(selector).filter({ hasText: text }).first().waitFor();
  }

  prints(text: string | RegExp): Promise<void> {
    return this.sees(".xterm-rows", text);
  }

  async write(program: string): Promise<void> {
    await this.page.locator(".cm-content").fill(program);
  }

  async run(program: string): Promise<void> {
    await this.write(program);
    await this.page.click("#run");
  }

  async enter(line: string): Promise<void> {
    await this.page.fill("#line", line);
    await this.page.press("#line", "Enter");
  }

  async choose(title: string): Promise<void> {
    await this.page.selectOption("#program", { label: title });
  }
}

export async function close(): Promise<void> {
  await browser.close();
  server.close();
}
