import { createInterface, type Interface } from "node:readline";
import { TripbenchError } from "../../../common/errors.js";
import type { Fixture } from "../../../instruments/fixture/fixture.js";
import { note } from "../output.js";

interface Waiter {
  answer(line: string): void;
  inputEnded(): void;
}

/** Waits for Enter, a scanned serial or a site's start input. Lines go to the questions in the order asked. */
export class OperatorPrompt {
  #lines: Interface | undefined;
  #ended = false;
  #toldOfEnd = false;
  readonly #typed: string[] = [];
  readonly #waiting = new Set<Waiter>();

  constructor(
    private readonly input: NodeJS.ReadableStream & { isTTY?: boolean } = process.stdin,
    private readonly say = note,
  ) {}

  /**
   * Gives what was typed, which is empty for Enter or the start input. It rejects on an abort, and when the input has
   * ended and there is no start input to wait for.
   */
  async ask(question: string, signal: AbortSignal, fixture?: Pick<Fixture, "onStartInput">): Promise<string> {
    signal.throwIfAborted();
    this.#listen();
    this.say(question);
    const typed = this.#typed.shift();
    if (typed !== undefined) return typed;
    const forget: (() => void)[] = [];
    return new Promise<string>((resolve, reject) => {
      const waiter: Waiter = {
        answer: (line) => {
          this.#waiting.delete(waiter);
          resolve(line);
        },
        inputEnded: () => {
          if (!fixture) return reject(new TripbenchError("aborted", "standard input ended before the answer"));
          if (!this.#toldOfEnd) this.say("Standard input has ended, so only the start input can start a unit.");
          this.#toldOfEnd = true;
        },
      };
      const abort = () => reject(signal.reason);
      signal.addEventListener("abort", abort);
      this.#waiting.add(waiter);
      forget.push(
        () => signal.removeEventListener("abort", abort),
        () => this.#waiting.delete(waiter),
      );
      if (fixture) forget.push(fixture.onStartInput(() => waiter.answer("")));
      if (this.#ended) waiter.inputEnded();
    }).finally(() => {
      for (const each of forget) each();
    });
  }

  close(): void {
    this.#lines?.close();
  }

  /** Not before the first question: a run that asks none must leave a script's input alone. */
  #listen(): void {
    this.#lines ??= createInterface({ input: this.input })
      .on("line", (line) => {
        const [first] = this.#waiting;
        if (first) first.answer(line.trim());
        // A script's lines wait their turn. A key pressed during a test must not start the next on the same board.
        else if (!this.input.isTTY) this.#typed.push(line.trim());
      })
      .on("close", () => {
        this.#ended = true;
        for (const waiter of this.#waiting) waiter.inputEnded();
      });
  }
}
