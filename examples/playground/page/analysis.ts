// Asks the worker about the editor's text.

import type { Questions } from "./engine.ts";
import type { Question } from "./worker.ts";

export class Analysis {
  private readonly worker = new Worker("worker.js");
  private readonly waiting = new Map<number, (result: never) => void>();
  private lastId = 0;

  constructor(module: WebAssembly.Module) {
    this.worker.postMessage(module);
    this.worker.onmessage = ({ data }: MessageEvent<{ id: number; result: never }>) => {
      this.waiting.get(data.id)?.(data.result);
      this.waiting.delete(data.id);
    };
  }

  ask<Action extends keyof Questions>(action: Action, fields: Questions[Action][0]): Promise<Questions[Action][1]> {
    const question: Question = { id: ++this.lastId, action, fields };
    this.worker.postMessage(question);
    return new Promise((resolve) => this.waiting.set(question.id, resolve));
  }
}
