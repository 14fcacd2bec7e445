import { printable } from "../output.js";

const QUIET_SECONDS = 5;

/** One line on standard error: rewritten in place on a terminal, and printed now and then into a log. */
export class ProgressLine {
  #last = performance.now();

  show(text: string): void {
    const { isTTY, columns } = process.stderr;
    if (performance.now() - this.#last < (isTTY ? 50 : QUIET_SECONDS * 1000)) return;
    this.#last = performance.now();
    process.stderr.write(isTTY ? `\r${printable(text).slice(0, columns - 1)}\x1b[K` : `${printable(text)}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    else this.#last = performance.now();
  }
}
