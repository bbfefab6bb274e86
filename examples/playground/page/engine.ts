// The WebAssembly module, with the types of its requests and replies. Its other side is the folder `engine`.

export type Range = [from: number, to: number];

/** Text that the program has printed, or a message of qwc's own. */
export interface Chunk {
  text: string;
  isMessage: boolean;
}

/** Where the debugger has stopped. */
export interface Stop {
  message: string;
  place: { file: string; line: number; column: number; endColumn: number } | null;
  notes: string[];
  report: string;
}

/** What a slice has done. `pixels` is the canvas's address if the slice has drawn. */
export type Slice = { output: Chunk[]; pixels: number | null } & (
  | { progress: "running" | "waiting" | "sleeping"; sleep: number; wanted: "line" | "key" | null; stop: Stop | null }
  | { progress: "done"; status: number; isDefining: boolean }
);

export interface Stack {
  depth: number;
  top: string[];
}

export interface Word {
  name: string;
  effect: string;
  description: string;
  home: string;
}

export interface Finding {
  range: Range;
  isError: boolean;
  message: string;
  fixes: { title: string; range: Range; text: string }[];
}

export interface Subject {
  dialect: string;
  text: string;
}

/** The requests that an analysis answers, each with its reply. */
export interface Questions {
  analyze: [Subject, { findings: Finding[]; colours: { range: Range; name: string }[] } | null];
  hover: [Subject & { offset: number }, { range: Range; word: Word } | null];
  complete: [Subject & { offset: number }, Word[] | null];
}

interface Actions extends Questions {
  boot: [{ dialect: string; file: string; warns: boolean; bits?: number; memory?: number }, string];
  run: [{ file: string; text: string; debugs?: boolean }, null];
  enter: [{ text: string }, null];
  feed: [{ text: string; isEnd?: boolean }, null];
  resume: [{ steps: number; now: number; columns: number; rows: number }, Slice];
  stop: [object, Slice];
  stacks: [object, { cells: Stack; floats: Stack } | null];
}

interface Exports {
  memory: WebAssembly.Memory;
  request_buffer(length: number): number;
  respond(): number;
}

/** One instance of the module, which has at most one machine. */
export class Engine {
  private readonly exports: Exports;

  private constructor(exports: Exports) {
    this.exports = exports;
  }

  static async create(module: WebAssembly.Module): Promise<Engine> {
    return new Engine((await WebAssembly.instantiate(module)).exports as unknown as Exports);
  }

  get memory(): ArrayBuffer {
    return this.exports.memory.buffer;
  }

  call<Action extends keyof Actions>(action: Action, fields: Actions[Action][0]): Actions[Action][1] {
    // JSON can hold half of a surrogate pair, but Rust's strings cannot.
    const whole = (_key: string, value: unknown) =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value;
    const request = new TextEncoder().encode(JSON.stringify({ action, ...fields }, whole));
    const address = this.exports.request_buffer(request.length);
    new Uint8Array(this.memory).set(request, address);
    const start = this.exports.respond();
    const bytes = new Uint8Array(this.memory, start);
    const reply = JSON.parse(new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0))));
    if ("failure" in reply) throw new Error(reply.failure);
    return reply.result;
  }
}
