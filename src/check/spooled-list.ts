import { appendFileSync, createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const MOST_CHARACTERS = 1 << 18;

/** A JSON array of any length. What does not fit in a small buffer waits in a temporary file. */
export class SpooledList<T> {
  #buffer = "";
  #separator = "";
  #folder: string | undefined;

  push(item: T): void {
    this.#buffer += this.#separator + JSON.stringify(item);
    this.#separator = ",";
    if (this.#buffer.length < MOST_CHARACTERS) return;
    this.#folder ??= mkdtempSync(join(tmpdir(), "tripbench-"));
    appendFileSync(join(this.#folder, "list"), this.#buffer);
    this.#buffer = "";
  }

  async *json(): AsyncIterable<string> {
    yield "[";
    if (this.#folder) yield* createReadStream(join(this.#folder, "list"), "utf8");
    yield `${this.#buffer}]`;
  }

  discard(): void {
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
  }
}
