// What the build takes from the repository's examples and manual.

import type { Subject } from "./engine.ts";

export interface Example extends Subject {
  name: string;
  title: string;
}

export interface Content {
  examples: Example[];
  /** The HTML of each language's tutorial. */
  tutorials: { standard: string; family: string };
}

declare const CONTENT: Content;

export const content: Content = CONTENT;
