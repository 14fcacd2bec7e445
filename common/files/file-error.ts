import { messageOf, TripbenchError } from "../errors.js";

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission to read it was denied",
  EBUSY: "another program has it locked; close it there",
};

export function badFile(path: string, line: number | null, problem: string): TripbenchError {
  return new TripbenchError("bad-file", `${path}${line === null ? "" : `, line ${line}`}: ${problem}`);
}

/** For an error from the file system. */
export function unreadable(path: string, error: unknown): TripbenchError {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return badFile(path, null, SYSTEM_ERRORS[code] ?? messageOf(error));
}

/** A user's text in a message, cut short if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
