// What survives a reload, and the links that hold a program.

import type { Subject } from "./engine.ts";

const PREFIX = "qwc:";
/** A short link can unpack to a huge text. */
const LARGEST_PROGRAM = 1 << 20;

export function load<Value>(key: string, isValid: (value: unknown) => value is Value): Value | null {
  try {
    const value: unknown = JSON.parse(localStorage.getItem(PREFIX + key) ?? "null");
    return isValid(value) ? value : null;
  } catch {
    return null;
  }
}

/** Stores a value, or removes it if it is null. Returns false if the browser refuses. */
export function save(key: string, value: unknown): boolean {
  try {
    if (value === null) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Calls `listener` with the key of each value that another tab stores. */
export function watch(listener: (key: string) => void): void {
  addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && listener(key.slice(PREFIX.length)));
}

export function isText(value: unknown): value is string {
  return typeof value === "string";
}

export function isProgram(value: unknown): value is Subject {
  return isText((value as Subject | null)?.text) && isText((value as Subject).dialect);
}

export async function linkTo({ dialect, text }: Subject): Promise<string> {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const program = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#${new URLSearchParams({ dialect, program })}`, location.href).href;
}

/** Returns the program in the fragment of a link, or null if there is none. Throws if the link is damaged. */
export async function programIn(fragment: string): Promise<Subject | null> {
  const fields = new URLSearchParams(fragment.slice(1));
  const program = fields.get("program");
  if (program === null) return null;
  const bytes = Uint8Array.from(atob(program.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = unpacked.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    text += part.value;
    if (text.length > LARGEST_PROGRAM) throw new RangeError("the program is too large");
  }
  return { dialect: fields.get("dialect") ?? "", text };
}
