import { createInterface } from "node:readline";
import type { Station } from "../run/station.js";
import { note } from "./output.js";

/** Waits at a physical station for Enter, a scanned serial or a site's start input. Lines go to sites in turn. */
export class OperatorPrompt {
  readonly #lines = createInterface({ input: process.stdin });
  readonly #typed: string[] = [];
  readonly #waiting: ((line: string) => void)[] = [];

  constructor(private readonly station: Station) {
    this.#lines.on("line", (line) => {
      const waiter = this.#waiting[0];
      if (waiter) waiter(line);
      // A script's lines wait their turn. A key pressed during a test must not start the next on the same board.
      else if (!process.stdin.isTTY) this.#typed.push(line);
    });
  }

  /** Resolves with what was typed, which is empty for Enter, the start input or an abort. */
  ask(question: string, signal: AbortSignal, site?: number): Promise<string> {
    const typed = this.#typed.shift();
    if (typed !== undefined || signal.aborted) return Promise.resolve(typed?.trim() ?? "");
    note(question);
    return new Promise((resolve) => {
      const answer = (line: string) => {
        this.#waiting.splice(this.#waiting.indexOf(answer), 1);
        forgetStart?.();
        signal.removeEventListener("abort", blank);
        resolve(line.trim());
      };
      const blank = () => answer("");
      const forgetStart = this.station.sites[(site ?? 0) - 1]?.fixture.onStartInput(blank);
      signal.addEventListener("abort", blank);
      this.#waiting.push(answer);
    });
  }

  close(): void {
    this.#lines.close();
  }
}
