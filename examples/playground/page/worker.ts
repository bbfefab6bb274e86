// Analyses the editor's text, away from the page's thread.

import { Engine, type Questions } from "./engine.ts";

export type Question = { id: number; action: keyof Questions; fields: Questions[keyof Questions][0] };

let module: WebAssembly.Module;
let engine: Promise<Engine>;

self.onmessage = async ({ data }: MessageEvent<WebAssembly.Module | Question>) => {
  if (data instanceof WebAssembly.Module) {
    module = data;
    engine = Engine.create(module);
    return;
  }
  const { id, action, fields } = data as Question;
  try {
    self.postMessage({ id, result: (await engine).call(action, fields) });
  } catch {
    // An instance that has failed may be in any state.
    engine = Engine.create(module);
    self.postMessage({ id, result: null });
  }
};
